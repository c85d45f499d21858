//! The list of systems and of extensions, and why some do not go together. A new one is one line here.

use tapl_gradual::layers::Gradual;
use tapl_linear::layers::{Linear, Unrestricted};
use tapl_objects::layers::*;
use tapl_recon::layers::Recon;

use crate::system::Engine::{Layers, Own};
use crate::system::{ANY_OTHER, BLANK, Clash};
use crate::{Extension, System};

/// Each comes after those that it extends. The layers of a combination are in this order too.
#[rustfmt::skip]
pub(crate) static SYSTEMS: &[System] = &[
    System { name: "arith", package: "tapl-arith", summary: "booleans and numbers", chapters: "3", engine: Layers(tapl_arith::arith::CALCULUS), adds: &[&Arith], ..BLANK },
    System { name: "tyarith", package: "tapl-arith", summary: "types for booleans and numbers", chapters: "8", extends: &["arith"], engine: Layers(tapl_arith::CALCULUS), adds: &[&TypedArith], ..BLANK },
    System { name: "untyped", package: "tapl-untyped", summary: "functions, let and records, without types", chapters: "5-7", extends: &["arith"], aliases: &["fulluntyped"], engine: Layers(tapl_untyped::CALCULUS), adds: &[&Lambda, &Untyped], clashes: &[("tyarith", NO_TYPES)], ..BLANK },
    System { name: "stlc", package: "tapl-stlc", summary: "simple types, their extensions, and references", chapters: "9-13", extends: &["tyarith", "untyped"], aliases: &["simplebool", "fullsimple", "letexercise", "reconbase"], engine: Layers(tapl_stlc::CALCULUS), adds: &[&Lambda, &Stlc, &References], replaces: &["untyped"], ..BLANK },
    System { name: "sub", package: "tapl-sub", summary: "subtyping, casts and exceptions", chapters: "14-18", extends: &["stlc"], aliases: &["bot", "rcdsub", "rcdsubbot", "joinexercise", "fullsub", "fullref", "fullerror"], engine: Layers(tapl_sub::CALCULUS), adds: &[&Exceptions, &Sub], ..BLANK },
    System { name: "exceptions", package: "tapl-sub", summary: "handlers that are functions", chapters: "14.3", extends: &["sub"], engine: Layers(tapl_sub::exceptions::CALCULUS), adds: &[&Handlers], ..BLANK },
    System { name: "intersection", package: "tapl-sub", summary: "intersections and unions", chapters: "15.7", extends: &["sub"], engine: Layers(tapl_sub::intersection::CALCULUS), adds: &[&Intersections], wraps: true, clashes: &[("lambda-omega", OPERATORS_AND_UNIONS), ("system-f", BOUNDS_AND_UNIONS)], ..BLANK },
    System { name: "isorec", package: "tapl-rec", summary: "recursive types, with fold and unfold", chapters: "20", extends: &["stlc"], aliases: &["fullisorec"], engine: Layers(tapl_rec::CALCULUS), adds: &[&IsoRec], ..BLANK },
    System { name: "equirec", package: "tapl-rec", summary: "recursive types, as infinite trees", chapters: "20-21", extends: &["stlc"], aliases: &["fullequirec"], engine: Layers(tapl_rec::equirec::CALCULUS), adds: &[&EquiRec], clashes: &[("isorec", TWO_RECS), ("intersection", UNGUARDED_PARTS), ("lambda-omega", UNGUARDED_OPERATORS), ("system-f", IRREGULAR_TREES)], ..BLANK },
    System { name: "isorec-sub", package: "tapl-rec", summary: "the Amber rule", chapters: "21.11", extends: &["isorec", "sub"], engine: Layers(tapl_rec::isorec_sub::CALCULUS), adds: &[&Amber], unites: &["isorec", "sub"], ..BLANK },
    System { name: "equirec-sub", package: "tapl-rec", summary: "coinductive subtyping", chapters: "21", extends: &["equirec", "sub"], engine: Layers(tapl_rec::equirec_sub::CALCULUS), unites: &["equirec", "sub"], ..BLANK },
    System { name: "recon", package: "tapl-recon", summary: "type inference and let-polymorphism", chapters: "22", extends: &["stlc"], aliases: &["fullrecon"], engine: Layers(tapl_recon::CALCULUS), adds: &[&Exceptions, &Recon], clashes: &[("sub", INEQUALITIES), ("system-f", IMPREDICATIVE), ("lambda-omega", HIGHER_ORDER), ("isorec", CAPTURE), ("equirec", CYCLES)], ..BLANK },
    System { name: "system-f", package: "tapl-system-f", summary: "universal and existential types", chapters: "23-25", extends: &["stlc"], aliases: &["fullpoly"], engine: Layers(tapl_system_f::CALCULUS), adds: &[&SystemF], ..BLANK },
    System { name: "fsub", package: "tapl-fsub", summary: "bounded quantifiers, by the kernel rule", chapters: "26-28", extends: &["system-f", "sub"], aliases: &["purefsub", "fullfsub", "fullfsubref"], engine: Layers(tapl_fsub::CALCULUS), adds: &[&Bounded], unites: &["system-f", "sub"], ..BLANK },
    System { name: "fsub-full", package: "tapl-fsub", summary: "bounded quantifiers, by the full rule", chapters: "26-28", extends: &["system-f", "sub"], engine: Layers(tapl_fsub::full::CALCULUS), adds: &[&FullBounded], replaces: &["fsub"], ..BLANK },
    System { name: "lambda-omega", package: "tapl-fomega", summary: "type operators and kinds", chapters: "29", extends: &["stlc"], engine: Layers(tapl_fomega::lambda_omega::CALCULUS), adds: &[&Operators], ..BLANK },
    System { name: "fomega", package: "tapl-fomega", summary: "higher-order polymorphism", chapters: "30", extends: &["lambda-omega", "system-f"], aliases: &["fullomega"], engine: Layers(tapl_fomega::CALCULUS), unites: &["lambda-omega", "system-f"], ..BLANK },
    System { name: "fomega-sub", package: "tapl-fomega-sub", summary: "higher-order subtyping and record update", chapters: "31-32", extends: &["fomega", "fsub"], aliases: &["fomsub", "fullfomsub", "fullfomsubref", "fullupdate"], engine: Layers(tapl_fomega_sub::CALCULUS), adds: &[&HigherOrder, &RecordUpdate], unites: &["lambda-omega", "sub"], ..BLANK },
    System { name: "fj", package: "tapl-fj", summary: "Featherweight Java", chapters: "19", engine: Own(|| Box::new(tapl_fj::session())), clashes: OWN_TREE, ..BLANK },
    System { name: "objects", package: "tapl-objects", summary: "Abadi and Cardelli's objects", extends: &["fomega-sub", "fsub-full", "isorec-sub"], engine: Layers(tapl_objects::CALCULUS), adds: &[&Objects], ..BLANK },
    System { name: "dot", package: "tapl-dot", summary: "Dependent Object Types", engine: Own(|| Box::new(tapl_dot::session())), clashes: OWN_TREE, ..BLANK },
    System { name: "lf", package: "tapl-dependent", summary: "types that depend on terms", chapters: "30.5", engine: Own(|| Box::new(tapl_dependent::Pts::LF.session())), clashes: OWN_TREE, ..BLANK },
    System { name: "coc", package: "tapl-dependent", summary: "the calculus of constructions", chapters: "30.5", extends: &["lf"], engine: Own(|| Box::new(tapl_dependent::session())), clashes: OWN_TREE, ..BLANK },
    System { name: "linear", package: "tapl-linear", summary: "linear, affine and relevant types", extends: &["tyarith"], engine: Layers(tapl_linear::CALCULUS), adds: &[&Unrestricted, &Linear], wraps: true, clashes: &[("control", JUMPS), (ANY_OTHER, STRUCTURAL)], ..BLANK },
    System { name: "gradual", package: "tapl-gradual", summary: "the unknown type, casts and blame", extends: &["stlc"], engine: Layers(tapl_gradual::CALCULUS), adds: &[&Lambda, &Stlc, &Gradual], replaces: &["stlc"], clashes: &[(ANY_OTHER, NO_CASTS), ("control", NO_CASTS), ("match", PATTERNS_AND_CASTS), ("bidirectional", TWO_GAPS)], ..BLANK },
];

/// Their layers come after those of the systems, in this order.
#[rustfmt::skip]
pub(crate) static EXTENSIONS: &[Extension] = &[
    Extension { name: "arithmetic", package: "tapl-arithmetic", summary: "infix + - * == < <= on numbers", adds: &[&tapl_arithmetic::Arithmetic], goes_with: "arith", clashes: &[] },
    Extension { name: "match", package: "tapl-match", summary: "nested patterns, checked to be exhaustive", adds: &[&tapl_match::Match], goes_with: "stlc", clashes: &[] },
    Extension { name: "control", package: "tapl-control", summary: "continuations, with letcc and throw", adds: &[&tapl_control::layers::Control], goes_with: "stlc", clashes: &[] },
    Extension { name: "bidirectional", package: "tapl-bidirectional", summary: "no annotations where a type is expected", adds: &[&tapl_bidirectional::layers::Bidirectional], goes_with: "stlc", clashes: &[("recon", TWO_GAPS)] },
];

const OWN_TREE: &[Clash] = &[(ANY_OTHER, "it has a syntax tree of its own, and no layers")];

const TWO_RECS: &str = "they give `Rec` two meanings: a type that equals its unfolding has no `fold`";
const TWO_GAPS: &str = "they give an annotation that is left out two meanings";

// Combinations that are unsound.
const JUMPS: &str = "that is unsound: a throw drops or repeats its context, with the linear values in it";
const STRUCTURAL: &str = "that is unsound: a projection, `fix` or a reference may drop or copy a linear value";
const PATTERNS_AND_CASTS: &str = "that is unsound: a pattern would look into a value of type `?` with no cast";
const UNGUARDED_PARTS: &str =
    "that is unsound: `Rec X. X /\\ X` unfolds to no tree, and coinduction would prove it above every type";
const UNGUARDED_OPERATORS: &str =
    "that is unsound: `Rec X. (lambda Y. Y) X` unfolds to no tree, and coinduction would prove it equal to every type";

// Combinations with no algorithm at all, or none in these layers.
const NO_CASTS: &str = "that has no algorithm here: there are casts only for the types of `stlc`";
const NO_TYPES: &str =
    "that has no algorithm: a function with no annotation gives the checker no type; `recon` infers one";
const IMPREDICATIVE: &str = "that has no algorithm: type reconstruction for System F is undecidable (TAPL 23.6)";
const HIGHER_ORDER: &str = "that has no algorithm: unification of type operators is undecidable";
const INEQUALITIES: &str = "that has no algorithm here: unification solves equations, and subtyping gives inequalities";
const CAPTURE: &str = "that has no algorithm here: unifying under `Rec` would let its variable escape into an unknown";
const CYCLES: &str =
    "that has no algorithm here: the occurs check refuses the cyclic solutions that these types stand for";
const IRREGULAR_TREES: &str =
    "that has no algorithm here: unfolding under a quantifier may never meet the same two types again, and so not end";
const BOUNDS_AND_UNIONS: &str = "that has no algorithm here: a type variable would have to be tried both as itself and as \
    its bound in each union, and an intersection of universal types instantiated in each part";
const OPERATORS_AND_UNIONS: &str = "that has no algorithm here: an applied type variable would have to be tried both as \
    itself and as its bound in each union";
