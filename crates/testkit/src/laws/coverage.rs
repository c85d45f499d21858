//! Sees that the laws have met each form that a layer declares, and each of its rules.
//!
//! A layer does not list its rules. They are found by trial: a generated term of a form gets other operands,
//! and if it still checks, the rules that type it and step it at its root are rules that some program can use.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::mem::{Discriminant, discriminant};

use tapl_core::binding::{Binders, Sort};
use tapl_core::{Claim, Feature, Name, Term, TermForm, Type};

use crate::cases::{Program, session};
use crate::generate::Generator;
use crate::places::places;
use crate::runner::{Runner, Verdict};
use crate::tape::Generated;

/// Programs are made so many at a time, and so many times at most.
const BATCH: u32 = 25;
const BATCHES: u64 = 80;

/// How many terms of each form get other operands, and how far each trial is followed.
const SAMPLES: usize = 3;
const STEPS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Term(&'static str),
    Type(&'static str),
    Rule(&'static str),
}

struct Coverage<'g> {
    generator: &'g Generator,
    /// The forms that the laws are to meet, and the rules that have been found, each with how to name it.
    wanted: BTreeMap<Item, String>,
    met: BTreeSet<Item>,
    /// Closed terms of each form, closed operands of each form, and how many pairs of the two have been tried.
    samples: Vec<(Term, usize)>,
    operands: Vec<Term>,
    /// Whether a program has broken the law, and is being shrunk.
    has_failed: bool,
}

/// Puts the law to each further program that uses something new, until nothing is missing.
#[track_caller]
pub(super) fn complete(generator: &Generator, seed: u64, law: fn(&Program) -> Verdict) {
    let coverage = RefCell::new(Coverage::new(generator));
    for batch in 0..BATCHES {
        if coverage.borrow().missing().is_empty() {
            return;
        }
        let runner = Runner::exactly(BATCH).with_seed(seed.wrapping_add(batch + 1));
        runner.check(&generator.programs(), |program| coverage.borrow_mut().meet(program, law));
        let trials = coverage.borrow_mut().trials();
        for trial in trials {
            coverage.borrow_mut().find_rules(&trial);
            // A form that has no step at all may have lain only in branches that were not taken.
            if law(&trial).is_err() {
                let only = Generated::new(move |_| trial.clone()).shrinking(Program::smaller);
                Runner::exactly(1).with_seed(seed).check(&only, law);
            }
        }
    }
    let missing = coverage.borrow().missing();
    assert!(
        missing.is_empty(),
        "the laws say nothing of what no program exercised:\n- {}\n\
         Generate it in `Layer::generate` or `Generator::with_rule`, or leave a form out by `Generator::omitting`.",
        missing.join("\n- ")
    );
}

impl<'g> Coverage<'g> {
    fn new(generator: &'g Generator) -> Self {
        let calculus = generator.calculus();
        let notations = calculus.notations().filter_map(|it| match it.sort() {
            _ if generator.omits(it.name()) => None,
            Sort::Term => Some((Item::Term(it.name()), format!("the form `{}`", it.template()))),
            _ => calculus.has(Feature::Types).then(|| (Item::Type(it.name()), format!("the type `{}`", it.template()))),
        });
        let operators = calculus.operators().filter(|it| !generator.omits(it.name));
        let operators = operators.map(|it| (Item::Term(it.name), format!("the operator `{}`", it.name)));
        let operands = vec![Term::nat(0), Term::nat(1), Term::bool(true), Term::bool(false)];
        Self {
            generator,
            wanted: notations.chain(operators).collect(),
            met: BTreeSet::new(),
            samples: Vec::new(),
            operands,
            has_failed: false,
        }
    }

    fn missing(&self) -> Vec<String> {
        let is_met = |rule: &Name| self.met.iter().any(|item| matches!(item, Item::Rule(met) if rule == *met));
        let expected =
            self.generator.expected.iter().filter(|rule| !is_met(rule)).map(|rule| format!("the rule {rule}"));
        let wanted = self.wanted.iter().filter(|(item, _)| !self.met.contains(item));
        wanted.map(|(_, text)| text.clone()).chain(expected).collect()
    }

    /// The name of a term's form, if a layer declares it.
    fn form(&self, term: &Term) -> Option<&'static str> {
        match term.form() {
            TermForm::Op(name, ..) => self.generator.calculus().operators().map(|it| it.name).find(|own| name == *own),
            _ => term.as_declared().map(|(name, _)| name),
        }
    }

    fn meet(&mut self, program: &Program, law: fn(&Program) -> Verdict) -> Verdict {
        if self.has_failed {
            return law(program);
        }
        let used = self.used_by(program);
        if !used.is_subset(&self.met) {
            law(program).inspect_err(|_| self.has_failed = true)?;
            self.met.extend(used);
        }
        for place in places(program.term()).into_iter().rev().filter(|place| place.node.is_closed()) {
            let (term, form) = (place.node.clone(), self.form(&place.node));
            let alike = self.samples.iter().filter(|(sample, _)| self.form(sample) == form);
            if form.is_some() && alike.count() < SAMPLES && self.samples.iter().all(|(sample, _)| *sample != term) {
                self.samples.push((term.clone(), 0));
            }
            let is_value = term.is_settled() || form.is_some();
            if is_value && self.operands.iter().all(|operand| self.head(operand) != self.head(&term)) {
                self.operands.push(term);
            }
        }
        Ok(())
    }

    fn head(&self, term: &Term) -> (Discriminant<TermForm>, Option<&'static str>) {
        (discriminant(term.form()), self.form(term))
    }

    /// The rules and types of a program's derivation and steps, and the forms whose variables its run has all replaced.
    fn used_by(&self, program: &Program) -> BTreeSet<Item> {
        let mut used = BTreeSet::new();
        let Ok(checked) = program.checked() else { return used };
        for (_, inference) in session(program.calculus()).derive(program.term()).iter().flat_map(|it| it.walk()) {
            used.insert(Item::Rule(inference.rule()));
            if let Claim::Typing(_, Some(ty)) = inference.judgment().claim() {
                ty.fold(|part: &Type, _| used.extend(part.as_declared().map(|(name, _)| Item::Type(name))));
            }
        }
        let run = program.run(checked);
        used.extend(run.rules.iter().flatten().map(|rule| Item::Rule(rule)));
        for state in &run.states {
            state.term().fold(|part, _| used.extend(self.form(part).filter(|_| part.is_closed()).map(Item::Term)));
        }
        used
    }

    /// The samples that check with a new operand, or with one that has a step to take.
    fn trials(&mut self) -> Vec<Program> {
        let mut terms = Vec::new();
        for (sample, tried) in &mut self.samples {
            terms.extend((*tried == 0).then(|| sample.clone()));
            for place in places(sample).into_iter().filter(|place| place.depth() == 1 && place.binders == Binders::NONE)
            {
                let busy = Term::if_then_else(Term::bool(true), place.node.clone(), place.node.clone());
                let others = self.operands[*tried..].iter().chain((*tried == 0).then_some(&busy));
                terms.extend(others.map(|other| place.put(sample, other)));
            }
            *tried = self.operands.len();
        }
        let programs = terms.into_iter().map(|term| Program::new(self.generator.calculus(), term));
        programs.filter(|program| program.checked().is_ok()).collect()
    }

    fn find_rules(&mut self, trial: &Program) {
        let (Ok(checked), form) = (trial.checked(), self.form(trial.term())) else { return };
        let typing = session(trial.calculus()).derive(trial.term()).map(|it| (it.rule(), trial.term().clone()));
        let run = trial.run(checked);
        let steps =
            run.states.iter().zip(&run.rules).take(STEPS).take_while(|(state, _)| self.form(state.term()) == form);
        // An exception leaves a form by a rule that is not the form's own.
        let raises = run.end.as_ref().is_some_and(|end| end.as_ref().is_ok_and(|end| end.value().is_none()));
        let steps =
            steps.filter(|_| !raises).filter_map(|(state, rules)| Some((*rules.first()?, state.term().clone())));
        for (rule, term) in typing.into_iter().chain(steps).collect::<Vec<_>>() {
            self.wanted.entry(Item::Rule(rule)).or_insert_with(|| format!("the rule {rule}, which `{term}` would use"));
        }
    }
}
