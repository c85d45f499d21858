//! Evaluation on the machine. An object's shape is its class, and its slots are its fields.
//!
//! Methods, fields and casts are looked up in the class table when the run first meets each with each class.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use tapl_core::binding::with_stack;
use tapl_core::internal::Budget;
use tapl_core::{Limit, Limits, Name, Result, Span};
use tapl_machine::internal::{End, Expr, Key, Language, Machine, Op, Shape, Site, Tag, Value};

use crate::eval::failed_cast;
use crate::{ClassTable, Term, TermForm, is_value};

/// The term that the small steps end on. `term` need not have been checked: if it gets stuck, they take over.
pub(crate) fn eval(table: &ClassTable, term: &Term, limits: &Limits) -> Result<Term> {
    if is_value(term) {
        return Ok(term.clone());
    }
    let (mut machine, mut classes) = (Machine::new(limits), Classes::new(table));
    let program = classes.lower(&mut machine, term, Scope { this: None, arity: 0 })?;
    match machine.run(&mut classes, &program)? {
        End::Value(value) => classes.read(&machine, value),
        End::Failed(site, object) if site != Site::NONE => {
            let (target, span) = &classes.casts[site.0 as usize];
            Err(failed_cast(&classes.classes[&object.shape()].0, target).at(*span))
        }
        _ => crate::eval::run(table, term, &mut Budget::stepping(limits)),
    }
}

/// What a key asks of a class.
#[derive(PartialEq, Eq, Hash)]
enum Question {
    Field(Name),
    /// A method, with so many arguments.
    Method(Name, usize),
    /// Whether it is a subclass of this one: position 0 if so, and otherwise 1.
    Subclass(Name),
}

/// Where a term stands: in a method of which shape and arity, if in any.
#[derive(Clone, Copy)]
struct Scope {
    this: Option<Shape>,
    arity: usize,
}

/// The shapes, keys and sites of one run.
struct Classes<'a> {
    table: &'a ClassTable,
    /// A class with a number of fields, which an unchecked term may get wrong.
    shapes: FxHashMap<(Name, usize), Shape>,
    classes: FxHashMap<Shape, (Name, usize)>,
    questions: IndexSet<Question>,
    casts: Vec<(Name, Option<Span>)>,
    /// The values in the method that is being lowered, by address, so that a shared one is built once.
    built: FxHashMap<usize, Value>,
}

impl<'a> Classes<'a> {
    fn new(table: &'a ClassTable) -> Self {
        let (shapes, classes, built) = Default::default();
        Self { table, shapes, classes, questions: IndexSet::new(), casts: Vec::new(), built }
    }

    fn key(&mut self, question: Question) -> Key {
        Key(self.questions.insert_full(question).0 as u32)
    }

    fn field(&self, shape: Shape, field: &Name) -> Option<usize> {
        let (class, count) = self.classes.get(&shape)?;
        (self.table.fields(class).ok()?.len() == *count).then_some(self.table.field(field, class)?.0)
    }

    fn lower(&mut self, machine: &mut Machine, term: &Term, scope: Scope) -> Result<Expr> {
        if let Some(&value) = self.built.get(&term.address()) {
            return Ok(Expr::constant(value));
        }
        machine.charge(1)?;
        let children = term.children::<TermForm>();
        let operands = children.iter().map(|(child, _)| with_stack(|| self.lower(machine, child, scope)));
        let mut operands = operands.collect::<Result<Vec<_>>>()?;
        Ok(match term.form() {
            TermForm::Var(index) => {
                scope.this.and(scope.arity.checked_sub(*index)).map_or_else(Expr::stuck, Expr::local)
            }
            TermForm::Field(subject, field) => {
                let this = scope.this.filter(|_| *subject.form() == TermForm::Var(scope.arity));
                match this.and_then(|this| self.field(this, field)) {
                    Some(slot) => Expr::new(Op::Slot(slot as u32), operands),
                    None => Expr::new(Op::Select(self.key(Question::Field(field.clone()))), operands),
                }
            }
            TermForm::Invoke(_, method, arguments) => {
                Expr::new(Op::Send(self.key(Question::Method(method.clone(), arguments.len()))), operands)
            }
            TermForm::New(class, fields) => {
                let shape = *self.shapes.entry((class.clone(), fields.len())).or_insert_with_key(|class| {
                    let shape = machine.shape(Tag::NONE, fields.len());
                    self.classes.insert(shape, class.clone());
                    shape
                });
                let object = machine.build(shape, operands);
                self.built.extend(object.as_constant().map(|value| (term.address(), value)));
                object
            }
            TermForm::Cast(class, _) => {
                let (object, site) = (|| Expr::local(scope.arity + 1), Site(self.casts.len() as u32));
                self.casts.push((class.clone(), term.span()));
                let arms = [object(), object(), Expr::new(Op::Fail(site), [object()])];
                operands.push(Expr::new(Op::Switch(self.key(Question::Subclass(class.clone()))), arms));
                Expr::new(Op::Let, operands)
            }
        })
    }

    /// The term for a value, with the same sharing.
    fn read(&self, machine: &Machine, result: Value) -> Result<Term> {
        let mut budget = Budget::stepping(&machine.limits().clone().with(Limit::Fuel, u64::MAX));
        let (mut pending, mut done) = (vec![result], FxHashMap::<Value, Term>::default());
        while let Some(value) = pending.pop() {
            let fields = machine.slots(value);
            if fields.iter().any(|field| !done.contains_key(field)) {
                pending.push(value);
                pending.extend(fields.iter().filter(|field| !done.contains_key(field)));
            } else if !done.contains_key(&value) {
                let fields = fields.iter().map(|field| done[field].clone()).collect();
                done.insert(value, TermForm::New(self.classes[&value.shape()].0.clone(), fields).into());
                budget.step()?;
            }
        }
        Ok(done[&result].clone())
    }
}

impl Language for Classes<'_> {
    fn method(&mut self, machine: &mut Machine, shape: Shape, key: Key) -> Result<Option<(usize, Expr)>> {
        let Question::Method(name, arity) = &self.questions[key.0 as usize] else { return Ok(None) };
        let (table, arity) = (self.table, *arity);
        let method = table.method(name, &self.classes[&shape].0).filter(|method| method.parameters().len() == arity);
        let Some(method) = method else { return Ok(None) };
        // The machine has run since those were built, and may have moved them.
        self.built = FxHashMap::default();
        Ok(Some((arity, self.lower(machine, method.body(), Scope { this: Some(shape), arity })?)))
    }

    fn position(&mut self, shape: Shape, key: Key) -> Option<usize> {
        match &self.questions[key.0 as usize] {
            Question::Field(field) => self.field(shape, field),
            Question::Subclass(target) => {
                self.table.subtype(&self.classes[&shape].0, target).ok().map(|fits| usize::from(!fits))
            }
            Question::Method(..) => None,
        }
    }
}
