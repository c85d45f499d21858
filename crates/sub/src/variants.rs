//! Variants without annotations (Figure 15-5).

use tapl_core::{Answer, Checker, TermForm, Type};

/// ```text
///       Γ ⊢ t1 : T1
/// ─────────────────────── T-Variant
/// Γ ⊢ <l1=t1> : <l1:T1>
/// ```
pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    let TermForm::Tag(l1, t1, None) = term else { return Ok(None) };
    cx.rule("T-Variant", |cx| Ok(Type::variant([(l1.clone(), cx.type_of(t1)?)])))
}
