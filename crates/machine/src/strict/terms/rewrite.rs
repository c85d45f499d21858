//! Terms that a layer rewrites by the outermost form of a value. The layer is asked once for each shape.

use std::convert::Infallible;

use rustc_hash::FxHashMap;
use tapl_core::binding::{Binders, Sort, with_stack};
use tapl_core::{Lowering, Result, Span, Term, TermForm, Type};

use super::Program;
use super::arguments::Given;
use super::lower::Lowerer;
use super::scope::{Role, Scope, fixed_body};
use super::shapes::{Kind, Meaning, Question};
use crate::strict::{Expr, Key, Machine, Op, Shape, Site};

type Rule = fn(&Term) -> Option<Term>;

/// A rewriting may make new types, and so new shapes and rewritings. Each is made once, so that a loop comes to old ones.
#[derive(Default)]
pub(super) struct Rewritings {
    /// Each term with a variable for its operand, its rule and its site.
    all: Vec<(Term, Rule, Site)>,
    /// Their numbers, by the term, its span and the addresses of its types.
    numbers: FxHashMap<(Term, Option<Span>, Vec<usize>), usize>,
    /// The one node for each type, span and addresses of its parts.
    types: FxHashMap<(Type, Option<Span>, Vec<usize>), Type>,
    /// That node for each address, with the type that keeps the address.
    met: FxHashMap<usize, (Type, Type)>,
}

impl Rewritings {
    /// The same term, in which types that are alike even in their spans are one node. Gives their addresses too.
    fn interned(&mut self, term: &Term) -> (Term, Vec<usize>) {
        let mut addresses = Vec::new();
        let term = term.rewrite(|ty: &Type, _| Some(self.ty(ty)).inspect(|ty| addresses.push(ty.address())));
        (term, addresses)
    }

    fn ty(&mut self, ty: &Type) -> Type {
        if let Some((_, known)) = self.met.get(&ty.address()) {
            return known.clone();
        }
        let mut parts = Vec::new();
        let Ok(node) = ty.map_children(|part: &Type, _| {
            Ok::<_, Infallible>(with_stack(|| self.ty(part))).inspect(|part| parts.push(part.address()))
        });
        let node = self.types.entry((node.clone(), node.span(), parts)).or_insert(node).clone();
        self.met.insert(ty.address(), (ty.clone(), node.clone()));
        node
    }
}

impl Lowerer<'_, '_> {
    /// Sends the rewriting of a term to the value of its operand.
    pub(super) fn rewriting(&mut self, operand: &Term, term: &Term, rule: Rule) -> Result<Expr> {
        if term.reach() != Binders::TERM {
            return Ok(Expr::stuck());
        }
        let ((template, types), site) = (self.program.rewritings.interned(term), self.site(term));
        let Rewritings { all, numbers, .. } = &mut self.program.rewritings;
        let number = *numbers.entry((template.clone(), term.span(), types)).or_insert_with(|| {
            all.push((template, rule, site));
            all.len() - 1
        });
        let key = self.program.tables.key(Question::Rewrite(number));
        self.op(Op::Send(key), [operand])
    }

    /// Lowers what a layer has made for this method, applied to arguments.
    fn made(&mut self, term: &Term, given: &[Given]) -> Result<Expr> {
        let before = self.program.rewritings.met.len();
        let (term, _) = self.program.rewritings.interned(term);
        self.machine.charge(self.program.rewritings.met.len() - before)?;
        self.program.lowerings.push(Lowering::Term(term.clone()));
        self.applied(&term, given)
    }
}

/// The method of any value for a rewriting, or that of data for a call.
pub(super) fn answer(
    program: &mut Program<'_>,
    machine: &mut Machine,
    shape: Shape,
    Meaning { kind, template, captures }: Meaning,
    key: Key,
) -> Result<Option<(usize, Expr)>> {
    let question = program.tables.question(key).clone();
    let (arity, given) = match &question {
        Question::Apply(call) => (call.arity(), call.given()),
        Question::Rewrite(_) => (0, Vec::new()),
        _ => return Ok(None),
    };
    let is_data = kind == Kind::Data && !matches!(template.form(), TermForm::Object(..));
    let mut lowerer = Lowerer::new(program, machine, Scope::new(captures, arity));
    let body = match (question, given.split_first()) {
        _ if kind == Kind::Deferred => {
            let operands = [lowerer.term(&template)?].into_iter().chain((1..=arity).map(Expr::local));
            Expr::new(Op::Send(key), operands.collect::<Vec<_>>())
        }
        (Question::Rewrite(number), _) => {
            let (term, rule, site) = lowerer.program.rewritings.all[number].clone();
            let rewritten = |outline: &Term| rule(&term.instantiate(outline));
            let outside = lowerer.scope.extent();
            lowerer.scope.bind(Sort::Term, 0, Role::default());
            let result = if is_data { None } else { rewritten(&Term::var(0)) }.or_else(|| {
                lowerer.scope.restore(outside);
                let Some(body) = fixed_body(&template).filter(|_| kind == Kind::Fixed) else {
                    return (is_data || kind == Kind::Function).then(|| rewritten(&template))?;
                };
                lowerer.scope.bind(Sort::Term, 0, Role::of_fixed(body, shape));
                rewritten(body)
            });
            match result {
                Some(result) => lowerer.made(&result, &[])?,
                None => Expr::new(Op::Fail(site), [Expr::local(0)]),
            }
        }
        (_, Some((first, rest))) if is_data && first.sort() == Sort::Term => {
            match lowerer.program.lowering(&Term::app(template.shift(Sort::Term, 1), Term::var(0))) {
                Some(Lowering::Term(result)) => lowerer.binding(first, |this| this.made(&result, rest))?,
                _ => return Ok(None),
            }
        }
        _ => return Ok(None),
    };
    Ok(Some((arity, body)))
}
