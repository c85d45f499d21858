//! Lowerer the terms that make an object: closures, data, cells and types.

use std::sync::LazyLock;

use tapl_core::binding::Binders;
use tapl_core::internal::{Grammar, Standing};
use tapl_core::{Method, Result, Side, Term, TermForm, Type, TypeForm};

use super::free::Variable;
use super::lower::Lowerer;
use super::scope::{Captures, Role, abstraction, fixed_body};
use super::shapes::{CONS, FOLDED, Identity, Kind, LEFT, Meaning, NIL, OBJECT, PACKAGE, RECORD, RIGHT};
use crate::strict::{Expr, Op, Shape, Tag};

/// The template of every package: `{*X, x} as Y`.
static PACKED: LazyLock<Term> = LazyLock::new(|| TermForm::Pack(Type::var(0), Term::var(0), Type::var(1)).into());

impl Lowerer<'_, '_> {
    /// A flat closure: it holds the free variables of the term, and nothing else.
    pub(super) fn closure(&mut self, kind: Kind, term: &Term) -> Result<Expr> {
        let free = self.program.free.of(self.machine, term)?;
        self.machine.charge(free.len())?;
        let (slots, roles): (Vec<_>, Vec<_>) = free.iter().map(|&variable| self.scope.find(variable)).unzip();
        let captures: Captures = free.iter().copied().zip(roles).collect();
        let identity = Identity::Closure(kind, term.address(), captures.clone());
        let shape = self.shape(identity, Tag::NONE, Meaning { kind, template: term.clone(), captures });
        Ok(self.machine.build(shape, slots))
    }

    /// Evaluates a term by a call, to code that all its occurrences share.
    pub(super) fn shared(&mut self, term: &Term) -> Result<Expr> {
        self.closure(Kind::Shared, term).map(|closure| self.force(closure))
    }

    /// `fix (λx. t)`, if the term has that form.
    pub(super) fn fixed(&mut self, term: &Term) -> Result<Option<Expr>> {
        let Some(body) = fixed_body(term) else { return Ok(None) };
        let closure = self.closure(Kind::Fixed, term)?;
        Ok(Some(if abstraction(body).is_none() { self.force(closure) } else { closure }))
    }

    /// A method, as a function of self.
    pub(super) fn method(&mut self, kind: Kind, method: &Method) -> Result<Expr> {
        let Method { name, self_type, body } = method.clone();
        self.closure(kind, &TermForm::Abs(name, self_type, body).into())
    }

    /// A type, which is passed and captured like a value so that results can be read back.
    pub(super) fn ty(&mut self, ty: &Type) -> Result<Expr> {
        match ty.form() {
            TypeForm::Var(index) => Ok(self.scope.find(Variable::Type(*index)).0),
            _ => self.data(Tag::NONE, TermForm::Inert(ty.clone()).into(), Vec::new()),
        }
    }

    /// A form that makes data of its subterms. Any other is stuck.
    pub(super) fn construction(&mut self, term: &Term) -> Result<Expr> {
        let tag = match term.form() {
            TermForm::Record(_) => RECORD,
            TermForm::Inject(side, ..) if *side == Side::Left => LEFT,
            TermForm::Inject(..) => RIGHT,
            TermForm::Tag(label, ..) => self.program.tables.variant(label),
            TermForm::Nil(_) => NIL,
            TermForm::Cons(..) => CONS,
            TermForm::Ref(..) => Tag::CELL,
            TermForm::String(_) | TermForm::Cast(..) => Tag::NONE,
            TermForm::Declared(it) if it.notation.standing() == Standing::Data => {
                self.program.tables.declared(it.notation)
            }
            TermForm::Declared(it) if it.notation.standing() == Standing::Suspension => {
                if term.children::<TermForm>().iter().any(|(_, binders)| *binders != Binders::NONE) {
                    return Ok(Expr::stuck());
                }
                let tag = self.program.tables.declared(it.notation);
                return self.filled(tag, term, |this, child| this.closure(Kind::Shared, child));
            }
            TermForm::Pack(witness, contents, ty) => {
                let slots = vec![self.term(contents)?, self.ty(witness)?, self.ty(ty)?];
                return self.data(PACKAGE, PACKED.clone(), slots);
            }
            TermForm::Object(methods, ty) => {
                let slots = methods.items().iter().map(|method| self.method(Kind::Function, method));
                let slots = slots.collect::<Result<_>>()?;
                let mut hole = 0;
                let methods = methods.map(|method| {
                    hole += 1;
                    Method { name: method.name.clone(), self_type: None, body: Term::var(hole) }
                });
                return self.data(OBJECT, TermForm::Object(methods, ty.clone()).into(), slots);
            }
            _ => return Ok(Expr::stuck()),
        };
        self.filled(tag, term, Self::term)
    }

    /// Data with the form of a term, and a slot for each subterm.
    pub(super) fn filled(
        &mut self,
        tag: Tag,
        term: &Term,
        mut slot: impl FnMut(&mut Self, &Term) -> Result<Expr>,
    ) -> Result<Expr> {
        let mut slots = Vec::new();
        let template = term.map_children(|child: &Term, _| {
            slots.push(slot(self, child)?);
            Result::Ok(Term::var(slots.len() - 1))
        })?;
        self.data(tag, template, slots)
    }

    /// `fold [T] v`
    pub(super) fn folded(&mut self, fold: &Term, contents: Expr) -> Result<Expr> {
        self.data(FOLDED, Term::app(fold.clone(), Term::var(0)), vec![contents])
    }

    /// Builds an object from the first slots of its template. The rest are type variables of the scope.
    pub(super) fn data(&mut self, tag: Tag, template: Term, mut slots: Vec<Expr>) -> Result<Expr> {
        let (mut types, mut open) = (Vec::new(), false);
        template.rewrite(|ty: &Type, _| {
            types.push(ty.address());
            open |= !ty.is_closed();
            Some(ty.clone())
        });
        let free = if open {
            self.program.free.of(self.machine, &template)?
        } else {
            (0..slots.len()).map(Variable::Term).collect()
        };
        self.machine.charge(free.len())?;
        slots.extend(free[slots.len()..].iter().map(|&variable| self.scope.find(variable).0));
        let kind = if tag == Tag::CELL { Kind::Cell } else { Kind::Data };
        let captures = free.iter().map(|&variable| (variable, Role::default())).collect();
        let shape = self.shape(Identity::Data(template.clone(), types), tag, Meaning { kind, template, captures });
        Ok(if kind == Kind::Cell { Expr::new(Op::Build(shape), slots) } else { self.machine.build(shape, slots) })
    }

    fn shape(&mut self, identity: Identity, tag: Tag, meaning: Meaning) -> Shape {
        let tables = &mut self.program.tables;
        *tables.shapes.entry(identity).or_insert_with(|| {
            let shape = self.machine.shape(tag, meaning.captures.len());
            tables.meanings.insert(shape, meaning);
            shape
        })
    }
}
