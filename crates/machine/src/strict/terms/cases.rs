//! Lowering patterns, and what layers ask for: a case on data, a primitive on numbers, a jump, or another term.

use tapl_core::binding::{Binders, Sort, with_stack};
use tapl_core::internal::{Grammar, Standing};
use tapl_core::{Constructor, Fields, Lowering, Pattern, PatternForm, Primitive, Result, Side, Term, TermForm};

use super::lower::Lowerer;
use super::scope::Role;
use super::shapes::{CAPTURED, CONS, LEFT, NIL, Question, RECORD, RIGHT};
use crate::strict::{Expr, Op, Site, Value};

/// An arm as it is being lowered.
#[derive(Default)]
struct Arm {
    /// The first operands of its [`Op::Arm`].
    steps: Vec<Expr>,
    /// What its variables stand for. They are loaded last, once the pattern is known to fit.
    variables: Vec<(Expr, Role)>,
}

impl Arm {
    fn require(&mut self, test: Op, operands: impl Into<Vec<Expr>>) {
        self.steps.push(Expr::new(Op::Require, [Expr::new(test, operands)]));
    }
}

impl Lowerer<'_, '_> {
    #[inline(never)]
    pub(super) fn as_asked(&mut self, term: &Term, lowering: Lowering) -> Result<Expr> {
        // A part of a run lacks the context around it.
        if self.machine.stops.is_some() && matches!(lowering, Lowering::Capture(..)) {
            return Ok(Expr::stuck());
        }
        let expr = match (&lowering, term.children::<TermForm>().as_slice()) {
            (Lowering::Term(other), _) => self.term(other),
            (Lowering::Case(subject, arms), _) => self.case_on_data(subject, arms),
            (Lowering::Rewrite(operand, around, rule), _) => self.rewriting(operand, around, *rule),
            (Lowering::Numbers(primitive), [(s, Binders::NONE), (t, Binders::NONE)]) => {
                let site = self.site(term);
                self.op(Op::Numbers(*primitive, site), [s, t])
            }
            (Lowering::Capture(shown, body), _) => {
                let frame = Expr::local(self.scope.fresh());
                let slots = vec![self.term(shown)?, frame];
                let (captured, local) = (self.data(CAPTURED, Term::var(0), slots)?, self.scope.fresh());
                self.scope.bind(Sort::Term, local, Role::default());
                Ok(Expr::new(Op::Capture, [Expr::new(Op::Let, [captured, self.term(body)?])]))
            }
            (Lowering::Resume(value, captured), _) => {
                Ok(Expr::new(Op::Resume, [self.term(value)?, self.op(Op::Open(CAPTURED, 1, Site::NONE), [captured])?]))
            }
            _ => Ok(Expr::stuck()),
        };
        self.program.lowerings.push(lowering);
        expr
    }

    /// Tries each arm in turn, so the code is as large as the patterns. A subject such as `{a, b}` is not built.
    pub(super) fn case_on_data(&mut self, subject: &Term, arms: &[(Pattern, Term)]) -> Result<Expr> {
        let fields = match subject.form() {
            TermForm::Record(fields) if self.program.is_plain(subject) => Some(fields),
            _ => None,
        };
        let (mut operands, mut locals) = (Vec::new(), Vec::new());
        for term in fields.map_or(vec![subject], |fields| fields.items().iter().map(|field| &field.term).collect()) {
            operands.push(self.term(term)?);
            locals.push(self.scope.fresh());
        }
        let fields: Option<Fields<usize>> = fields.map(|fields| fields.labels().cloned().zip(locals.clone()).collect());
        let mut rest = Expr::stuck();
        for (pattern, body) in arms.iter().rev() {
            rest = self.scoped(|this| {
                let mut arm = Arm::default();
                match &fields {
                    Some(fields) => this.fit_fields(pattern, subject, fields, &mut arm)?,
                    None => this.fit(pattern, Expr::local(locals[0]), Role::default(), &mut arm)?,
                }
                for (value, role) in arm.variables {
                    arm.steps.push(value);
                    let local = this.scope.fresh();
                    this.scope.bind(Sort::Term, local, role);
                }
                arm.steps.extend([this.term(body)?, rest]);
                Ok(Expr::new(Op::Arm, arm.steps))
            })?;
        }
        operands.push(rest);
        Ok(Expr::new(Op::Let, operands))
    }

    /// [`fit`](Self::fit), for a record whose fields are in these variables.
    fn fit_fields(&mut self, pattern: &Pattern, record: &Term, fields: &Fields<usize>, arm: &mut Arm) -> Result<()> {
        let PatternForm::Record(parts, _) = pattern.form() else {
            let mut locals = fields.items().iter().copied().map(Expr::local);
            let built = self.filled(RECORD, record, |_, _| Ok(locals.next().unwrap_or_else(Expr::stuck)))?;
            return self.fit(pattern, built, Role::default(), arm);
        };
        parts.iter().try_for_each(|(selector, part)| {
            let field = fields.get(selector.label()).copied().map_or_else(Expr::stuck, Expr::local);
            self.fit(part, field, Role::default(), arm)
        })
    }

    /// Adds to an arm the tests that a value fits a pattern.
    fn fit(&mut self, pattern: &Pattern, value: Expr, role: Role, arm: &mut Arm) -> Result<()> {
        self.machine.charge(1)?;
        if let PatternForm::Var(_) = pattern.form() {
            arm.variables.push((value, role));
            return Ok(());
        }
        // Only small steps can look into a term that is not evaluated.
        arm.steps.push(if role == Role::Suspended { Expr::stuck() } else { value });
        let local = self.scope.fresh();
        let (subject, number) = (|| Expr::local(local), |n| Value::nat(n).map_or_else(Expr::stuck, Expr::constant));
        let (constructor, parts) = match pattern.form() {
            PatternForm::Data(constructor, parts) => (constructor, parts.as_slice()),
            PatternForm::Record(fields, _) => {
                if fields.is_empty() {
                    arm.require(Op::Has(RECORD), [subject()]);
                }
                return fields.iter().try_for_each(|(selector, part)| {
                    let key = self.program.tables.key(Question::Field(selector.label().clone()));
                    with_stack(|| self.fit(part, Expr::new(Op::Select(key), [subject()]), role, arm))
                });
            }
            _ => return self.fit_never(pattern, arm),
        };
        let (test, role) = match (constructor, parts.len()) {
            (Constructor::Succ, 1) => {
                arm.require(Op::Numbers(Primitive::Less, Site::NONE), [number(0), subject()]);
                return with_stack(|| self.fit(&parts[0], Expr::new(Op::Pred, [subject()]), role, arm));
            }
            (Constructor::Nat(n), 0) => (Op::Same(Value::nat(*n).unwrap_or(Value::UNIT)), role),
            (Constructor::Bool(value), 0) => (Op::Same(Value::bool(*value)), role),
            (Constructor::Unit, 0) => (Op::Same(Value::UNIT), role),
            (Constructor::Inject(side), 1) => (Op::Has(if *side == Side::Left { LEFT } else { RIGHT }), role),
            (Constructor::Tag(label), 1) => (Op::Has(self.program.tables.variant(label)), role),
            (Constructor::Nil, 0) => (Op::Has(NIL), role),
            (Constructor::Cons, 2) => (Op::Has(CONS), role),
            (Constructor::Declared(notation), count) if notation.terms() == Some(count) => {
                let waits = notation.standing() == Standing::Suspension;
                (Op::Has(self.program.tables.declared(notation)), if waits { Role::Suspended } else { role })
            }
            _ => return self.fit_never(pattern, arm),
        };
        arm.require(test, [subject()]);
        (0..).zip(parts).try_for_each(|(slot, part)| {
            with_stack(|| self.fit(part, Expr::new(Op::Slot(slot), [subject()]), role, arm))
        })
    }

    /// Leaves a pattern to small steps.
    fn fit_never(&mut self, pattern: &Pattern, arm: &mut Arm) -> Result<()> {
        self.machine.charge(pattern.placeholders())?;
        arm.steps.push(Expr::new(Op::Require, [Expr::stuck()]));
        arm.variables.extend((0..pattern.placeholders()).map(|_| (Expr::stuck(), Role::default())));
        Ok(())
    }
}
