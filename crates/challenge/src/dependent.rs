//! Programs of `lf` and `coc`: a term, after the assumptions and definitions that it uses.

use std::collections::HashSet;
use std::convert::Infallible;

use tapl::binding::{Sort, with_stack};
use tapl::dependent::internal::{Command, next_command};
use tapl::dependent::{Pts, Session, Term, TermForm};
use tapl::{Result, Tree};
use tapl_testkit::Tape;
use tapl_testkit::dependent::{Case, terms};

use crate::case::limits;
use crate::problem::quoted;

#[derive(Clone)]
pub(crate) struct Dependent {
    pts: Pts,
    /// It has the whole prelude, which the levels in `term` count.
    origin: Case,
    pub(crate) term: Term,
}

impl Dependent {
    pub(crate) fn draw(pts: Pts, is_faithful: bool, tape: &mut Tape) -> Self {
        let origin = terms(pts).read(tape);
        Self { pts, term: if is_faithful { origin.term() } else { origin.rival() }.clone(), origin }
    }

    /// The lines of the prelude that the term needs. Each starts with the name that it binds.
    pub(crate) fn prelude(&self) -> String {
        let words = |text: &str| text.split(|c: char| !c.is_alphanumeric()).map(String::from).collect::<Vec<_>>();
        let (mut used, mut lines) = (HashSet::new(), Vec::new());
        self.term.fold(|part, _| {
            if let TermForm::Global(_, name) = part.form() {
                used.insert(name.0.to_string());
            }
        });
        for line in self.origin.prelude().split_inclusive('\n').rev() {
            if words(line).first().is_some_and(|name| used.contains(name)) {
                used.extend(words(line));
                lines.push(line);
            }
        }
        lines.into_iter().rev().collect()
    }

    /// A session that has run those lines.
    pub(crate) fn session(&self) -> Session {
        let mut session = self.pts.session().with_limits(limits());
        session.run(&self.prelude());
        session
    }

    /// Those lines as JSON.
    pub(crate) fn context(&self) -> Result<Vec<String>> {
        let (mut session, mut entries) = (self.pts.session(), Vec::new());
        for line in self.prelude().lines() {
            let (name, key, term) = match next_command(&session, line, 0).map(|(command, _)| command).transpose()? {
                Some(Command::Assume(name, ty)) => (name, "type", ty),
                Some(Command::Define(name, term)) => (name, "term", term),
                _ => continue,
            };
            entries.push(format!(r#"{{"name":{},"{key}":{}}}"#, quoted(&name), Tree::of(&term)?));
            session.run(line);
        }
        Ok(entries)
    }

    pub(crate) fn shrink(&self, mut fails: impl FnMut(Self) -> bool) {
        let leaves: Vec<_> = ["a", "A"].iter().filter_map(|name| self.origin.session().parse(name).ok()).collect();
        let (mut best, mut tried) = (self.term.clone(), HashSet::new());
        loop {
            let mut offers = smaller(&best, &leaves);
            offers.sort_by_cached_key(Term::size);
            let mut fails =
                |term: &Term| tried.insert(term.clone()) && fails(Self { term: term.clone(), ..self.clone() });
            let Some(next) = offers.into_iter().find(&mut fails) else { return };
            best = next;
        }
    }
}

/// The term with one subterm replaced by a leaf, by one of its own subterms, or by what it reduces to.
fn smaller(term: &Term, leaves: &[Term]) -> Vec<Term> {
    let children = term.children::<TermForm>();
    let mut offers = if children.is_empty() { Vec::new() } else { [leaves, &inner(term, leaves)].concat() };
    offers.extend(contract(term).filter(|result| result.size() < term.size()));
    for (position, (child, _)) in children.iter().enumerate() {
        offers.extend(with_stack(|| smaller(child, leaves)).into_iter().map(|new| {
            let mut positions = 0..;
            let put = |old: &Term, _| {
                Ok::<_, Infallible>(if positions.next() == Some(position) { &new } else { old }.clone())
            };
            let Ok(whole) = term.map_children(put);
            whole
        }));
    }
    offers
}

/// The proper subterms, with a leaf for each variable that they leave behind.
fn inner(term: &Term, leaves: &[Term]) -> Vec<Term> {
    let mut terms = Vec::new();
    for (child, binders) in term.children::<TermForm>() {
        let parts = [vec![child.clone()], with_stack(|| inner(&child, leaves))].concat();
        for part in parts {
            match (binders.of(Sort::Term), part.unshift(Sort::Term)) {
                (0, _) => terms.push(part),
                (_, Some(free)) => terms.push(free),
                _ => terms.extend(leaves.iter().map(|leaf| part.instantiate(leaf))),
            }
        }
    }
    let mut seen = HashSet::new();
    terms.retain(|term| seen.insert(term.clone()));
    terms.truncate(200);
    terms
}

fn contract(term: &Term) -> Option<Term> {
    match term.form() {
        TermForm::Let(_, bound, body) => Some(body.instantiate(bound)),
        TermForm::App(function, argument) => match function.form() {
            TermForm::Bind(tapl::dependent::Binder::Lambda, _, _, body) => Some(body.instantiate(argument)),
            _ => None,
        },
        _ => None,
    }
}
