//! Runs the Rust code of the manual and the READMEs as documentation tests.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme: "../../../README.md",
    adding_a_calculus: "../../../docs/adding-a-calculus.md",
    architecture: "../../../docs/architecture.md",
    getting_started: "../../../docs/getting-started.md",
    limits: "../../../docs/limits.md",
    own_tree: "../../../docs/own-tree.md",
    arith_readme: "../../arith/README.md",
    bidirectional_readme: "../../bidirectional/README.md",
    dot_readme: "../../dot/README.md",
    fj_readme: "../../fj/README.md",
    fomega_readme: "../../fomega/README.md",
    fomega_sub_readme: "../../fomega-sub/README.md",
    fsub_readme: "../../fsub/README.md",
    gradual_readme: "../../gradual/README.md",
    objects_readme: "../../objects/README.md",
    rec_readme: "../../rec/README.md",
    recon_readme: "../../recon/README.md",
    stlc_readme: "../../stlc/README.md",
    sub_readme: "../../sub/README.md",
    system_f_readme: "../../system-f/README.md",
    tapl_readme: "../../tapl/README.md",
    untyped_readme: "../../untyped/README.md",
}
