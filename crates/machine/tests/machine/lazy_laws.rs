//! The lazy machine against small steps, on random untyped terms.

use tapl_core::internal::Edit;
use tapl_core::{Calculus, Context, Float, Limit, Limits, Stepper, Strategy, Term, TermForm};
use tapl_machine::internal::with_tiny_heap;

pub(crate) const LAZY: [Strategy; 3] = [Strategy::Name, Strategy::Need, Strategy::Normal];

pub(crate) fn calculus(strategy: Strategy) -> Calculus {
    tapl_untyped::with_strategy(strategy).calculus()
}

struct Generator {
    state: u64,
    globals: Vec<Term>,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % bound
    }

    fn leaf(&mut self, scope: usize) -> Term {
        match self.below(20) {
            0..12 if scope > 0 => Term::var(self.below(scope)),
            0..15 if !self.globals.is_empty() => {
                let level = self.below(self.globals.len());
                self.globals[level].clone()
            }
            15 => Term::bool(self.below(2) == 0),
            16 => TermForm::Free("free".into()).into(),
            17 => TermForm::String("text".into()).into(),
            18 => TermForm::Float(Float(1.5)).into(),
            _ => Term::nat(self.below(3) as u64),
        }
    }

    fn term(&mut self, scope: usize, depth: usize) -> Term {
        let choice = if depth == 0 { 0 } else { self.below(24) };
        let label = ["a", "b", "c"][self.below(3)];
        let mut under = |binders| self.term(scope + binders, depth - 1);
        match choice {
            0..2 => self.leaf(scope),
            2..7 => Term::abs("x", None, under(1)),
            7..11 => Term::app(under(0), under(0)),
            11..14 => Term::app(Term::abs("y", None, under(1)), under(0)),
            14 => Term::app(Term::app(Term::abs("y", None, Term::abs("z", None, under(2))), under(0)), under(0)),
            15 => Term::let_in("v", under(0), under(1)),
            16 => Term::if_then_else(under(0), under(0), under(0)),
            17 => Term::if_then_else(Term::iszero(Term::pred(under(0))), under(0), under(0)),
            18 => Term::succ(under(0)),
            19 => Term::record([("a", under(0)), ("b", under(0))]),
            20 => Term::proj(Term::record([("b", under(0)), ("a", under(0))]), label),
            21 => Term::proj(under(0), label),
            22 => TermForm::TimesFloat(under(0), under(0)).into(),
            _ => TermForm::TimesFloat(TermForm::Float(Float(2.0)).into(), under(0)).into(),
        }
    }

    /// A term in which closures have too many free variables to be flat.
    fn wide_term(&mut self) -> Term {
        let binders = 32 + self.below(10);
        let every = (0..binders).fold(self.term(binders + 1, 2), |f, index| Term::app(f, Term::var(index + 1)));
        let mut term = Term::app(Term::abs("w", None, self.term(binders + 1, 2)), Term::abs("u", None, every));
        for scope in (0..binders).rev() {
            term = match self.below(12) {
                0 => Term::abs("x", None, term),
                1..6 => Term::let_in("v", self.term(scope, 1), term),
                _ => Term::app(Term::abs("y", None, term), self.leaf(scope)),
            };
        }
        term
    }
}

/// Checks a law on random terms, every other one with a tiny heap. The law tells whether it applied.
fn for_random_terms(mut law: impl FnMut(&mut Context, &Term) -> bool) {
    const CASES: u64 = 1_500;
    let mut applied = 0;
    for seed in 0..CASES {
        let (mut generator, mut context) = (Generator { state: seed, globals: Vec::new() }, Context::new());
        for level in 0..4 {
            let value = (level > 0).then(|| generator.term(0, 2));
            generator.globals.push(context.define(format!("g{level}").into(), None, value));
        }
        let term = if seed % 25 == 0 { generator.wide_term() } else { generator.term(0, 4) };
        let mut check = || law(&mut context, &term);
        applied += u64::from(if seed % 2 == 0 { with_tiny_heap(check) } else { check() });
    }
    assert!(applied > CASES * 8 / 10, "only {applied} terms came to an end");
}

fn by_steps(strategy: Strategy, context: &mut Context, term: &Term) -> Option<Term> {
    Stepper::new(calculus(strategy), context, &Limits::new().with(Limit::Fuel, 150)).run(term).ok()
}

fn by_machine(strategy: Strategy, context: &mut Context, term: &Term) -> Term {
    tapl_machine::internal::eval(calculus(strategy), context, term, &Limits::new()).unwrap()
}

#[test]
fn by_name_eval_ends_where_steps_do() {
    for_random_terms(|context, term| {
        let Some(expected) = by_steps(Strategy::Name, context, term) else { return false };
        assert_eq!(by_machine(Strategy::Name, context, term), expected, "{term}");
        true
    });
}

#[test]
fn by_need_eval_agrees_with_name_up_to_beta() {
    for_random_terms(|context, term| {
        let Some(by_name) = by_steps(Strategy::Name, context, term) else { return false };
        let Some(normal) = by_steps(Strategy::Normal, context, &by_name) else { return false };
        let by_need = by_machine(Strategy::Need, context, term);
        assert_eq!(by_steps(Strategy::Name, context, &by_need).as_ref(), Some(&by_need), "{term}");
        assert_eq!(by_steps(Strategy::Normal, context, &by_need), Some(normal), "{term}");
        true
    });
}

#[test]
fn normal_forms_their_sizes_and_convertibility_agree_with_steps() {
    let (normal_order, limits) = (calculus(Strategy::Normal), Limits::new());
    for_random_terms(|context, term| {
        let Some(normal) = by_steps(Strategy::Normal, context, term) else { return false };
        assert_eq!(by_machine(Strategy::Normal, context, term), normal, "{term}");
        assert_eq!(
            tapl_machine::internal::size(normal_order, context, term, &limits).unwrap(),
            normal.size(),
            "{term}"
        );
        // The normal form with its zeros changed, which is the same term if it has none.
        let near = normal.rewrite(|node: &Term, _| (*node == Term::nat(0)).then(|| Term::nat(9)));
        for other in [&normal, &near] {
            let found = tapl_machine::internal::convertible(normal_order, context, term, other, &limits).unwrap();
            assert_eq!(found, *other == normal, "{term} and {other}");
        }
        true
    });
}
