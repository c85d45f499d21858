//! The generated terms use every rule, and do real work.

use std::collections::BTreeSet;

use tapl_core::binding::Sort;
use tapl_core::{Calculus, Feature, Strategy, Term, TermForm};
use tapl_session::Session;
use tapl_testkit::{Generator, Tape};

/// The rules of a calculus: those of each row whose features it has.
fn rules(calculus: Calculus) -> BTreeSet<&'static str> {
    use Feature::*;
    let rows: &[(&[Feature], &str)] = &[
        (
            &[Arithmetic],
            "E-If E-IfTrue E-IfFalse E-Succ E-Pred E-PredZero E-PredSucc E-IsZero E-IszeroZero E-IszeroSucc",
        ),
        (&[Types], "T-True T-False T-If T-Zero T-Numeral T-Succ T-Pred T-IsZero"),
        (&[Functions], "E-App1 E-AppAbs E-LetV E-Rcd E-Proj E-ProjRcd E-TimesFloat E-TimesFloat1 E-TimesFloat2"),
        (&[Annotated], "T-Var T-Abs T-App T-Let T-Rcd T-Proj T-String T-Float T-TimesFloat"),
        (&[Unit], "T-Unit T-Seq E-Seq E-SeqNext"),
        (&[Ascription], "T-Ascribe T-Inert E-Ascribe E-Ascribe1"),
        (&[Sums], "T-Inl T-Inr T-Case E-Inl E-Inr E-Case E-CaseInl E-CaseInr"),
        (&[Variants], "T-Variant E-Variant E-CaseVariant"),
        (&[Fix], "T-Fix E-Fix E-FixBeta"),
        (&[Lists], "T-Nil T-Cons T-Isnil T-Head T-Tail"),
        (&[Lists], "E-Cons1 E-Cons2 E-Isnil E-IsnilNil E-IsnilCons E-Head E-HeadCons E-Tail E-TailCons"),
        (&[References], "T-Ref T-Deref T-Assign T-Loc E-Ref E-RefV E-Deref E-DerefLoc E-Assign E-Assign1 E-Assign2"),
        (&[Exceptions], "T-Error T-Exn T-Try T-TryRaise E-Raise E-Try E-TryV E-TryRaise"),
        (&[Exceptions], "E-AppErr1 E-AppErr2 E-PassErr E-AppRaise1 E-AppRaise2 E-RaiseRaise E-PassRaise"),
        (&[Subtyping], "S-Refl S-Top S-Bot S-Arrow S-Rcd S-Variant S-Sum S-List Join"),
        (&[Subtyping], "S-Source S-Sink S-RefSource S-RefSink"),
        // Elsewhere equivalent types are equal, and S-Refl comes first.
        (&[Subtyping, Operators], "S-Ref"),
        (&[Casts], "T-Downcast E-Downcast E-Downcast1 E-DowncastErr"),
        (&[Intersections], "S-Inter1 S-Inter2 S-Inter3 S-Inter4 S-InterRcd S-Union1 S-Union2 S-Union3"),
        (&[Folding], "T-Fld T-Unfld E-Fld E-Unfld E-UnfldFld E-FixFld"),
        (&[Folding, Subtyping], "S-Amber"),
        (&[Inference], "T-LetPoly U-Var"),
        (&[Universals], "T-TAbs T-TApp E-TApp E-TappTabs"),
        (&[Existentials], "T-Pack T-Unpack E-Pack E-Unpack E-UnpackPack"),
        (&[Bounds], "S-TVar S-All S-Some"),
        (&[Operators], "K-TVar K-Abs K-App K-Arrow Q-AppAbs"),
        (&[Operators, Universals], "K-All K-Some"),
        (&[Operators, Bounds], "S-Abs S-App"),
        (&[Update], "T-Update E-Update1 E-Update2 E-UpdateV"),
        (&[Objects], "Val-Object Val-Update Val-Unfold Con-Sub-Object"),
        (&[Objects], "Red-Select Red-Update Red-Update1 Red-Unfold Red-Unfold1"),
    ];
    let unfolding = match (calculus.has(RecursiveTypes) && !calculus.has(Folding), calculus.has(Subtyping)) {
        (true, true) => "S-RecL S-RecR",
        (true, false) => "Q-RecL Q-RecR",
        _ => "",
    };
    let order = match calculus.strategy() {
        Strategy::Value if calculus.has(Functions) => "E-App2 E-Let",
        Strategy::Normal => "E-App2 E-Abs E-IfThen E-IfElse",
        Strategy::Applicative => "E-App2 E-Let E-Abs E-LetBody E-IfThen E-IfElse",
        _ => "",
    };
    let catching = if calculus.has(Exceptions) && !calculus.has(Handlers) { "E-TryError" } else { "" };
    let rows = rows.iter().filter(|(needs, _)| needs.iter().all(|feature| calculus.has(*feature)));
    rows.map(|(_, rules)| *rules).chain([unfolding, order, catching]).flat_map(str::split_whitespace).collect()
}

pub(crate) fn every_rule_is_used(generator: &Generator) {
    let (programs, mut unused) = (generator.programs(), rules(generator.calculus()));
    let is_step = |rule: &&str| rule.starts_with("E-") || rule.starts_with("Red-");
    for seed in 0..5_000 {
        let (program, mut session) = (programs.read(&mut Tape::seeded(seed)), Session::new(generator.calculus()));
        let (mut term, last) = (program.term().clone(), unused.first().copied().unwrap_or_default());
        if unused.iter().any(is_step) || unused.contains("T-Loc") {
            term = session.check(&term).unwrap().term().clone();
            for _ in 0..30 {
                let Ok(Some(step)) = session.step(&term) else { break };
                step.rules().iter().for_each(|rule| _ = unused.remove(rule));
                term = step.after().clone();
            }
        }
        let wanted = [(!unused.iter().all(is_step), program.term()), (unused.contains("T-Loc"), &term)];
        for (_, term) in wanted.into_iter().filter(|(wanted, _)| *wanted) {
            session.derive(term).unwrap().walk().for_each(|(_, premise)| _ = unused.remove(premise.rule()));
        }
        if unused.is_empty() {
            println!(
                "{}: every rule is used within {} programs; the last is {last:?}",
                generator.calculus().name(),
                seed + 1
            );
            return;
        }
    }
    panic!("no term uses {unused:?}");
}

fn has(term: &Term, test: impl Fn(&Term) -> bool) -> bool {
    term.fold(|part, below| test(part) || below.contains(&true))
}

pub(crate) fn terms_do_real_work(generator: &Generator) {
    let (calculus, cases) = (generator.calculus(), tapl_testkit::Runner::new(100).cases() as usize);
    let session = Session::new(calculus);
    let read = |source: tapl_testkit::Generated<tapl_testkit::Program>| {
        (0..cases as u64).map(move |seed| source.read(&mut Tape::seeded(seed)).term().clone())
    };
    let terms: Vec<_> = read(generator.programs()).collect();
    let mut steps: Vec<_> = terms.iter().map(|term| session.check(term).unwrap().steps().take(30).count()).collect();
    let mut sizes: Vec<_> = terms.iter().map(Term::size).collect();
    let percent = |count: usize| 100 * count / cases;
    let several = percent(steps.iter().filter(|steps| **steps >= 3).count());
    let far = |term: &&Term| has(term, |part| matches!(part.form(), TermForm::Var(2..)));
    let open =
        |term: &&Term| has(term, |part| part.reach().of(Sort::Type) > 0 && matches!(part.form(), TermForm::App(..)));
    let (far, open) = (percent(terms.iter().filter(far).count()), percent(terms.iter().filter(open).count()));
    let accepted = percent(read(generator.near_misses()).filter(|term| session.typecheck(term).is_ok()).count());
    steps.sort_unstable();
    sizes.sort_unstable();
    let (name, size, steps) = (calculus.name(), sizes[cases / 2], steps[cases / 2]);
    println!("{name}: median {size} nodes, {steps} steps; {several}% take 3 or more; {accepted}% of near misses check");
    assert!(several > 50, "only {several}% take three steps");
    assert!(far >= 10 || !calculus.has(Feature::Functions), "only {far}% use a variable from under three binders");
    assert!(
        open >= 3 || !calculus.has(Feature::Universals),
        "only {open}% have an application that uses a type variable"
    );
    assert!((5..90).contains(&accepted) || !calculus.has(Feature::Types), "{accepted}% of near misses check");
}
