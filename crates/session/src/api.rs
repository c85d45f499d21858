//! The functions that every calculus has, written once.

/// Defines `session`, `parse`, `typecheck`, `eval` and their companions for the `CALCULUS` in scope.
///
/// It is given the path of the crate or module, and a term with its type and its value, from which it makes the examples:
/// `calculus_api!("my_calculus", "iszero 3", "Bool", "false")`. The crate must depend on `tapl-core` and `tapl-session`.
#[macro_export]
macro_rules! calculus_api {
    ($path:literal, $term:literal, $ty:literal, $value:literal) => {
        /// A session with no definitions and the default limits. It has all that is here as methods,
        /// and also definitions, assumptions and limits.
        pub fn session() -> ::tapl_session::Session {
            ::tapl_session::Session::new(CALCULUS)
        }

        ::tapl_core::language_api!(tapl_core, tapl_session, $path, $term, $ty, $value);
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
