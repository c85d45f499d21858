//! From terms to the machine's expressions: one arm for each form.

use rustc_hash::FxHashSet;
use tapl_core::binding::{Sort, with_stack};
use tapl_core::{Arm, Feature, Fields, Name, PatternForm, Result, Term, TermForm, Unpacking};

use super::Program;
use super::arguments::{Argument, Given};
use super::constants::Constant;
use super::free::Variable;
use super::scope::{Role, Scope};
use super::shapes::{CONS, FOLDED, Kind, LEFT, NIL, OBJECT, PACKAGE, Question, RECORD, RIGHT};
use crate::strict::{Expr, Key, Machine, Op, Shape, Site, Tag, Value};

/// A `case` with more arms than this looks its arm up, and one with fewer tries each.
const FEW_ARMS: usize = 8;

/// Lowers one method. The bodies of the functions in it wait until they are called.
pub(super) struct Lowerer<'a, 'c> {
    pub(super) program: &'a mut Program<'c>,
    pub(super) machine: &'a mut Machine,
    pub(super) scope: Scope,
    /// The addresses of the terms that have been lowered into this method.
    pub(super) seen: FxHashSet<usize>,
    /// How many nodes it has taken in from the functions that it calls.
    pub(super) inlined: usize,
    /// While a closed value is being built, how many more of its nodes may be.
    pub(super) quota: Option<usize>,
}

impl<'a, 'c> Lowerer<'a, 'c> {
    pub(super) fn new(program: &'a mut Program<'c>, machine: &'a mut Machine, scope: Scope) -> Self {
        Self { program, machine, scope, seen: FxHashSet::default(), inlined: 0, quota: None }
    }

    /// Lowers a term. One that is shared costs as much as two copies, however often it occurs.
    pub(super) fn term(&mut self, term: &Term) -> Result<Expr> {
        self.machine.charge(1)?;
        if self.program.features.admit_term(term.form()).is_err() {
            return Ok(Expr::stuck());
        }
        let term = self.program.named(term).unwrap_or(term);
        if let Some(lowering) = self.program.lowering(term) {
            return match self.seen.insert(term.address()) {
                true => self.scoped(|this| with_stack(|| this.as_asked(term, lowering))),
                false => self.shared(term),
            };
        }
        if let Some(expr) = self.leaf(term)? {
            return Ok(expr);
        }
        if term.is_settled() && term.is_closed() {
            return self.import(term);
        }
        if self.seen.insert(term.address()) { self.compound(term) } else { self.shared(term) }
    }

    pub(super) fn compound(&mut self, term: &Term) -> Result<Expr> {
        self.scoped(|this| with_stack(|| this.form(term)))
    }

    /// Whether a term may be lowered as part of the one around it, as it has not been before.
    pub(super) fn may_merge(&mut self, term: &Term) -> bool {
        self.program.is_plain(term) && self.seen.insert(term.address())
    }

    /// Lowers something whose bindings end with it.
    pub(super) fn scoped(&mut self, lower: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let extent = self.scope.extent();
        let expr = lower(self);
        self.scope.restore(extent);
        expr
    }

    /// Lowers a term that costs the same each time that it occurs.
    #[inline(never)]
    fn leaf(&mut self, term: &Term) -> Result<Option<Expr>> {
        use TermForm::*;

        use crate::strict::Op;
        Ok(Some(match term.form() {
            Var(index) => match self.scope.find(Variable::Term(*index)) {
                (delayed, Role::Delayed(_) | Role::Suspended) => self.force(delayed),
                (value, _) => value,
            },
            // It is an assumption, or its definition is blocked on one.
            Global(..) => Expr::stuck(),
            Bool(value) => Expr::constant(Value::bool(*value)),
            Nat(n) => Value::nat(*n).map_or_else(Expr::stuck, Expr::constant),
            Unit => Expr::constant(Value::UNIT),
            Loc(location) => self.stored(term, *location),
            Error => Expr::new(Op::Error, []),
            Abs(..) | TAbs(..) | Fold(_) | Unfold(_) => self.closure(Kind::Function, term)?,
            _ => return self.fixed(term),
        }))
    }

    fn form(&mut self, term: &Term) -> Result<Expr> {
        use TermForm::*;

        use crate::strict::{Op, Tag};
        match term.form() {
            If(guard, yes, no, _) => self.op(Op::If, [guard, yes, no]),
            Succ(t) => self.fallible(term, t, Op::Succ),
            Pred(t) => self.op(Op::Pred, [t]),
            IsZero(t) => self.op(Op::IsZero, [t]),
            Float(float) => Ok(self.machine.build(Shape::FLOAT, Value::halves(float.0).map(Expr::constant).into())),
            TimesFloat(s, t) => self.op(Op::Times, [s, t]),
            App(..) | TApp(..) => self.application(term, &[]),
            Let(pattern, bound, body) if matches!(pattern.form(), PatternForm::Var(_)) => self.let_in(bound, body, &[]),
            Let(pattern, bound, body) => self.case_on_data(bound, &[(pattern.clone(), body.clone())]),
            Seq(first, second) if matches!(first.form(), Assign(..)) => self.op(Op::Then, [first, second]),
            Seq(first, second) => {
                let is_unit = self.op(Op::Is(Tag::UNIT, Tag::UNIT), [first])?;
                Ok(Expr::new(Op::If, [is_unit, self.term(second)?, Expr::stuck()]))
            }
            Ascribe(t, _) => self.term(t),
            Proj(t, selector) if self.program.features.has(Feature::Objects) => self.member(t, selector.label()),
            Proj(t, selector) => self.ask(Op::Select, Question::Field(selector.label().clone()), [t]),
            Update(record, label, t) => self.ask(Op::Replace, Question::Updatable(label.clone()), [record, t]),
            Override(object, label, method) => {
                let key = self.program.tables.key(Question::Method(label.clone()));
                Ok(Expr::new(Op::Replace(key), [self.term(object)?, self.method(Kind::Overriding, method)?]))
            }
            SumCase(t, left, right, _) => self.case(t, &[(LEFT, left), (RIGHT, right)]),
            Case(t, arms, _) if arms.len() > FEW_ARMS => self.wide_case(t, arms),
            Case(t, arms, _) => {
                let arms: Vec<_> = arms.iter().map(|(label, arm)| (self.program.tables.variant(label), arm)).collect();
                self.case(t, &arms)
            }
            Fix(function, recorded) => {
                let key = self.program.tables.key(Question::Fix { recorded: recorded.0.is_some() });
                let mut operands = vec![self.term(function)?];
                operands.extend(recorded.0.as_ref().map(|ty| self.ty(ty)).transpose()?);
                Ok(Expr::new(Op::Send(key), operands))
            }
            IsNil(_, t) => self.op(Op::Is(NIL, CONS), [t]),
            Head(_, t) => self.fallible(term, t, |site| Op::Open(CONS, 0, site)),
            Tail(_, t) => self.fallible(term, t, |site| Op::Open(CONS, 1, site)),
            Deref(t) => self.op(Op::Read, [t]),
            Assign(cell, t) => self.op(Op::Write, [cell, t]),
            Raise(t) => self.op(Op::Raise, [t]),
            Try(t, handler, _) if self.program.features.has(Feature::Handlers) => {
                Ok(Expr::new(Op::Handle, [self.term(t)?, self.handler(handler)?]))
            }
            Try(t, handler, _) => self.op(Op::Try, [t, handler]),
            Handle(t, arm, _) => Ok(Expr::new(Op::Handle, [self.term(t)?, self.arm(arm)?])),
            Cast(..) => self.cast(term),
            Unroll(t) => self.op(Op::Open(FOLDED, 0, Site::NONE), [t]),
            Unpack(unpacking) => self.unpack(unpacking),
            _ => self.construction(term),
        }
    }

    pub(super) fn op<const N: usize>(&mut self, op: Op, terms: [&Term; N]) -> Result<Expr> {
        Ok(Expr::new(op, terms.into_iter().map(|term| self.term(term)).collect::<Result<Vec<_>>>()?))
    }

    fn ask<const N: usize>(&mut self, op: fn(Key) -> Op, question: Question, terms: [&Term; N]) -> Result<Expr> {
        let key = self.program.tables.key(question);
        self.op(op(key), terms)
    }

    /// An operation whose failure may be an error at run time. Its site leads back to the term.
    fn fallible(&mut self, term: &Term, operand: &Term, op: impl FnOnce(Site) -> Op) -> Result<Expr> {
        let site = self.site(term);
        self.op(op(site), [operand])
    }

    pub(super) fn site(&mut self, term: &Term) -> Site {
        self.program.sites.push(term.clone());
        Site(self.program.sites.len() as u32 - 1)
    }

    /// Lowers a term into the next variable, and gives both.
    fn named(&mut self, term: &Term) -> Result<(Expr, usize)> {
        Ok((self.term(term)?, self.scope.fresh()))
    }

    /// Lowers a body whose variable is the machine's next.
    fn arm(&mut self, arm: &Arm) -> Result<Expr> {
        self.scoped(|this| {
            let local = this.scope.fresh();
            this.scope.bind(Sort::Term, local, Role::default());
            this.term(&arm.body)
        })
    }

    /// Lowers a function, applied to the machine's next variable.
    #[inline(never)]
    fn handler(&mut self, function: &Term) -> Result<Expr> {
        self.scoped(|this| {
            let argument = Expr::local(this.scope.fresh());
            let function = this.term(function)?;
            Ok(this.apply(function.into(), [Argument::Computed(Sort::Term, argument)]))
        })
    }

    #[inline(never)]
    fn case(&mut self, subject: &Term, arms: &[(Tag, &Arm)]) -> Result<Expr> {
        let (subject, local) = self.named(subject)?;
        let mut rest = Expr::stuck();
        for (tag, arm) in arms.iter().rev() {
            rest = Expr::new(Op::Match(*tag), [Expr::local(local), self.arm(arm)?, rest]);
        }
        Ok(Expr::new(Op::Let, [subject, rest]))
    }

    #[inline(never)]
    fn wide_case(&mut self, subject: &Term, arms: &Fields<Arm>) -> Result<Expr> {
        let (subject, local) = self.named(subject)?;
        let mut operands = vec![Expr::local(local)];
        for arm in arms.items() {
            operands.push(Expr::new(Op::Let, [Expr::new(Op::Slot(0), [Expr::local(local)]), self.arm(arm)?]));
        }
        let key = self.program.tables.key(Question::Arm(arms.map(|_| ())));
        Ok(Expr::new(Op::Let, [subject, Expr::new(Op::Switch(key), operands)]))
    }

    #[inline(never)]
    fn unpack(&mut self, unpacking: &Unpacking) -> Result<Expr> {
        let package = self.program.named(&unpacking.package).unwrap_or(&unpacking.package);
        if let (TermForm::Pack(witness, contents, _), true) = (package.form(), package.is_closed())
            && let Some(contents) = self.constant(contents)
            && let Some(body) = self.program.known.substitute(&unpacking.body, &Constant::Type(witness.clone()))
        {
            return self.bound_to(&Given::Constant(contents), &body, &[]);
        }
        let (package, local) = self.named(&unpacking.package)?;
        let mut operands = vec![package];
        for (slot, sort) in [(0, Sort::Term), (1, Sort::Type)] {
            operands.push(Expr::new(Op::Open(PACKAGE, slot, Site::NONE), [Expr::local(local)]));
            let part = self.scope.fresh();
            self.scope.bind(sort, part, Role::default());
        }
        operands.push(self.term(&unpacking.body)?);
        Ok(Expr::new(Op::Let, operands))
    }

    /// `t.l`, where `t` may be an object, whose method is then applied to it.
    #[inline(never)]
    fn member(&mut self, owner: &Term, label: &Name) -> Result<Expr> {
        let (owner, local) = self.named(owner)?;
        let key = self.program.tables.key(Question::Member(label.clone()));
        let select = || Expr::new(Op::Select(key), [Expr::local(local)]);
        let invoke = self.apply(select().into(), [Argument::Computed(Sort::Term, Expr::local(local))]);
        let is_object = Expr::new(Op::Is(OBJECT, RECORD), [Expr::local(local)]);
        Ok(Expr::new(Op::Let, [owner, Expr::new(Op::If, [is_object, invoke, select()])]))
    }

    /// `cast[T] v` is built as data, so that the calculus can be asked about the whole of it.
    #[inline(never)]
    fn cast(&mut self, term: &Term) -> Result<Expr> {
        let (redex, local) = (self.construction(term)?, self.scope.fresh());
        let fits = Expr::new(Op::Ask, [Expr::local(local)]);
        let value = Expr::new(Op::Slot(0), [Expr::local(local)]);
        Ok(Expr::new(Op::Let, [redex, Expr::new(Op::If, [fits, value, Expr::new(Op::Error, [])])]))
    }
}
