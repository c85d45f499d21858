//! The pure part of Fω in the calculus of constructions, where `->`, `All` and `=>` are all `Pi` (TAPL 30.5).

use std::collections::HashMap;

use tapl_core::binding::{Sort, with_stack};
use tapl_core::internal::{Budget, Names};
use tapl_core::{
    Bound, Context, Hint, Kind, KindForm, Limits, Name, PatternForm, Result, Term, TermForm, Type, TypeForm,
};
use tapl_dependent::{Binder, Printer, Term as Out, TermForm as Form};
use tapl_syntax::internal::Command;

use crate::Target;

/// A variable of the source's top level.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Global {
    Term(usize),
    Type(usize),
    Base(Name),
    /// By the address of its node, which the source's context keeps alive.
    Abbreviation(usize),
}

/// The output's top level, in which each name is used once.
#[derive(Debug)]
pub(crate) struct Coc {
    names: Names,
    globals: HashMap<Global, Out>,
    /// The base types that have been met, which the output assumes first.
    pub(crate) bases: Vec<Name>,
}

/// The text of a command, and the abbreviation that it makes, by its two names.
pub(crate) type Translated = (String, Option<(Name, Out)>);

impl Coc {
    pub(crate) fn new() -> Self {
        let mut names = Names::default();
        ["Pi", "Sigma", "Prop"].iter().for_each(|word| names.reserve(word));
        Self { names, globals: HashMap::new(), bases: Vec::new() }
    }

    fn fresh(&mut self, hint: &Name) -> Out {
        // These start a name in the source, and a binder in the output.
        self.names.bind(Sort::Term, &if hint.starts_with(['Π', 'Σ']) { "X".into() } else { hint.clone() });
        Form::Global(self.names.mark(), Hint(self.names.variable(Sort::Term, 0).into())).into()
    }

    fn name(&mut self, global: Global, hint: &Name) -> Out {
        let named = self.fresh(hint);
        self.globals.insert(global, named.clone());
        named
    }

    /// Notes an abbreviation, once the source's session has made it.
    pub(crate) fn abbreviate(&mut self, context: &Context, (name, named): (Name, Out)) {
        self.globals.extend(context.ty(&name).map(|node| (Global::Abbreviation(node.address()), named)));
    }

    pub(crate) fn command(
        &mut self,
        command: Command,
        context: &Context,
        limits: &Limits,
        printer: &Printer<'_>,
    ) -> Result<Option<Translated>> {
        let (term, ty) = (Global::Term(context.definitions().len()), Global::Type(context.declarations().len()));
        let mut it = Pure { top: self, budget: Budget::checking(limits), places: Default::default(), depth: 0 };
        let text = |tree: Result<Out>| printer.print(&tree?);
        let (rest, start) = match command {
            Command::Eval(t) => (text(it.term(&t))?, String::new()),
            Command::Define(x, t) => (text(it.term(&t))?, format!("{} = ", self.name(term, &x))),
            Command::Assume(x, Some(a)) => (text(it.ty(&a))?, format!("{} : ", self.name(term, &x))),
            Command::Declare(x, bound) => (text(it.bound(&bound))?, format!("{} : ", self.name(ty, &x))),
            Command::TypeOf(t) => (text(it.term(&t))?, ":type ".into()),
            Command::KindOf(a) => (text(it.ty(&a))?, ":type ".into()),
            Command::Equivalent(a, b) => (format!("{} == {}", text(it.ty(&a))?, text(it.ty(&b))?), ":equiv ".into()),
            Command::Abbreviate(x, a) => {
                let (rest, named) = (text(it.ty(&a))?, self.fresh(&x));
                return Ok(Some((format!("{named} = {rest}"), Some((x, named)))));
            }
            Command::Import(_) => return Ok(None),
            _ => return Err(Target::Coc.refuse("this command")),
        };
        Ok(Some((start + &rest, None)))
    }
}

struct Pure<'a> {
    top: &'a mut Coc,
    budget: Budget,
    /// The source counts the binders of terms and of types apart. For each, its place among those of the output.
    places: [Vec<usize>; 2],
    depth: usize,
}

impl Pure<'_> {
    fn term(&mut self, term: &Term) -> Result<Out> {
        let out = self.node(|it| match term.form() {
            TermForm::Var(index) => it.variable(Sort::Term, *index),
            TermForm::Global(level, _) => it.global(&Global::Term(*level)),
            TermForm::Abs(x, Some(a), t) => {
                Ok(Form::Bind(Binder::Lambda, x.clone(), it.ty(a)?, it.under(Some(Sort::Term), |it| it.term(t))?))
            }
            TermForm::TAbs(x, bound, t) => Ok(Form::Bind(
                Binder::Lambda,
                x.clone(),
                it.bound(bound)?,
                it.under(Some(Sort::Type), |it| it.term(t))?,
            )),
            TermForm::App(f, t) => Ok(Form::App(it.term(f)?, it.term(t)?)),
            TermForm::TApp(f, a) => Ok(Form::App(it.term(f)?, it.ty(a)?)),
            TermForm::Ascribe(t, a) => Ok(Form::Ascribe(it.term(t)?, it.ty(a)?)),
            TermForm::Let(pattern, s, t) => match pattern.form() {
                PatternForm::Var(x) => {
                    Ok(Form::Let(x.clone(), it.term(s)?, it.under(Some(Sort::Term), |it| it.term(t))?))
                }
                _ => Err(impure("a pattern")),
            },
            _ => Err(impure("this term")),
        });
        out.map_err(|error| error.at(term.span()))
    }

    fn ty(&mut self, ty: &Type) -> Result<Out> {
        if let Some(named) = self.top.globals.get(&Global::Abbreviation(ty.address())) {
            return Ok(named.clone());
        }
        let out = self.node(|it| match ty.form() {
            TypeForm::Var(index) => it.variable(Sort::Type, *index),
            TypeForm::Global(level, _) => it.global(&Global::Type(*level)),
            TypeForm::Base(name) => it.global(&Global::Base(name.clone())).or_else(|_| {
                let named = it.top.name(Global::Base(name.clone()), name);
                it.top.bases.push(named.to_string().into());
                Ok(named.form().clone())
            }),
            TypeForm::Arrow(a, b) => Ok(Form::Bind(Binder::Pi, "_".into(), it.ty(a)?, it.under(None, |it| it.ty(b))?)),
            TypeForm::All(x, bound, a) => {
                Ok(Form::Bind(Binder::Pi, x.clone(), it.bound(bound)?, it.under(Some(Sort::Type), |it| it.ty(a))?))
            }
            TypeForm::Abs(x, kind, a) => {
                Ok(Form::Bind(Binder::Lambda, x.clone(), it.kind(kind)?, it.under(Some(Sort::Type), |it| it.ty(a))?))
            }
            TypeForm::App(f, a) => Ok(Form::App(it.ty(f)?, it.ty(a)?)),
            _ => Err(impure("this type")),
        });
        out.map_err(|error| error.at(ty.span()))
    }

    fn bound(&mut self, bound: &Bound) -> Result<Out> {
        if let Bound::Kind(kind) = bound { self.kind(kind) } else { Err(impure("a bound")) }
    }

    fn kind(&mut self, kind: &Kind) -> Result<Out> {
        self.node(|it| match kind.form() {
            KindForm::Arrow(from, to) => Ok(Form::Bind(Binder::Pi, "_".into(), it.kind(from)?, it.kind(to)?)),
            _ => Ok(Form::Sort(tapl_dependent::Sort::STAR)),
        })
    }

    fn node(&mut self, build: impl FnOnce(&mut Self) -> Result<Form>) -> Result<Out> {
        self.budget.enter()?;
        let form = with_stack(|| build(self));
        self.budget.leave();
        form.map(Out::new)
    }

    /// Goes under a binder of the output, which stands for one of this sort or for none.
    fn under(&mut self, sort: Option<Sort>, body: impl FnOnce(&mut Self) -> Result<Out>) -> Result<Out> {
        sort.inspect(|sort| self.places[*sort as usize].push(self.depth));
        self.depth += 1;
        let body = body(self);
        self.depth -= 1;
        sort.and_then(|sort| self.places[sort as usize].pop());
        body
    }

    fn variable(&self, sort: Sort, index: usize) -> Result<Form> {
        let place = self.places[sort as usize].iter().rev().nth(index).ok_or_else(|| impure("a free variable"))?;
        Ok(Form::Var(self.depth - 1 - place))
    }

    fn global(&self, global: &Global) -> Result<Form> {
        self.top.globals.get(global).map(|named| named.form().clone()).ok_or_else(|| impure("this name"))
    }
}

fn impure(what: &str) -> tapl_core::Error {
    Target::Coc.refuse(what).with_note("it takes only functions, `let`, ascription, universals and operators")
}
