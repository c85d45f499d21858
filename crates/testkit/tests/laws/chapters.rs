//! Where a chapter has two algorithms for one thing, they agree.

use tapl_core::binding::Sort;
use tapl_core::{ErrorClass, Printer, Strategy, Term, TermForm, Type};
use tapl_testkit::proptest::{prop_assert, prop_assert_eq};
use tapl_testkit::{Generator, Program, Runner, Verdict};

fn on_terms(generator: &Generator, cases: u32, law: impl Fn(&Term) -> Verdict) {
    for terms in [generator.programs(), generator.near_misses()] {
        Runner::new(cases).check(&terms, |program: &Program| law(program.term()));
    }
}

/// TAPL 3.5.17
#[test]
fn big_steps_agree_with_small_steps() {
    on_terms(&crate::arith::generator(), 200, |term| {
        let end = tapl_arith::arith::steps(term)?.finish()?;
        prop_assert_eq!(tapl_arith::big_step(term)?, end.value().cloned());
        Ok(())
    });
}

/// TAPL 3.3.1 to 3.3.3. The size and the constants can be read off the words of a term.
#[test]
fn measures_count_what_is_written() {
    on_terms(&crate::arith::generator(), 50, |term| {
        let text = term.to_string().replace(['(', ')'], " ");
        let words: Vec<_> = text.split_whitespace().filter(|word| !["then", "else"].contains(word)).collect();
        let numerals: Vec<u64> = words.iter().filter_map(|word| word.parse().ok()).collect();
        let size = tapl_arith::size(term);
        prop_assert_eq!(size, words.len() as u64 + numerals.iter().sum::<u64>());
        let occurring =
            [("true", words.contains(&"true")), ("false", words.contains(&"false")), ("0", !numerals.is_empty())];
        let constants: Vec<_> = tapl_arith::constants(term).iter().map(Term::to_string).collect();
        prop_assert_eq!(
            constants,
            occurring.iter().filter(|(_, occurs)| *occurs).map(|(name, _)| *name).collect::<Vec<_>>()
        );
        let deepest = term.children().iter().map(|(child, _)| tapl_arith::depth(child)).max();
        prop_assert_eq!(tapl_arith::depth(term), deepest.map_or(size, |depth| depth + 1));
        Ok(())
    });
}

/// Full β-reduction has the step of each strategy among its own, and all of them keep the normal form.
#[test]
fn full_reduction_is_confluent() {
    let normal = |term: &Term| {
        let limits = tapl_core::Limits::new().with(tapl_core::Limit::Fuel, 60);
        tapl_untyped::with_strategy(Strategy::Normal).with_limits(limits).eval(term).ok().map(|end| end.term().clone())
    };
    on_terms(&crate::untyped::generator(), 25, |term| {
        let steps = tapl_untyped::reductions(&tapl_untyped::session(), term)?;
        for strategy in Strategy::all() {
            let Some(own) = tapl_untyped::with_strategy(*strategy).step(term)? else { continue };
            prop_assert!(steps.iter().any(|step| (step.after(), step.rules()) == (own.after(), own.rules())));
        }
        let ends: Vec<_> = steps.iter().filter_map(|step| normal(step.after())).collect();
        prop_assert!(ends.iter().all(|end| *end == ends[0]));
        Ok(())
    });
}

/// TAPL 6.1.5
#[test]
fn removing_and_restoring_names_are_inverse() {
    on_terms(&crate::untyped::generator(), 60, |term| {
        let context = ["z", "x", "unused", "with", "and", "sigma", "import", "exception", "x'", "x''", "x'3", "y"];
        let nameless = tapl_untyped::remove_names(&context, term)?;
        prop_assert!(!nameless.fold(|part, below| matches!(part.form(), TermForm::Free(_)) || below.contains(&true)));
        prop_assert_eq!(&tapl_untyped::restore_names(&context, &nameless)?, term);
        // The parser gives each name the same index, once the context is a row of binders.
        let closed = context.iter().rev().fold(nameless.clone(), |body, name| Term::abs(*name, None, body));
        prop_assert_eq!(tapl_untyped::parse(&format!("λ{}. {term}", context.join(" ")))?, closed);
        let needed = nameless.reach().of(Sort::Term);
        prop_assert!(tapl_untyped::restore_names(&context[context.len() - needed..], &nameless).is_ok());
        prop_assert!(
            needed == 0 || tapl_untyped::restore_names(&context[context.len() + 1 - needed..], &nameless).is_err()
        );
        prop_assert!(needed == 0 || tapl_untyped::remove_names(&context[context.len() + 1 - needed..], term).is_err());
        Ok(())
    });
}

/// Each strategy stays within the term's β-equivalence class, so what it ends on has the term's normal form.
#[test]
fn every_strategy_leads_to_the_same_normal_form() {
    let end = |strategy, term: &Term| {
        let mut steps = tapl_untyped::with_strategy(strategy).steps_unchecked(term);
        let halts = (0..60).any(|_| steps.term().size() < 1_000 && steps.next().is_none());
        halts.then(|| steps.term().clone())
    };
    on_terms(&crate::untyped::generator(), 25, |term| {
        let Some(normal) = end(Strategy::Normal, term) else { return Ok(()) };
        for strategy in [Strategy::Value, Strategy::Name, Strategy::Applicative] {
            let Some(result) = end(strategy, term) else { continue };
            prop_assert_eq!(&tapl_untyped::normalize(&result)?, &normal);
            prop_assert!(tapl_untyped::convertible(&result, term)?);
        }
        prop_assert!(!tapl_untyped::convertible(term, &Term::tuple([normal]))?);
        Ok(())
    });
}

/// The type with its unknowns numbered in the order of the labels, so that renamings are equal.
fn canonical(ty: &Type) -> String {
    fn sorted(ty: &Type) -> Type {
        use tapl_core::TypeForm::{Record, Variant};
        let fields = |row: &tapl_core::Row| {
            let fields = row.iter().map(|(label, member)| (label.clone(), sorted(&member.ty)));
            fields.collect::<std::collections::BTreeMap<_, _>>()
        };
        ty.rewrite(|part: &Type, _| match part.form() {
            Record(row) => Some(Type::record(fields(row))),
            Variant(row) => Some(Type::variant(fields(row))),
            _ => None,
        })
    }
    Printer::new().show(&sorted(ty))
}

/// TAPL 22.5.3: solving the constraints gives the principal type, or fails just when inference does.
#[test]
fn constraints_and_unification_agree_with_inference() {
    on_terms(&crate::recon::generator(), 60, |term| {
        let solved = tapl_recon::constraints(term).and_then(|constraints| {
            let sigma = constraints.solve()?;
            let unifies = constraints.equations().iter().all(|(s, t)| sigma.apply(s) == sigma.apply(t));
            Ok((sigma.apply(constraints.ty()), unifies))
        });
        match (solved, tapl_recon::typecheck(term)) {
            (Ok((solved, unifies)), Ok(inferred)) => {
                prop_assert!(unifies);
                prop_assert_eq!(canonical(&solved), canonical(&inferred));
            }
            (Err(_), Err(_)) => {}
            (Err(error), _) | (_, Err(error)) => {
                prop_assert!(error.class() == ErrorClass::Limit, "only one fails: {error}")
            }
        }
        Ok(())
    });
}

#[test]
fn the_constraints_of_a_bare_tag_have_the_cases_of_its_uses() {
    let solved = |source| {
        let constraints = tapl_recon::constraints(&tapl_recon::parse(source).unwrap()).unwrap();
        constraints.solve().ok().map(|sigma| canonical(&sigma.apply(constraints.ty())))
    };
    assert_eq!(solved("if true then <a=0> else <b=unit>").as_deref(), Some("<a:Nat, b:Unit>"));
    assert_eq!(solved("case <a={n=0}> of <b=_> ==> 1 | <a=r> ==> r.n").as_deref(), Some("Nat"));
    assert_eq!(solved("case <c=0> of <a=n> ==> n"), None);
    assert_eq!(solved("if true then <a=0> else <a=unit>"), None);
}
