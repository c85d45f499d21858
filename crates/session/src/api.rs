//! The functions that every calculus has, written once.

/// Defines `parse`, `typecheck`, `eval` and their companions for the `CALCULUS` in scope.
/// It is given a term, its type and its value, from which it makes the examples.
#[doc(hidden)]
#[macro_export]
macro_rules! calculus_api {
    ($path:literal, $term:literal, $ty:literal, $value:literal) => {
        /// A session with no definitions and the default limits. It has all that is here as methods,
        /// and also definitions, assumptions and limits.
        pub fn session() -> ::tapl_session::Session {
            ::tapl_session::Session::new(CALCULUS)
        }

        /// Reads a term.
        ///
        /// # Errors
        /// If the text is no term of this calculus.
        pub fn parse(source: &str) -> ::tapl_core::Result<::tapl_core::Term> {
            session().parse(source)
        }

        /// Reads a type.
        ///
        /// # Errors
        /// If the text is no type of this calculus.
        pub fn parse_type(source: &str) -> ::tapl_core::Result<::tapl_core::Type> {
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
        pub fn typecheck(term: &::tapl_core::Term) -> ::tapl_core::Result<::tapl_core::Type> {
            session().typecheck(term)
        }

        /// Checks a term, to evaluate or step it without checking again.
        ///
        /// # Errors
        /// As for [`typecheck`].
        pub fn check(term: &::tapl_core::Term) -> ::tapl_core::Result<::tapl_session::Checked> {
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
        pub fn eval(term: &::tapl_core::Term) -> ::tapl_core::Result<::tapl_core::Outcome> {
            session().eval(term)
        }

        /// The first step of a term, which is not checked, from an empty store. To go on, see [`steps`].
        ///
        /// # Errors
        /// On an error at run time, or if a limit is hit.
        pub fn step(term: &::tapl_core::Term) -> ::tapl_core::Result<Option<::tapl_core::Step>> {
            session().step(term)
        }

        /// Checks a term, and gives its steps.
        ///
        /// ```
        #[doc = concat!("let term = ", $path, "::parse(r\"", $term, "\")?;")]
        #[doc = concat!("let steps = ", $path, "::steps(&term)?.collect::<Result<Vec<_>, _>>()?;")]
        /// assert_eq!(steps[0].before(), &term);
        #[doc = concat!("assert_eq!(steps[steps.len() - 1].after().to_string(), r\"", $value, "\");")]
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        ///
        /// # Errors
        /// As for [`typecheck`].
        pub fn steps(term: &::tapl_core::Term) -> ::tapl_core::Result<::tapl_session::Steps> {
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
        pub fn derive(term: &::tapl_core::Term) -> ::tapl_core::Result<::tapl_core::Derivation> {
            session().derive(term)
        }
    };
}

/// Defines `subtype`, `join` and `meet` for the `CALCULUS` in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! subtyping_api {
    () => {
        /// `S <: T`, for closed types.
        ///
        /// # Errors
        /// If a type is ill-formed, or the checker gives up.
        pub fn subtype(s: &::tapl_core::Type, t: &::tapl_core::Type) -> ::tapl_core::Result<bool> {
            session().subtype(s, t)
        }

        /// `S ∨ T`: a common supertype, the least where there is one.
        ///
        /// # Errors
        /// As for [`subtype`].
        pub fn join(s: &::tapl_core::Type, t: &::tapl_core::Type) -> ::tapl_core::Result<::tapl_core::Type> {
            session().join(s, t)
        }

        /// `S ∧ T`: a common subtype, the greatest where there is one.
        ///
        /// # Errors
        /// As for [`subtype`].
        pub fn meet(s: &::tapl_core::Type, t: &::tapl_core::Type) -> ::tapl_core::Result<::tapl_core::Type> {
            session().meet(s, t)
        }
    };
}

/// Defines `equivalent`, and with `kinds` also `kind_of` and `normalize`, for the `CALCULUS` in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! equivalence_api {
    () => {
        /// `S ≡ T`, for closed types.
        ///
        /// # Errors
        /// If a type is ill-formed, or the checker gives up.
        pub fn equivalent(s: &::tapl_core::Type, t: &::tapl_core::Type) -> ::tapl_core::Result<bool> {
            session().equivalent(s, t)
        }
    };
    (kinds) => {
        $crate::equivalence_api!();

        /// `T :: K`, for a closed type.
        ///
        /// # Errors
        /// If the type is ill-kinded.
        pub fn kind_of(ty: &::tapl_core::Type) -> ::tapl_core::Result<::tapl_core::Kind> {
            session().kind_of(ty)
        }

        /// The β-normal form of a closed type.
        ///
        /// # Errors
        /// If the type is ill-kinded, or the checker gives up.
        pub fn normalize(ty: &::tapl_core::Type) -> ::tapl_core::Result<::tapl_core::Type> {
            session().normalize(ty)
        }
    };
}
