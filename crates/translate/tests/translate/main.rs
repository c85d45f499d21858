//! Each translation keeps the answer.

mod coc;
mod coq;
mod cps;
mod java;
mod laws;
mod programs;
mod scale;

use tapl_core::Calculus;
use tapl_translate::Target;

/// The calculus that a target's output is in.
fn calculus_of(target: Target) -> Calculus {
    let all = [tapl_untyped::CALCULUS, tapl_stlc::CALCULUS, tapl_system_f::CALCULUS];
    all.into_iter().find(|calculus| Some(calculus.name()) == target.system()).expect("a λ-calculus")
}
