//! A generated program of any system: where it comes from, its text and its trees, and how it shrinks.

use tapl::dependent::Pts;
use tapl::{Calculus, Error, ErrorClass, Feature, Limit, Limits, Result, Session, System, Tree};
use tapl_testkit::{Generated, Generator, Program, Tape, dot, fj};

use crate::dependent::Dependent;
use crate::{linear, plain};

/// Ample for a generated program, and soon ends one that runs away.
pub(crate) fn limits() -> Limits {
    Limits::new().with(Limit::Fuel, 100_000).with(Limit::Checking, 2_000_000).with(Limit::PrintSize, 1 << 20)
}

pub(crate) fn session(calculus: Calculus) -> Session {
    Session::new(calculus).with_limits(limits())
}

/// Which generator a system has.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Layers(Box<Generator>),
    /// The generator of layers does not share a context out.
    Linear(Calculus),
    Fj,
    Dot,
    Dependent(Pts),
}

impl Origin {
    pub(crate) fn of(system: System) -> Result<Self> {
        let is = |name: &str| name.parse::<System>().is_ok_and(|it| it == system);
        let refusal =
            |why| Error::new(ErrorClass::Unsupported, format!("`{system}` has no generator of programs, for {why}"));
        let declares = |calculus: Calculus, name| calculus.notations().any(|it| it.name() == name);
        match system.calculus() {
            Some(it) if !it.has(Feature::Arithmetic) => Err(refusal("it has no booleans and numbers to build them on")),
            Some(it) if declares(it, "lin") && declares(it, "split") => Ok(Self::Linear(it)),
            Some(it) => Ok(Self::Layers(Box::new(Generator::new(it)))),
            None if is("fj") => Ok(Self::Fj),
            None if is("dot") => Ok(Self::Dot),
            None if is("lf") => Ok(Self::Dependent(Pts::LF)),
            None if is("coc") => Ok(Self::Dependent(Pts::COC)),
            None => Err(refusal("it has a syntax tree of its own")),
        }
    }

    /// A program that is built by the rules, or else one that is likely to be ill-typed.
    pub(crate) fn draw(&self, is_faithful: bool, tape: &mut Tape) -> Case {
        fn either<T: 'static>(first: bool, [one, other]: [Generated<T>; 2], tape: &mut Tape) -> T {
            if first { one } else { other }.read(tape)
        }
        match self {
            Self::Layers(it) => Case::Lambda(either(is_faithful, [it.programs(), it.ill_typed()], tape)),
            Self::Linear(it) => {
                Case::Lambda(either(is_faithful, [linear::programs(*it), linear::near_misses(*it)], tape))
            }
            Self::Fj => Case::Fj(either(is_faithful, [fj::programs(), fj::near_misses()], tape)),
            Self::Dot => Case::Dot(either(is_faithful, [dot::programs(), dot::near_misses()], tape)),
            Self::Dependent(pts) => Case::Dependent(Dependent::draw(*pts, is_faithful, tape)),
        }
    }
}

#[derive(Clone)]
pub(crate) enum Case {
    Lambda(Program),
    Fj(fj::Case),
    Dot(dot::Case),
    Dependent(Dependent),
}

/// The trees of a program.
pub(crate) struct Trees {
    /// The key and the JSON of the list of what comes before the term.
    pub(crate) declarations: Option<(&'static str, Vec<String>)>,
    pub(crate) term: Tree,
    /// As JSON, if the program has one.
    pub(crate) ty: Option<String>,
}

impl Case {
    pub(crate) fn size(&self) -> u64 {
        match self {
            Self::Lambda(it) => it.term().size(),
            Self::Fj(it) => {
                let methods = it.program().classes().iter().flat_map(|class| class.methods());
                it.program().term().size() + methods.map(|method| method.body().size()).sum::<u64>()
            }
            Self::Dot(it) => it.term().size(),
            Self::Dependent(it) => it.term.size(),
        }
    }

    /// Its text, with names that any parser reads, if it can have them.
    pub(crate) fn text(&self, system: System) -> Option<String> {
        Some(match self {
            Self::Lambda(it) => format!("{};\n", plain::term(it.term(), system)?),
            Self::Fj(it) => format!("{}\n", plain::java(it.program(), system)?),
            Self::Dot(it) => format!("{};\n", plain::term(it.term(), system)?),
            Self::Dependent(it) => format!("{}{};\n", it.prelude(), plain::term(&it.term, system)?),
        })
    }

    /// The trees of that text.
    pub(crate) fn trees(&self, text: &str) -> Result<Trees> {
        fn json(ty: Result<impl tapl::Syntax>) -> Result<Option<String>> {
            ty.ok().map(|ty| Ok(Tree::of(&ty)?.to_string())).transpose()
        }
        let last = text.lines().next_back().unwrap_or_default();
        let (declarations, term, ty) = match self {
            Self::Lambda(it) => {
                let (session, is_typed) = (session(it.calculus()), it.calculus().has(Feature::Types));
                let term = session.parse(last)?;
                (None, Tree::of(&term)?, json(session.typecheck(&term))?.filter(|_| is_typed))
            }
            Self::Fj(_) => {
                let program = tapl::fj::parse(text)?;
                let classes = program.classes().iter().map(|class| Ok(Tree::of(class)?.to_string()));
                let ty = tapl::fj::typecheck(&program).ok().map(|class| crate::problem::quoted(&class));
                (Some(("classes", classes.collect::<Result<_>>()?)), Tree::of(program.term())?, ty)
            }
            Self::Dot(_) => {
                let term = tapl::dot::parse(last)?;
                (None, Tree::of(&term)?, json(tapl::dot::typecheck(&term))?)
            }
            Self::Dependent(it) => {
                let session = it.session();
                let term = session.parse(last)?;
                (Some(("context", it.context()?)), Tree::of(&term)?, json(session.typecheck(&term))?)
            }
        };
        Ok(Trees { declarations, term, ty })
    }

    /// Offers smaller programs, and goes on from each of which `fails` holds.
    pub(crate) fn shrink(&self, mut fails: impl FnMut(Self) -> bool) {
        match self {
            Self::Lambda(it) => drop(it.shrink(|smaller| fails(Self::Lambda(smaller.clone())))),
            Self::Fj(it) => drop(it.shrink(|smaller| fails(Self::Fj(smaller.clone())))),
            Self::Dot(it) => drop(it.shrink(|smaller| fails(Self::Dot(smaller.clone())))),
            Self::Dependent(it) => it.shrink(|smaller| fails(Self::Dependent(smaller))),
        }
    }
}
