//! Builds a term for a type, by the typing rules read backwards. The types that it is given and gives are normal.

use tapl_dependent::binding::Sort::Term as TERM;
use tapl_dependent::{Binder, Hint, Name, Side, Sort, Term, TermForm};

use super::Prelude;
use super::normal::{Entry, beta};
use crate::Tape;

/// Few, so that they clash with each other and with the prelude's.
const NAMES: &[&str] = &["x", "y", "X", "a", "A", "if"];

pub(super) struct Builder<'a> {
    prelude: &'a Prelude,
    pub(super) tape: &'a mut Tape,
    locals: Vec<Entry>,
    /// How many more choices may make the term larger.
    room: usize,
}

fn sort(sort: Sort) -> Term {
    TermForm::Sort(sort).into()
}

fn app(function: Term, argument: Term) -> Term {
    TermForm::App(function, argument).into()
}

/// The sort of a normal type or kind.
fn sort_of(ty: &Term) -> Sort {
    match ty.form() {
        TermForm::Sort(_) => Sort::BOX,
        TermForm::Bind(Binder::Pi, _, _, body) => sort_of(body),
        _ => Sort::STAR,
    }
}

impl<'a> Builder<'a> {
    pub(super) fn new(prelude: &'a Prelude, tape: &'a mut Tape) -> Self {
        Self { prelude, tape, locals: Vec::new(), room: 0 }
    }

    /// A closed term and its type.
    pub(super) fn program(&mut self) -> (Term, Term) {
        for _ in 0..10 {
            self.room = 8 + self.tape.choose(24);
            let found = if self.tape.chance(5) {
                self.classifier(Sort::BOX).map(|kind| (kind, sort(Sort::BOX)))
            } else {
                self.any()
            };
            if let Some(found) = found {
                return found;
            }
        }
        (sort(Sort::STAR), sort(Sort::BOX))
    }

    pub(super) fn rival(&mut self, ty: &Term) -> Option<Term> {
        self.room = self.tape.choose(6);
        if *ty == sort(Sort::BOX) { self.classifier(Sort::BOX) } else { self.of(ty) }
    }

    /// The term with `f a` for one `a`.
    pub(super) fn variation(&mut self, term: &Term) -> Option<Term> {
        let (f, a) = (self.global("f")?, self.global("a")?);
        let count = term.fold(|part, below: Vec<usize>| usize::from(*part == a) + below.iter().sum::<usize>());
        let mut left = self.tape.choose(count) + 1;
        Some(term.rewrite(|part: &Term, _| {
            left = left.wrapping_sub(usize::from(*part == a));
            (left == 0 && *part == a).then(|| app(f.clone(), a.clone()))
        }))
    }

    /// The normal form, with the values of the locals put in.
    pub(super) fn normal(&self, term: &Term) -> Term {
        let value = |index: usize| {
            self.locals[self.locals.len() - 1 - index].value.as_ref().map(|it| it.shift(TERM, index + 1))
        };
        beta(&term.substitute_with(value), &self.prelude.globals)
    }

    fn grows(&mut self, percent: usize) -> bool {
        let grows = self.room > 0 && self.tape.chance(percent);
        self.room -= usize::from(grows);
        grows
    }

    fn name(&mut self) -> Hint<Name> {
        NAMES[self.tape.choose(NAMES.len())].into()
    }

    fn under<T>(&mut self, ty: Term, value: Option<Term>, body: impl FnOnce(&mut Self) -> T) -> T {
        self.locals.push(Entry { ty, value });
        let result = body(self);
        self.locals.pop();
        result
    }

    /// A sort over which a product with a body of this sort may range.
    fn domain_sort(&mut self, body: Sort) -> Option<Sort> {
        let pts = self.prelude.pts;
        self.tape.pick([Sort::STAR, Sort::BOX].into_iter().filter(|domain| pts.rule(*domain, body).is_some()))
    }

    /// A type, or a kind.
    fn classifier(&mut self, of: Sort) -> Option<Term> {
        match of {
            Sort::STAR => self.of(&sort(Sort::STAR)),
            _ if self.grows(40) => self.product(Binder::Pi, Sort::BOX).or_else(|| Some(sort(Sort::STAR))),
            _ => Some(sort(Sort::STAR)),
        }
    }

    /// A normal type or kind, which leaves the room to its terms.
    fn small(&mut self, of: Sort) -> Option<Term> {
        if of == Sort::STAR && self.tape.chance(30) {
            // A type that a variable has already, so that the variable gets used.
            let types = self.locals.iter().rev().enumerate().map(|(index, local)| local.ty.shift(TERM, index + 1));
            let types: Vec<_> = types.filter(|ty| sort_of(ty) == of).collect();
            return self.tape.pick(types).or_else(|| self.global("A"));
        }
        let room = self.room;
        self.room = room.min(self.tape.choose(7));
        let ty = self.classifier(of);
        self.room = room.saturating_sub(1);
        ty.map(|ty| self.normal(&ty))
    }

    fn product(&mut self, binder: Binder, body: Sort) -> Option<Term> {
        let domain = if binder == Binder::Pi { self.domain_sort(body)? } else { Sort::STAR };
        let domain = self.classifier(domain)?;
        let body = self.under(self.normal(&domain), None, |it| it.classifier(body))?;
        Some(TermForm::Bind(binder, self.name(), domain, body).into())
    }

    /// A term or a type, and its type.
    fn any(&mut self) -> Option<(Term, Term)> {
        let of = if self.tape.chance(25) { Sort::BOX } else { Sort::STAR };
        let ty = self.small(of)?;
        let found = (self.of(&ty)?, ty);
        if self.tape.chance(50) { self.eliminate(found) } else { Some(found) }
    }

    /// Applies a function or projects a pair. Anything else is left as it is.
    fn eliminate(&mut self, (term, ty): (Term, Term)) -> Option<(Term, Term)> {
        let first = || Term::from(TermForm::Proj(Side::Left, term.clone()));
        Some(match ty.form() {
            TermForm::Bind(Binder::Pi, _, domain, body) => {
                let argument = self.of(domain)?;
                (app(term, argument.clone()), self.normal(&body.instantiate(&argument)))
            }
            TermForm::Bind(_, _, domain, _) if self.tape.chance(50) => (first(), domain.clone()),
            TermForm::Bind(_, _, _, body) => {
                (TermForm::Proj(Side::Right, term.clone()).into(), self.normal(&body.instantiate(&first())))
            }
            _ => (term, ty),
        })
    }

    /// A term of this type, or a type of this kind.
    fn of(&mut self, ty: &Term) -> Option<Term> {
        let detour = self.grows(if self.room > 12 { 80 } else { 25 }).then(|| self.detour(ty)).flatten();
        let wants_variable =
            *ty == sort(Sort::STAR) || self.tape.chance(if matches!(ty.form(), TermForm::Bind(..)) { 30 } else { 70 });
        let product = (*ty == sort(Sort::STAR) && self.grows(70))
            .then(|| if self.tape.chance(25) { Binder::Sigma } else { Binder::Pi });
        detour
            .or_else(|| self.product(product?, Sort::STAR))
            .or_else(|| wants_variable.then(|| self.spine(ty)).flatten())
            .or_else(|| self.introduce(ty))
            .or_else(|| self.spine(ty))
    }

    /// A term that has to be reduced to show what it is.
    fn detour(&mut self, ty: &Term) -> Option<Term> {
        let inside = ty.shift(TERM, 1);
        Some(match self.tape.choose(5) {
            0 => TermForm::Ascribe(self.of(ty)?, self.disguise(ty)).into(),
            1 => {
                let (bound, its) = self.any()?;
                let body = self.under(its, Some(self.normal(&bound)), |it| it.of(&inside))?;
                TermForm::Let(self.name(), bound, body).into()
            }
            2 if sort_of(ty) == Sort::STAR => {
                let (other, side) =
                    (self.small(Sort::STAR)?, if self.tape.chance(50) { Side::Left } else { Side::Right });
                let (first, second) =
                    if side == Side::Left { (ty.clone(), other.shift(TERM, 1)) } else { (other, inside) };
                TermForm::Proj(side, self.of(&TermForm::Bind(Binder::Sigma, "_".into(), first, second).into())?).into()
            }
            _ => {
                let domain = self.domain_sort(sort_of(ty)).and_then(|of| self.small(of))?;
                let name = self.name();
                app(self.of(&TermForm::Bind(Binder::Pi, name, domain.clone(), inside).into())?, self.of(&domain)?)
            }
        })
    }

    /// A term that is convertible with this normal one, with definitions and redexes in some places.
    fn disguise(&mut self, term: &Term) -> Term {
        if !self.tape.chance(45) {
            return term.clone();
        }
        let inside = self.tape.chance(60);
        match term.form() {
            TermForm::App(function, argument) if inside => app(function.clone(), self.disguise(argument)),
            TermForm::Bind(binder, x, domain, body) if inside => {
                let body = self.under(domain.clone(), None, |it| it.disguise(body));
                TermForm::Bind(*binder, x.clone(), self.disguise(domain), body).into()
            }
            _ => self.alias(term).or_else(|| self.redex(term)).unwrap_or_else(|| term.clone()),
        }
    }

    /// A variable that is defined as this normal term.
    fn alias(&mut self, term: &Term) -> Option<Term> {
        let variables = self.variables().into_iter().map(|(variable, _)| variable);
        let same: Vec<_> = variables.filter(|variable| variable != term && self.normal(variable) == *term).collect();
        self.tape.pick(same).filter(|_| self.tape.chance(70))
    }

    /// `(λx:A. t) a` or `(λX:*. t) A`, if the corner has the rule for it.
    fn redex(&mut self, term: &Term) -> Option<Term> {
        let mut head = term;
        while let TermForm::App(inner, _) | TermForm::Proj(_, inner) = head.form() {
            head = inner;
        }
        let of_its_type = match head.form() {
            TermForm::Bind(Binder::Pi | Binder::Sigma, ..) if sort_of(head) == Sort::STAR => Sort::BOX,
            _ => sort_of(&self.normal(&self.variables().into_iter().find(|(variable, _)| variable == head)?.1)),
        };
        let (domain, argument) = match self.domain_sort(of_its_type)? {
            Sort::STAR => (self.global("A")?, self.global("a")?),
            _ => (sort(Sort::STAR), self.global("A")?),
        };
        Some(app(TermForm::Bind(Binder::Lambda, self.name(), domain, term.shift(TERM, 1)).into(), argument))
    }

    /// Each variable in scope and its type, the innermost first.
    fn variables(&self) -> Vec<(Term, Term)> {
        let locals = self
            .locals
            .iter()
            .rev()
            .enumerate()
            .map(|(index, local)| (TermForm::Var(index).into(), local.ty.shift(TERM, index + 1)));
        locals.chain(self.prelude.globals.iter().map(|(global, entry)| (global.clone(), entry.ty.clone()))).collect()
    }

    /// A variable, applied and projected until it has this type.
    fn spine(&mut self, ty: &Term) -> Option<Term> {
        let locals = self.variables().into_iter().take(self.locals.len());
        let locals: Vec<_> = locals.filter(|(_, its)| its == ty).map(|(local, _)| local).collect();
        if let Some(local) = self.tape.pick(locals).filter(|_| self.tape.chance(70)) {
            return Some(local);
        }
        if *ty == sort(Sort::STAR) && self.tape.chance(30) {
            // A family, at a variable if there is one.
            let (family, a) = (self.global("P"), self.global("A")?);
            let members = self.variables().into_iter().filter(|(_, its)| self.normal(its) == a).take(2);
            let member = members.map(|(member, _)| member).collect::<Vec<_>>();
            return family.zip(self.tape.pick(member)).map(|(family, member)| app(family, member)).or(Some(a));
        }
        let variables = self.variables();
        let mut fitting: Vec<_> = variables
            .into_iter()
            .map(|(it, its)| (it, self.normal(&its)))
            .filter(|(_, its)| sort_of(its) == sort_of(ty))
            .collect();
        for _ in 0..3 {
            let among = if self.tape.chance(50) { fitting.len() } else { fitting.len().min(2) };
            let mut found = fitting.get(self.tape.choose(among))?.clone();
            while found.1 != *ty && matches!(found.1.form(), TermForm::Bind(..)) && self.grows(90) {
                found = self.eliminate(found)?;
            }
            if found.1 == *ty {
                return Some(found.0);
            }
        }
        fitting.retain(|(_, its)| its == ty);
        self.tape.pick(fitting).map(|(variable, _)| variable)
    }

    fn introduce(&mut self, ty: &Term) -> Option<Term> {
        match ty.form() {
            TermForm::Bind(Binder::Pi, _, domain, body) => {
                let body = self.under(domain.clone(), None, |it| it.of(body))?;
                Some(TermForm::Bind(Binder::Lambda, self.name(), self.disguise(domain), body).into())
            }
            TermForm::Bind(_, _, domain, body) => {
                let first = self.of(domain)?;
                let second = self.of(&self.normal(&body.instantiate(&first)))?;
                Some(TermForm::Pair(first, second, self.disguise(ty)).into())
            }
            TermForm::Global(_, name) if name.0 == "A" && self.grows(50) => {
                let function = self.global("g")?;
                Some(app(app(function, self.of(ty)?), self.of(ty)?))
            }
            _ => self.member(ty).or_else(|| Some(app(self.global("any")?, self.disguise(ty)))),
        }
    }

    /// `p x` for `P x`, and the like.
    fn member(&mut self, ty: &Term) -> Option<Term> {
        match ty.form() {
            TermForm::App(family, argument) => Some(app(self.member(family)?, self.disguise(argument))),
            TermForm::Global(_, name) if name.0 != "F" => self.global(&name.0.to_lowercase()),
            _ => None,
        }
    }

    fn global(&self, wanted: &str) -> Option<Term> {
        let is_it = |global: &&Term| matches!(global.form(), TermForm::Global(_, name) if name.0 == wanted);
        self.prelude.globals.iter().map(|(global, _)| global).find(is_it).cloned()
    }
}
