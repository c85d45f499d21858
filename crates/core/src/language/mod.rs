//! One session for every language, whatever its tree.
//!
//! A [`Language`] says how to read a command, and how to check, step and print a term. A [`Session`] over it has
//! limits, modes, traces and derivations, and is an [`Interpreter`](crate::Interpreter), which is what the command
//! line, the REPL and the renderers run. The example `own_tree` is a whole language.

mod check;
mod faces;
mod page;
mod run;
mod session;

use std::ops::Range;

pub use self::check::Check;
#[doc(hidden)]
pub use self::check::last_derivation;
pub use self::page::{Page, Style};
pub use self::run::Run;
pub use self::session::{Checked, Session, Steps};
use crate::binding::{Form, Node};
use crate::{Budget, Ending, Limits, Name, Outcome, Result, Step};

type Term<L> = Node<<L as Language>::Form>;

/// Which of a command's answers a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Aspect {
    /// Its [value](crate::Report::value).
    Value,
    /// Its [type](crate::Report::ty).
    Type,
    /// Its [kind](crate::Report::kind).
    Kind,
}

/// A language, with what its commands have defined so far. A session clones it often, so that should be cheap.
///
/// Its methods may give any [`Error`](crate::Error), and one that fails should leave the definitions as they were.
pub trait Language: Clone + Send {
    /// The form of its terms.
    type Form: Form;
    /// Its types.
    type Type;
    /// What a run by steps keeps beside its term, such as a store. Often `()`.
    type State: Clone + Default;

    /// Reads the first command at or after `offset`, if there is one, and carries it out in [`Run::command`].
    fn run_next(run: &mut Run<'_, Self>, source: &str, offset: usize);

    /// The type of a closed term. The checker may annotate the term, and it is then that term that runs.
    fn type_of(&mut self, term: &mut Node<Self::Form>, check: &mut Check<'_>) -> Result<Self::Type>;

    /// One step, or `None` if no rule applies. The session counts the steps.
    fn step(
        &mut self,
        term: &Node<Self::Form>,
        state: &mut Self::State,
        limits: &Limits,
    ) -> Result<Option<Step<Self::Form>>>;

    /// Writes a term.
    fn print(&self, term: &Node<Self::Form>, page: &mut Page<'_>) -> Result<()>;

    /// Writes a type.
    fn print_type(&self, ty: &Self::Type, page: &mut Page<'_>) -> Result<()>;

    /// The names that are defined, to complete a word with. By default there are none.
    fn names(&self) -> Vec<Name> {
        Vec::new()
    }

    /// Whether another text means the same as an answer that was just reported. By default none does.
    fn agrees(&self, _aspect: Aspect, _ours: &str, _theirs: &str, _limits: &Limits) -> Result<bool> {
        Ok(false)
    }

    /// Takes the remaining steps, all within one budget. By default, the term that they end on counts as a value.
    fn finish(
        &mut self,
        term: &Node<Self::Form>,
        mut state: Self::State,
        limits: &Limits,
    ) -> Result<Outcome<Self::Form>> {
        let (mut term, mut budget) = (term.clone(), Budget::stepping(limits));
        while let Some(step) = Budget::bounded(&mut budget, |it| it, |_| self.step(&term, &mut state, limits))? {
            budget.step()?;
            term = step.after().clone();
        }
        Ok(Outcome::new(term, Ending::Value))
    }

    /// Evaluates a term to where its steps end. By default it takes them; a language may know a faster way.
    fn eval(&mut self, term: &Node<Self::Form>, limits: &Limits) -> Result<Outcome<Self::Form>> {
        self.finish(term, Self::State::default(), limits)
    }

    /// The text of the term that takes a step, and the bytes of it that are the redex.
    /// By default, [`print`](Self::print) shows where that is through [`Page::node`].
    fn print_redex(&self, step: &Step<Self::Form>, style: &Style) -> Result<(String, Range<usize>)> {
        let (term, redex) = crate::outcome::isolate(step);
        style.mark(Some(redex.address()), |page| self.print(&term, page))
    }

    /// The text of each location of the store, and of its contents, for a trace. By default there are none.
    fn print_store(&self, _state: &Self::State, _style: &Style) -> Result<Vec<(String, String)>> {
        Ok(Vec::new())
    }
}
