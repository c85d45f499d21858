//! The property tests of every calculus.

mod chapters;
mod composition;
mod counterexamples;
mod coverage;
mod declared;
mod dependent;
mod dot;
mod faults;
mod fj;
mod kit;
mod option;
mod shrinking;
mod side_conditions;
mod systems;

use tapl_core::Strategy;

fn untyped_by(strategy: Strategy) -> tapl_core::Calculus {
    tapl_untyped::with_strategy(strategy).calculus()
}

systems::systems! {
    arith = tapl_arith::arith::CALCULUS, [], untyped;
    tyarith = tapl_arith::CALCULUS, [], typed;
    untyped = tapl_untyped::CALCULUS, [arith, tyarith], untyped;
    untyped_name = crate::untyped_by(crate::Strategy::Name), [], untyped;
    untyped_need = crate::untyped_by(crate::Strategy::Need), [], untyped;
    untyped_normal = crate::untyped_by(crate::Strategy::Normal), [], normal;
    untyped_applicative = crate::untyped_by(crate::Strategy::Applicative), [], untyped;
    stlc = tapl_stlc::CALCULUS, [tyarith], typed;
    sub = tapl_sub::CALCULUS, [stlc], subtyped;
    exceptions = tapl_sub::exceptions::CALCULUS, [stlc], subtyped;
    intersection = tapl_sub::intersection::CALCULUS, [sub], subtyped;
    isorec = tapl_rec::CALCULUS, [stlc], typed;
    equirec = tapl_rec::equirec::CALCULUS, [stlc], typed;
    isorec_sub = tapl_rec::isorec_sub::CALCULUS, [isorec, sub], subtyped;
    equirec_sub = tapl_rec::equirec_sub::CALCULUS, [equirec, sub], subtyped;
    recon = tapl_recon::CALCULUS, [stlc], typed;
    system_f = tapl_system_f::CALCULUS, [stlc], typed;
    fsub = tapl_fsub::CALCULUS, [system_f, sub], bounded;
    fsub_full = tapl_fsub::full::CALCULUS, [system_f, sub], bounded;
    lambda_omega = tapl_fomega::lambda_omega::CALCULUS, [stlc], typed;
    fomega = tapl_fomega::CALCULUS, [lambda_omega, system_f], typed;
    fomega_sub = tapl_fomega_sub::CALCULUS, [fomega, fsub], bounded;
    objects = tapl_objects::CALCULUS, [fomega_sub, fsub_full, isorec_sub], bounded;
}
