//! The layers of this crate, and those that it extends.

use tapl_core::{Answer, Checker, Feature, Kind, Layer, Type};
pub use tapl_system_f::layers::*;

use crate::kinding;

/// Extends [`Stlc`] with type operators and kinds (chapter 29). Over [`SystemF`] it gives Fω (chapter 30).
#[derive(Clone, Copy, Debug)]
pub struct Operators;

impl Layer for Operators {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Operators]
    }

    fn kind_of(&self, cx: &mut Checker<'_>, ty: &Type) -> Answer<Kind> {
        kinding::kind_of(cx, ty)
    }

    fn reduce(&self, cx: &mut Checker<'_>, ty: &Type) -> Answer<Type> {
        kinding::reduce(cx, ty)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}
