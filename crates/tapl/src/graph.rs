//! The graph of all the β-reductions of a term.

use std::collections::HashMap;
use std::ops::ControlFlow;

use tapl_core::{Interpreter, Limit, Options, Report, Result, Term, Warning};
use tapl_session::Session;
use tapl_syntax::internal::{Command, Reader};

/// The terms that an untyped term reduces to, with α-equal ones merged, and the steps between them.
///
/// ```
/// use tapl::{Graph, untyped};
///
/// let term = untyped::parse("(λx. x) ((λy. y) 0)")?;
/// let graph = Graph::explore(&untyped::session(), &term, 100)?;
/// assert_eq!(graph.terms().len(), 3);
/// assert_eq!(graph.normal_form(), Some(2));
/// # Ok::<(), tapl::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Graph<T = Term> {
    terms: Vec<T>,
    /// For each term, in step with `terms`.
    steps: Vec<Steps>,
}

#[derive(Clone, Debug, Default)]
struct Steps {
    kept: Vec<(usize, Vec<&'static str>)>,
    /// Whether some lead to terms that the graph has no room for.
    cut: bool,
}

impl Graph {
    /// Follows every redex, breadth first, and keeps at most `most` terms. The session gives the definitions and the limits.
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn explore(session: &Session, term: &Term, most: usize) -> Result<Self> {
        let mut budget = tapl_core::internal::Budget::stepping(session.limits());
        let mut graph = Self { terms: vec![term.clone()], steps: Vec::new() };
        let mut numbers = HashMap::from([(term.clone(), 0)]);
        while let Some(term) = graph.terms.get(graph.steps.len()) {
            let mut steps = Steps::default();
            for step in tapl_untyped::reductions(session, term)? {
                budget.step()?;
                if graph.terms.len() < most && !numbers.contains_key(step.after()) {
                    numbers.insert(step.after().clone(), graph.terms.len());
                    graph.terms.push(step.after().clone());
                }
                match numbers.get(step.after()) {
                    Some(target) => steps.kept.push((*target, step.rules().to_vec())),
                    None => steps.cut = true,
                }
            }
            graph.steps.push(steps);
        }
        Ok(graph)
    }
}

impl<T> Graph<T> {
    /// The terms. The first is the one that the others come from.
    pub fn terms(&self) -> &[T] {
        &self.terms
    }

    /// The steps of the term with this index: the index of each result, with the rules from the outside in.
    pub fn steps(&self, from: usize) -> impl Iterator<Item = (usize, &[&'static str])> {
        self.steps.get(from).into_iter().flat_map(|steps| &steps.kept).map(|(to, rules)| (*to, &rules[..]))
    }

    /// Whether the term with this index also steps to terms that the graph has no room for.
    pub fn is_cut(&self, index: usize) -> bool {
        self.steps.get(index).is_some_and(|steps| steps.cut)
    }

    /// The index of the term that takes no step, if the graph has it.
    pub fn normal_form(&self) -> Option<usize> {
        self.steps.iter().position(|steps| steps.kept.is_empty() && !steps.cut)
    }

    /// The same graph with each term mapped, to its text for instance.
    ///
    /// # Errors
    /// The first error of `map`.
    pub fn try_map<U, E>(&self, map: impl FnMut(&T) -> Result<U, E>) -> Result<Graph<U>, E> {
        Ok(Graph { terms: self.terms.iter().map(map).collect::<Result<_, E>>()?, steps: self.steps.clone() })
    }
}

/// Runs the next command as [`Interpreter::run_next`] does, but gives a term's graph in place of evaluating it.
pub(crate) fn run_next(
    session: &mut Session,
    most: usize,
    (text, offset): (&str, &mut usize),
    options: &Options,
) -> (Vec<Report>, Option<Graph<String>>) {
    let parsed = Reader::new(session.calculus(), session.context(), session.limits()).command(text, *offset);
    let Some(tapl_syntax::internal::Parsed { command: Ok(Command::Eval(term)), span, warnings, .. }) = parsed else {
        return (session.run_next(text, offset, options, &mut |_| ControlFlow::Continue(())), None);
    };
    let mut report = Report::default();
    (report.span, report.warnings, *offset) = (span, warnings, span.end());
    let (mut printer, mut written) = (session.printer().unicode(options.unicode), 0);
    let print = |term: &Term| {
        let text = printer.print(term)?;
        written += text.len() as u64;
        session.limits().allow(Limit::PrintSize, written).map(|()| text)
    };
    let graph = Graph::explore(session, &term, most).and_then(|graph| graph.try_map(print));
    match &graph {
        Ok(graph) => {
            report.value = graph.normal_form().map(|index| graph.terms[index].clone());
            if graph.steps.iter().any(|steps| steps.cut) {
                let message = format!("the graph stops at its limit of {most} terms; raise it with `--max-terms`");
                report.warnings.push(Warning::new(message, span));
            } else if report.value.is_none() {
                report.warnings.push(Warning::new("the term has no normal form", span));
            }
        }
        Err(error) => report.error = Some(error.clone().at(span)),
    }
    (vec![report], graph.ok())
}
