//! What the calculi of *Types and Programming Languages* have in common.
//!
//! - [`binding`]: trees with de Bruijn indices. [`Term`], [`Type`] and [`Kind`] are such trees.
//! - [`Layer`]: the rules that one figure of the book adds. A [`Calculus`] is a list of layers, and the
//!   [`Checker`] and the [`Stepper`] run them. This crate holds no rule of any chapter.
//! - [`Error`], [`Limits`], [`Derivation`] and [`Printer`].
//!
//! To use a calculus, depend on its own crate, such as `tapl-stlc`, which re-exports all of this.

pub mod binding;
mod calculus;
mod check;
mod context;
mod derivation;
mod error;
mod judgment;
mod layer;
mod limits;
mod outcome;
mod print;
mod report;
mod span;
mod stepper;
mod store;
mod syntax;

pub use binding::Hint;
pub use calculus::Calculus;
pub use check::{Checker, Place, Rule};
pub use context::{Context, Declaration, Definition};
pub use derivation::Derivation;
pub use error::{Error, ErrorClass, Evidence, Result, Warning};
pub use judgment::{Claim, Judgment, Local};
pub use layer::{Answer, Direction, Layer, Operator, Strategy, Use};
pub use limits::{Limit, Limits, Monitor};
pub use outcome::{Ending, Outcome, Step};
pub use print::{Print, Printer};
pub use report::{Frame, Interpreter, Mode, Options, Report, Watch};
pub use span::Span;
pub use stepper::{Reduction, Stepper};
pub use store::Store;
pub use syntax::{
    Arm, Bound, Feature, Field, Fields, Float, Kind, KindForm, MAX_NAT, Member, Method, Name, Pattern, PatternForm,
    Recorded, Row, Selector, Side, Term, TermForm, Type, TypeForm, Unpacking, Variance,
};

use limits::Budget;

/// For the other `tapl` crates, which pin this one's exact version. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::calculus::features;
    pub use crate::check::findings;
    pub use crate::context::{Edit, Findings};
    pub use crate::derivation::Recorder;
    pub use crate::error::closest;
    pub use crate::limits::Budget;
    pub use crate::print::{Names, RESERVED, is_name_part, is_name_start, render};
    pub use crate::report::run_all;
    pub use crate::syntax::Features;
}
