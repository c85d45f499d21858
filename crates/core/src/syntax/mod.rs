//! The terms, types and kinds that all λ-calculi here share, and the forms that layers declare.
//! A calculus refuses the forms that it lacks.

mod build;
mod declared;
mod feature;
mod fields;
mod kind;
mod name;
mod notation;
mod parts;
mod pattern;
mod template;
mod term;
mod ty;

pub use declared::{Arguments, Declared, DeclaredType, Parts, arguments, declared_type, scopes, with_arguments};
pub use feature::{Feature, Features, KEYWORDS};
pub use fields::{Fields, Member, Row, Variance};
pub use kind::{Kind, KindForm};
pub use name::Name;
pub(crate) use notation::Piece;
pub use notation::{Fixity, Grammar, Grouping, Notation, Standing};
pub use parts::{Arm, Field, Float, Method, Recorded, Selector, Side, Unpacking};
pub use pattern::{Constructor, Pattern, PatternForm};
pub use template::{Part, Slot, Table};
pub use term::{MAX_NAT, Term, TermForm};
pub use ty::{Bound, Type, TypeForm};
