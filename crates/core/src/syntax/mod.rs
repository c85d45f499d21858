//! The terms, types and kinds that all λ-calculi here share. A calculus refuses the forms that it lacks.

mod build;
mod feature;
mod fields;
mod kind;
mod name;
mod parts;
mod term;
mod ty;

pub use feature::Feature;
pub use feature::Features;
pub use fields::{Fields, Member, Row, Variance};
pub use kind::{Kind, KindForm};
pub use name::Name;
pub use parts::{Arm, Field, Float, Method, Pattern, PatternForm, Recorded, Selector, Side, Unpacking};
pub use term::{MAX_NAT, Term, TermForm};
pub use ty::{Bound, Type, TypeForm};
