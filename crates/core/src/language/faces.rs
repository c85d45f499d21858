//! What the sessions and the printers of the `tapl` crates have in common, written once.

/// Makes the `Session` in scope, whose one field is a [session](super::Session) of this language, into a face of that.
/// It defines `Checked` and `Steps` for the `Term`, `Type`, `Step`, `Outcome` and `Printer` in scope.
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

            /// A printer that knows this session's names and limits.
            pub fn printer(&self) -> Printer<'_> {
                self.0.language.printer().with_limits(self.limits())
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

            fn agrees(&self, aspect: $crate::language::Aspect, ours: &str, theirs: &str) -> $crate::Result<bool> {
                self.0.agrees(aspect, ours, theirs)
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

/// Gives the `Printer` in scope, which has a field `style` and a method `lay_out`, its settings and its ways to print.
/// It defines `Print` and `Subject` for the trees that are listed, and `Display` for their forms.
#[doc(hidden)]
#[macro_export]
macro_rules! printer_face {
    (& $($mutable:ident)?; $($form:ident => $tree:ident),*) => {
        #[doc = concat!("What a [`Printer`] can print:\n" $(, "\n- [`", stringify!($tree), "`]")*)]
        pub trait Print: sealed::Tree {}

        mod sealed {
            pub trait Tree {
                fn subject(&self) -> Subject<'_>;
            }

            #[derive(Clone, Copy, Debug)]
            pub enum Subject<'a> {
                $($tree(&'a super::$tree)),*
            }
        }

        use sealed::Subject;

        $(impl Print for $tree {}

        impl sealed::Tree for $tree {
            fn subject(&self) -> Subject<'_> {
                Subject::$tree(self)
            }
        }

        /// One line, with `…` for what is past the default print size.
        impl ::std::fmt::Display for $form {
            fn fmt(&self, out: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                out.pad(&Printer::new().show(&$tree::from(self.clone())))
            }
        })*

        impl Printer<'_> {
            /// Whether to use symbols such as `→` and `⊢`.
            #[must_use]
            pub fn unicode(mut self, unicode: bool) -> Self {
                self.style.unicode = unicode;
                self
            }

            /// Breaks lines to fit this many columns.
            #[must_use]
            pub fn width(mut self, columns: impl Into<Option<usize>>) -> Self {
                self.style.width = columns.into();
                self
            }

            /// Sets how many bytes one tree may take.
            #[must_use]
            pub fn limit(mut self, bytes: u64) -> Self {
                self.style.limits = self.style.limits.with($crate::Limit::PrintSize, bytes);
                self
            }

            /// Takes the [limit](Self::limit) from these, and stops when their monitor cancels the run.
            #[must_use]
            pub fn with_limits(mut self, limits: &$crate::Limits) -> Self {
                self.style.limits = limits.clone();
                self
            }

            #[doc(hidden)]
            pub fn styled(self, style: &$crate::language::Style) -> Self {
                Self { style: style.clone(), ..self }
            }

            /// The whole text.
            ///
            /// # Errors
            /// If it is longer than the limit, or the run is cancelled.
            pub fn print(& $($mutable)? self, tree: &impl Print) -> $crate::Result<String> {
                self.lay_out(tree.subject(), $crate::internal::Job::Whole).map(|(text, _)| text)
            }

            /// The text, with `…` for what is past the limit.
            pub fn show(& $($mutable)? self, tree: &impl Print) -> String {
                self.lay_out(tree.subject(), $crate::internal::Job::Elide).map(|(text, _)| text).unwrap_or_default()
            }

            /// The whole text of the term that takes a step, and the bytes of it that are the redex.
            ///
            /// # Errors
            /// As for [`print`](Self::print).
            pub fn print_redex(& $($mutable)? self, step: &Step) -> $crate::Result<(String, ::std::ops::Range<usize>)> {
                let (term, redex) = $crate::internal::isolate(step);
                self.lay_out(Subject::Term(&term), $crate::internal::Job::Mark(redex.address()))
            }
        }

        impl Default for Printer<'_> {
            fn default() -> Self {
                Self::new()
            }
        }
    };
}

/// Defines `parse`, `typecheck`, `eval` and their companions for the `session` in scope, with the trees of one crate and the
/// `Checked` and `Steps` of another. It is given a term, its type and its value, from which it makes the examples.
#[doc(hidden)]
#[macro_export]
macro_rules! language_api {
    ($trees:ident, $face:ident, $path:literal, $term:literal, $ty:literal, $value:literal) => {
        /// Reads a term.
        ///
        /// # Errors
        /// If the text is no term of this calculus.
        pub fn parse(source: &str) -> $crate::Result<$trees::Term> {
            session().parse(source)
        }

        /// Reads a type.
        ///
        /// # Errors
        /// If the text is no type of this calculus.
        pub fn parse_type(source: &str) -> $crate::Result<$trees::Type> {
            session().parse_type(source)
        }

        /// The type of a closed term. A calculus without types checks scope alone, and answers `Dynamic`.
        ///
        /// ```
        #[doc = concat!("let term = ", $path, "::parse(r\"", $term, "\")?;")]
        #[doc = concat!("assert_eq!(", $path, "::typecheck(&term)?.to_string(), r\"", $ty, "\");")]
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        ///
        /// # Errors
        /// If the term is ill-typed, or the checker gives up.
        pub fn typecheck(term: &$trees::Term) -> $crate::Result<$trees::Type> {
            session().typecheck(term)
        }

        /// Checks a term, to evaluate or step it without checking again.
        ///
        /// # Errors
        /// As for [`typecheck`].
        pub fn check(term: &$trees::Term) -> $crate::Result<$face::Checked> {
            session().check(term)
        }

        /// Checks a term, then evaluates it.
        ///
        /// ```
        #[doc = concat!("let term = ", $path, "::parse(r\"", $term, "\")?;")]
        #[doc = concat!("assert_eq!(", $path, "::eval(&term)?.to_string(), r\"", $value, "\");")]
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        ///
        /// # Errors
        /// As for [`typecheck`], or on an error at run time, or if a limit is hit.
        pub fn eval(term: &$trees::Term) -> $crate::Result<$trees::Outcome> {
            session().eval(term)
        }

        /// The first step of a term, which is not checked, from an empty store. To go on, see [`steps`].
        ///
        /// # Errors
        /// On an error at run time, or if a limit is hit.
        pub fn step(term: &$trees::Term) -> $crate::Result<Option<$trees::Step>> {
            session().step(term)
        }

        /// Checks a term, and gives its steps.
        ///
        /// ```
        #[doc = concat!("let term = ", $path, "::parse(r\"", $term, "\")?;")]
        #[doc = concat!("let steps = ", $path, "::steps(&term)?.collect::<Result<Vec<_>, _>>()?;")]
        #[doc = concat!("assert_eq!(steps[0].before(), ", $path, "::check(&term)?.term());")]
        #[doc = concat!("assert_eq!(steps[steps.len() - 1].after().to_string(), r\"", $value, "\");")]
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        ///
        /// # Errors
        /// As for [`typecheck`].
        pub fn steps(term: &$trees::Term) -> $crate::Result<$face::Steps> {
            check(term).map(|checked| checked.steps())
        }

        /// The derivation of a term's type. If the term is ill-typed, it ends at the premise that fails.
        ///
        /// ```
        #[doc = concat!("let term = ", $path, "::parse(r\"", $term, "\")?;")]
        #[doc = concat!("let derivation = ", $path, "::derive(&term)?;")]
        /// assert!(derivation.holds() && derivation.premises().all(|premise| premise.holds()));
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        ///
        /// # Errors
        /// If the checker gives up.
        pub fn derive(term: &$trees::Term) -> $crate::Result<$trees::Derivation> {
            session().derive(term)
        }
    };
}
