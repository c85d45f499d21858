//! Terms that are almost well-typed.
//!
//! Most are small: one rule, with exact terms for its premises, of which one is wrong. If the checker accepts such a
//! term, it is put in a context that uses it at the type that the checker claims.

use tapl_core::binding::Sort;
use tapl_core::{
    Bound, Direction, ErrorClass, Feature, Hint, Kind, Method, Side, Term, TermForm, Type, TypeForm, Unpacking,
};

use super::builder::{Builder, Settings};
use super::mix::{Demand, Lie};
use crate::cases::{Program, session};
use crate::kinds::kind_of;
use crate::places::{contains, places};

/// How many compound types are taken apart in one term, at most.
const PROBES: usize = 12;

/// The laws ask nothing of a term that is refused, so up to so many small ones are tried for one case.
const TRIES: usize = 5;

type Maker<'a> = fn(&mut Builder<'a>, &Type) -> Option<Term>;

impl<'a> Builder<'a> {
    pub(super) fn near_miss(&mut self) -> Program {
        if !self.has(Feature::Types) || self.settings.goal.is_some() || self.tape.chance(8) {
            return self.large_lie();
        }
        let mut program = self.small_lie();
        for _ in 1..TRIES {
            if program.checked().as_ref().is_err_and(|error| error.limit().is_none()) {
                program = self.small_lie();
            }
        }
        self.exploited(program)
    }

    pub(super) fn ill_typed(&mut self) -> Program {
        let is_refused = |program: &Program| {
            program.checked().as_ref().is_err_and(|error| matches!(error.class(), ErrorClass::Type | ErrorClass::Kind))
        };
        let is_large = self.settings.size > Settings::USUAL_SIZE || self.tape.chance(40);
        let found = (0..if self.has(Feature::Types) { 30 } else { 0 })
            .find_map(|_| Some(if is_large { self.large_lie() } else { self.small_lie() }).filter(is_refused));
        found.unwrap_or_else(|| Program::new(self.settings.calculus, Term::succ(Term::bool(true))))
    }

    /// Builds a term once to count the demands of its rules, and again with one of them met wrongly.
    fn lying(&mut self, depth: usize, build: impl Fn(&mut Self) -> Option<Term>) -> Option<Term> {
        let (prefers_annotations, choice) = (self.tape.chance(35), self.tape.choose(840));
        let (start, probes) = (self.tape.clone(), self.probes);
        self.lie = Lie { depth: self.depth.saturating_add(depth), ..Lie::default() };
        let is_built = build(self).is_some();
        let [premises, annotations] = self.lie.counts;
        let at = match choice.checked_rem(annotations).filter(|_| prefers_annotations || premises == 0) {
            Some(place) => Some((Demand::Annotation, place)),
            None => choice.checked_rem(premises).map(|place| (Demand::Premise, place)),
        };
        let term = (is_built && at.is_some()).then(|| {
            (*self.tape, self.probes, self.lie) = (start, probes, Lie { counts: [0; 2], at, ..self.lie });
            build(self)
        });
        self.lie = Lie::default();
        term?
    }

    /// A program of the usual sort, with one wrong premise or one other variable or constant.
    fn large_lie(&mut self) -> Program {
        self.is_exact = false;
        let lied = self.tape.chance(50).then(|| self.lying(usize::MAX, |this| Some(this.program().term().clone())));
        let term = lied.flatten().unwrap_or_else(|| {
            let term = self.program().term().clone();
            self.change_a_leaf(&term).filter(|it| self.is_wanted(it)).unwrap_or(term)
        });
        Program::new(self.settings.calculus, term)
    }

    fn change_a_leaf(&mut self, term: &Term) -> Option<Term> {
        let place = self.tape.pick(places(term).into_iter().filter(|it| it.node.children::<TermForm>().is_empty()))?;
        let variables = place.binders.of(Sort::Term);
        let new = match () {
            () if variables > 0 && self.tape.chance(70) => Term::var(self.tape.choose(variables)),
            () if self.maybe(Feature::Exceptions, 20) => TermForm::Error.into(),
            () if self.maybe(Feature::Unit, 20) => Term::unit(),
            () => [Term::nat(0), Term::bool(true)][self.tape.choose(2)].clone(),
        };
        Some(place.put(term, &new)).filter(|changed| !contains(changed, uses_a_nameless_self))
    }

    /// The program in a context that relies on the type that the checker gives it, if it gives one.
    fn exploited(&mut self, program: Program) -> Program {
        let checked = program.checked().as_ref().ok().filter(|it| kind_of(it.ty()).is_some());
        let claimed = checked.and_then(|it| session(program.calculus()).normalize(it.ty()).ok());
        let Some(claimed) = claimed.filter(|ty| !matches!(ty.form(), TypeForm::Top)) else { return program };
        // An unknown may stand for any type, and two of them for different ones.
        let first = self.tape.choose(3);
        let instance = claimed.rewrite(|part: &Type, _| match part.form() {
            TypeForm::Unknown(unknown) => Some([Type::nat, Type::bool, Type::unit][(first + unknown) % 3]()),
            _ => None,
        });
        (self.probes, self.is_brief) = (PROBES, false);
        let used = Program::new(program.calculus(), self.exercise(program.term().clone(), &instance));
        if self.is_wanted(used.term()) && used.checked().is_ok() { used } else { program }
    }

    fn small_lie(&mut self) -> Program {
        let term = (0..8).find_map(|_| self.exact_term().filter(|term| self.is_wanted(term)));
        Program::new(self.settings.calculus, term.unwrap_or_else(|| Term::succ(Term::bool(true))))
    }

    fn exact_term(&mut self) -> Option<Term> {
        // Where a type is wrong as a whole each use of it is wrong, and a checker may overlook only one.
        (self.is_exact, self.fuel, self.probes, self.is_brief) = (true, 0, PROBES, self.tape.chance(60));
        let variables = if self.maybe(Feature::Universals, 20) { 1 + self.tape.choose(4) / 3 } else { 0 };
        let bound = if variables > 0 { self.telling_bound() } else { Bound::any() };
        self.quantified(variables, &bound)
    }

    fn telling_bound(&mut self) -> Bound {
        let star = Kind::star();
        if self.maybe(Feature::Operators, 35) { Bound::Kind(Kind::arrow(star.clone(), star)) } else { self.bound(1) }
    }

    /// `λX<:B. λx:X. t`, so many times over.
    fn quantified(&mut self, variables: usize, bound: &Bound) -> Option<Term> {
        if variables == 0 {
            return self.one_rule();
        }
        let body = self.under_type(bound, |this| {
            let ty = this.saturated(0);
            let body = this.under([Some(&ty)], |this| this.quantified(variables - 1, bound))?;
            Some(Term::abs("x", ty, body))
        })?;
        Some(Term::type_abs("X", bound.clone(), body))
    }

    fn one_rule(&mut self) -> Option<Term> {
        let (own, ascribes) = (self.settings.own_rules(), usize::from(self.wants(Feature::Ascription)));
        let makers: [(usize, Maker<'a>); 11] = [
            (36, Self::mistaken_subject),
            (ascribes * if self.has(Feature::Subtyping) { 40 } else { 20 }, |this, ty| {
                let (actual, claimed) = this.unfit_pair(ty);
                this.ascribed(&actual, &claimed)
            }),
            (20, |this, ty| this.lying_near(|this| this.introduce(ty))),
            (12, |this, ty| {
                let subject = this.narrower(ty)?;
                this.lying_near(|this| Some(this.exercise(subject.clone(), ty)))
            }),
            (26, |this, ty| {
                let goal = if this.tape.chance(40) { ty.clone() } else { this.atom() };
                this.lying_near(|this| this.by_joining_rule(&goal))
            }),
            (110 * own.min(1), |this, ty| {
                (0..6).find_map(|_| {
                    let goal = this.tape.pick([Type::nat(), Type::bool(), ty.clone()])?;
                    this.lying_near(|this| {
                        if this.tape.choose(this.settings.own_rules()) < this.settings.rules.len() {
                            this.by_added_rule(&goal)
                        } else {
                            this.by_layer(&goal)
                        }
                    })
                })
            }),
            (self.weight(Feature::Existentials, 1) * 2, Self::escape),
            (8 * ascribes, Self::misannotated),
            (
                usize::from(self.wants(Feature::Operators)) * 12 + self.weight(Feature::RecursiveTypes, 1),
                Self::ill_formed,
            ),
            (usize::from(self.wants(Feature::Inference)) * 70, |this, _| Some(this.unannotated())),
            (usize::from(self.wants(Feature::Inference)) * 40, |this, _| this.shared_cell()),
        ];
        let is_abstract = self.type_variables().next().is_some() && self.tape.chance(65);
        let ty = if is_abstract { self.saturated(0) } else { self.of_any_form() };
        self.tape.weighted(&makers)?(self, &ty)
    }

    /// Mostly it is a premise of the outermost rule that is wrong.
    fn lying_near(&mut self, build: impl Fn(&mut Self) -> Option<Term>) -> Option<Term> {
        let depth = if self.tape.chance(12) { 3 } else { 1 };
        self.lying(depth, build)
    }

    /// A term of a type that hides a smaller one.
    fn narrower(&mut self, ty: &Type) -> Option<Term> {
        let lower = (0..3).find_map(|_| Some(self.vary(Direction::Down, ty)).filter(|lower| lower != ty));
        if let Some(lower) = lower { self.ascribed(&lower, ty) } else { self.term(ty) }
    }

    /// A term that is used as one of another type would be.
    fn mistaken_subject(&mut self, ty: &Type) -> Option<Term> {
        // A single rule looks only at the outermost form.
        let (actual, claimed) = match self.is_brief {
            true => (
                self.tape.chance(70).then(|| self.edit_root(ty)).flatten().unwrap_or_else(|| self.of_any_form()),
                ty.clone(),
            ),
            false => self.unfit_pair(ty),
        };
        let subject = self.narrower(&actual)?;
        Some(self.exercise(subject, &claimed))
    }

    /// A rule whose conclusion is of any type.
    fn by_joining_rule(&mut self, goal: &Type) -> Option<Term> {
        fn case(this: &mut Builder<'_>, ty: Type, goal: &Type) -> Option<Term> {
            let subject = this.deeper(|this| this.term(&ty))?;
            this.eliminate(subject, ty, goal)
        }
        let one = |feature| self.weight(feature, 1).min(2);
        let rules: [(usize, Maker<'a>); 9] = [
            (3, |this, goal| this.term(&Type::bool()).and_then(|guard| this.conditional(guard, goal))),
            (2 * one(Feature::Sums), |this, goal| case(this, Type::sum(Type::bool(), Type::nat()), goal)),
            (2 * one(Feature::Variants), |this, goal| {
                let ty = TypeForm::Variant(this.row(0, &[])).into();
                case(this, ty, goal)
            }),
            (2 * one(Feature::Fix), |this, goal| this.term(&Type::arrow(goal.clone(), goal.clone())).map(Term::fix)),
            (4 * one(Feature::Exceptions), Self::handler),
            (one(Feature::Exceptions), |this, _| {
                let raised = TermForm::Raise(this.term(&Type::nat())?).into();
                Some(TermForm::Handle(raised, this.probe(&Type::nat()), Hint(None)).into())
            }),
            (3 * one(Feature::Handlers), |this, goal| {
                let handler = this.term(&Type::arrow(Type::nat(), goal.clone()))?;
                Some(TermForm::Try(TermForm::Raise(Term::nat(0)).into(), handler, Hint(None)).into())
            }),
            (2 * one(Feature::Casts), |this, goal| Some(TermForm::Cast(this.written(goal)?, this.term(goal)?).into())),
            (one(Feature::Functions), |this, goal| {
                let ty = Type::arrow(this.atom(), goal.clone());
                case(this, ty, goal)
            }),
        ];
        self.tape.weighted(&rules)?(self, goal)
    }

    /// An unpacking whose body has the hidden variable in its type.
    fn escape(&mut self, _: &Type) -> Option<Term> {
        let ty = self.existential(0);
        let (TypeForm::Exists(_, bound, contents), package) = (ty.form(), self.term(&ty)?) else { return None };
        let body = self.under_type(bound, |this| {
            let result = this.of_any_form();
            this.under(
                [Some(contents)],
                |this| if this.tape.chance(25) { Some(Term::var(0)) } else { this.term(&result) },
            )
        })?;
        Some(TermForm::Unpack(Unpacking::new("X", "x", package, body)).into())
    }

    /// A form whose annotation says what it builds, with any type for that.
    fn misannotated(&mut self, ty: &Type) -> Option<Term> {
        let (zero, label) = (Term::nat(0), self.label());
        let method = Method { name: "x".into(), self_type: Some(ty.clone()), body: zero.clone() };
        let forms = [
            (self.weight(Feature::Sums, 1), TermForm::Inject(Side::Left, zero.clone(), Some(ty.clone()))),
            (self.weight(Feature::Variants, 1), TermForm::Tag(label.into(), zero.clone(), Some(ty.clone()))),
            (self.weight(Feature::Folding, 1), TermForm::Fold(ty.clone())),
            (self.weight(Feature::Folding, 1), TermForm::Unfold(ty.clone())),
            (self.weight(Feature::Existentials, 1), TermForm::Pack(Type::nat(), zero, ty.clone())),
            (self.weight(Feature::Objects, 1), TermForm::Object([(label, method)].into_iter().collect(), Hint(None))),
        ];
        self.tape.weighted(&forms).map(Term::new)
    }

    /// A term of which nothing is wrong but a type that is written in it.
    fn ill_formed(&mut self, ty: &Type) -> Option<Term> {
        let (zero, any) = (Term::nat(0), Bound::any());
        Some(match self.tape.choose(6) {
            0 if self.wants(Feature::Universals) => {
                let function = Term::type_abs("X", any, Term::abs("x", Type::var(0), zero));
                Term::type_app(function, self.spoiled(&Type::nat())?)
            }
            1 if self.wants(Feature::Existentials) => {
                TermForm::Pack(self.spoiled(&Type::nat())?, zero, Type::exists("X", any, Type::nat())).into()
            }
            2 => Term::ascribe(zero, self.spoiled(&Type::nat())?),
            _ => Term::abs("x", self.spoiled(ty)?, zero),
        })
    }
}

/// A method that is written as a plain term has no way to mention self.
fn uses_a_nameless_self(form: &TermForm) -> bool {
    let uses = |method: &Method| method.self_type.is_none() && method.body.unshift(Sort::Term).is_none();
    match form {
        TermForm::Object(methods, _) => methods.items().iter().any(uses),
        TermForm::Override(_, _, method) => uses(method),
        _ => false,
    }
}
