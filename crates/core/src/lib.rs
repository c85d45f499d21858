//! What the calculi of *Types and Programming Languages* have in common.
//!
//! - [`binding`]: trees with de Bruijn indices. [`Term`], [`Type`] and [`Kind`] are such trees.
//! - [`Layer`]: the rules that one figure of the book adds. A [`Calculus`] is a list of layers, and the
//!   [`Checker`] and the [`Stepper`] run them. This crate holds no rule of any chapter.
//! - [`language`]: the session that runs the commands of any language, one with a tree of its own too.
//! - [`Error`], [`Limits`], [`Derivation`] and [`Printer`].
//!
//! To use a calculus, depend on its own crate, such as `tapl-stlc`, which re-exports all of this.

pub mod binding;
mod calculus;
mod check;
mod clash;
mod context;
mod derivation;
mod error;
mod evaluation_context;
mod judgment;
pub mod language;
mod layer;
mod limits;
mod lowering;
mod map;
mod outcome;
mod premises;
mod print;
mod report;
mod span;
mod stepper;
mod store;
mod syntax;

#[doc(inline)]
pub use exports::*;

/// All that is public here. Each calculus crate re-exports it too.
mod exports {
    pub use crate::binding::{self, Hint};
    pub use crate::calculus::Calculus;
    pub use crate::check::{Checker, Place, Rule};
    pub use crate::context::{Context, Declaration, Definition};
    pub use crate::derivation::Derivation;
    pub use crate::error::{Error, ErrorClass, Evidence, Result, Warning};
    pub use crate::evaluation_context::EvaluationContext;
    pub use crate::judgment::{Claim, Judgment, Local};
    pub use crate::language;
    pub use crate::layer::{Answer, Direction, Layer, Operator, Property, Strategy, Use};
    pub use crate::limits::{Limit, Limits, Monitor};
    pub use crate::lowering::{Lowering, Primitive};
    pub use crate::outcome::{Ending, Outcome, Step};
    pub use crate::premises::Premises;
    pub use crate::print::{Print, Printer};
    pub use crate::report::{Frame, Interpreter, Mode, Options, Report, Watch};
    pub use crate::span::Span;
    pub use crate::stepper::{Reduction, Stepper};
    pub use crate::store::Store;
    pub use crate::syntax::{
        Arm, Bound, Constructor, Declared, DeclaredType, Feature, Field, Fields, Float, Grouping, Kind, KindForm,
        MAX_NAT, Member, Method, Name, Notation, Parts, Pattern, PatternForm, Recorded, Row, Selector, Side, Term,
        TermForm, Type, TypeForm, Unpacking, Variance,
    };
}

use limits::Budget;

/// For the other `tapl` crates, which pin this one's exact version. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::binding::census::bytes_built;
    pub use crate::binding::walk::{each_child, is_small};
    pub use crate::calculus::features;
    pub use crate::check::{
        default_of, findings, forget_proofs, has_defaults, instantiate, recording_briefly, seeing_witnesses,
        set_default,
    };
    pub use crate::clash::validate;
    pub use crate::context::{Edit, Findings, global};
    pub use crate::derivation::Recorder;
    pub use crate::error::{also_lacking, closest, raised_by};
    pub use crate::limits::{Budget, RUNAWAY};
    pub use crate::map::{Map, Set};
    pub use crate::outcome::{isolate, outcome, step_in_context};
    pub use crate::print::{
        CONSTRUCTORS, Compose, Doc, Job, Names, RESERVED, Sheet, is_name_part, is_name_start, is_reserved,
    };
    pub use crate::stepper::helped;
    pub use crate::syntax::{
        Arguments, Features, Fixity, Grammar, KEYWORDS, Part, Slot, Standing, Table, arguments, declared_type, scopes,
        with_arguments,
    };

    /// All that is public in this crate, for a calculus crate to re-export without this module.
    pub mod exports {
        pub use crate::exports::*;
    }
}
