//! The paths by which a crate of the release gave another's items. `cargo-semver-checks` sees an item only in its own
//! crate, so this fails to compile if one is gone. `tapl::stlc` is the crate `tapl_stlc`, and so on.

#![allow(unused_imports, reason = "that the paths resolve is the test")]

/// Imports the names from each of the modules.
macro_rules! each_has {
    ([$($($part:ident)::+),*], $names:tt) => {$(
        const _: () = {
            use $($part)::+::$names;
        };
    )*};
}

each_has!(
    [
        tapl, tapl::arith, tapl::untyped, tapl::stlc, tapl::sub, tapl::rec, tapl::recon, tapl::system_f, tapl::fsub,
        tapl::fomega, tapl::fomega_sub, tapl::objects
    ],
    {
        binding, Answer, Arm, Bound, Calculus, Checked, Checker, Claim, Context, Declaration, Definition, Derivation,
        Direction, Ending, Error, ErrorClass, Evidence, Feature, Field, Fields, Float, Frame, Hint, Interpreter, Judgment,
        Kind, KindForm, Layer, Limit, Limits, Local, MAX_NAT, Member, Method, Mode, Monitor, Name, Operator, Options,
        Outcome, Pattern, PatternForm, Place, Print, Printer, Recorded, Reduction, Report, Result, Row, Rule, Selector,
        Session, Side, Span, Step, Stepper, Steps, Store, Strategy, Term, TermForm, Type, TypeForm, Unpacking, Use,
        Variance, Warning, Watch,
    }
);
each_has!([tapl::fj, tapl::dot], {
    binding, Ending, Error, ErrorClass, Evidence, Feature, Frame, Interpreter, Limit, Limits, Mode, Monitor, Name, Options,
    Report, Result, Span, Warning, Watch,
});
each_has!([tapl::dot], { Fields, Hint });
each_has!([tapl], { translate });

each_has!([tapl::untyped::layers], { Arith, TypedArith });
each_has!(
    [
        tapl::stlc::layers, tapl::sub::layers, tapl::rec::layers, tapl::recon::layers, tapl::system_f::layers,
        tapl::fsub::layers, tapl::fomega::layers, tapl::fomega_sub::layers, tapl::objects::layers
    ],
    { Arith, TypedArith, Lambda, Ordered, Untyped, Stlc, References, Exceptions }
);
each_has!([tapl::rec::layers, tapl::fsub::layers, tapl::fomega_sub::layers, tapl::objects::layers], { Sub, Intersections });
each_has!([tapl::fsub::layers, tapl::fomega::layers, tapl::fomega_sub::layers, tapl::objects::layers], { SystemF });
each_has!([tapl::fomega_sub::layers, tapl::objects::layers], { Bounded, FullBounded, Operators });
each_has!([tapl::objects::layers], { HigherOrder, RecordUpdate, IsoRec, Amber, EquiRec });
