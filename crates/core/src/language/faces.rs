//! What the sessions and the printers of the `tapl` crates have in common, written once.

/// Makes the `Session` in scope, whose one field is a [session](super::Session) of this language, into a face of that.
/// It defines `Checked` and `Steps` for the `Term`, `Type`, `Step` and `Outcome` in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! session_face {
    ($language:ty) => {
        impl Session {
            /// This session with other limits.
            #[must_use]
            pub fn with_limits(mut self, limits: $crate::Limits) -> Self {
                self.0.limits = limits;
                self
            }

            /// The limits.
            pub fn limits(&self) -> &$crate::Limits {
                &self.0.limits
            }

            /// Runs the commands of a file, and reports on each. One that fails binds nothing, and the rest still run.
            ///
            /// An `import` is an error here, for a session reads no files. The `tapl` crate runs imports.
            pub fn run(&mut self, source: &str) -> Vec<$crate::Report> {
                $crate::Interpreter::run_all(self, source, &$crate::Options::new())
            }

            /// Checks a term, to evaluate or step it without checking again.
            ///
            /// # Errors
            /// As for [`typecheck`](Self::typecheck).
            pub fn check(&self, term: &Term) -> $crate::Result<Checked> {
                let $crate::language::Checked { session, term, ty, warnings, .. } = self.0.check(term)?;
                Ok(Checked { session: Self(session), term, ty, warnings })
            }

            /// The steps of a term, which is not checked, on a copy of this session.
            pub fn steps_unchecked(&self, term: &Term) -> Steps {
                Steps(self.0.steps_unchecked(term))
            }
        }

        impl $crate::Interpreter for Session {
            fn run_next(
                &mut self,
                source: &str,
                offset: &mut usize,
                options: &$crate::Options,
                watch: &mut $crate::Watch<'_>,
            ) -> Vec<$crate::Report> {
                self.0.run_next(source, offset, options, watch)
            }

            fn names(&self) -> Vec<$crate::Name> {
                self.0.names()
            }

            fn set_limits(&mut self, limits: $crate::Limits) {
                self.0.limits = limits;
            }
        }

        /// A term that has been checked, with the session as it then was. Evaluating or stepping it works on a copy.
        #[derive(Clone, Debug)]
        pub struct Checked {
            session: Session,
            term: Term,
            ty: Type,
            pub(crate) warnings: Vec<$crate::Warning>,
        }

        impl Checked {
            /// The term, with any choices that the checker has recorded in it.
            pub fn term(&self) -> &Term {
                &self.term
            }

            /// Its type.
            pub fn ty(&self) -> &Type {
                &self.ty
            }

            /// What the checker finds doubtful in it.
            pub fn warnings(&self) -> &[$crate::Warning] {
                &self.warnings
            }

            /// The session that it was checked in.
            pub fn session(&self) -> &Session {
                &self.session
            }

            /// Evaluates it.
            ///
            /// # Errors
            /// On an error at run time, or if a limit is hit.
            pub fn eval(&self) -> $crate::Result<Outcome> {
                self.session.0.clone().eval_unchecked(&self.term)
            }

            /// Its steps.
            pub fn steps(&self) -> Steps {
                self.session.steps_unchecked(&self.term)
            }
        }

        /// The steps of a term, one at a time. After an error there are no more.
        ///
        /// Each step is bounded by the limits, and their number by the fuel.
        #[derive(Clone, Debug)]
        pub struct Steps($crate::language::Steps<$language>);

        impl Steps {
            /// The term that has been reached.
            pub fn term(&self) -> &Term {
                self.0.term()
            }

            /// Takes the remaining steps, all within one budget.
            ///
            /// # Errors
            /// On an error at run time, or if a limit is hit.
            pub fn finish(self) -> $crate::Result<Outcome> {
                self.0.finish()
            }
        }

        impl Iterator for Steps {
            type Item = $crate::Result<Step>;

            fn next(&mut self) -> Option<Self::Item> {
                self.0.next()
            }
        }

        impl ::std::iter::FusedIterator for Steps {}
    };
}

/// The settings of a `Printer` that has the fields of a [`Style`](super::Style), and its `Default`.
#[doc(hidden)]
#[macro_export]
macro_rules! printer_settings {
    () => {
        impl Printer<'_> {
            /// Whether to use symbols such as `→` and `⊢`.
            #[must_use]
            pub fn unicode(self, unicode: bool) -> Self {
                Self { unicode, ..self }
            }

            /// Breaks lines to fit this many columns.
            #[must_use]
            pub fn width(self, columns: impl Into<Option<usize>>) -> Self {
                Self { width: columns.into(), ..self }
            }

            /// Sets how many bytes one tree may take.
            #[must_use]
            pub fn limit(self, bytes: u64) -> Self {
                Self { limits: self.limits.with($crate::Limit::PrintSize, bytes), ..self }
            }

            /// Takes the [limit](Self::limit) from these, and stops when their monitor cancels the run.
            #[must_use]
            pub fn with_limits(self, limits: &$crate::Limits) -> Self {
                Self { limits: limits.clone(), ..self }
            }

            #[doc(hidden)]
            pub fn styled(self, style: &$crate::language::Style) -> Self {
                self.unicode(style.unicode).width(style.width).with_limits(&style.limits)
            }
        }

        impl Default for Printer<'_> {
            fn default() -> Self {
                Self::new()
            }
        }
    };
}
