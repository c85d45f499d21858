//! Random terms for each corner of the λ-cube, and the laws that they obey.
//!
//! ```
//! use tapl_dependent::Pts;
//! use tapl_testkit::Runner;
//! use tapl_testkit::dependent::{self, laws};
//!
//! Runner::exactly(5).check(&dependent::terms(Pts::LF), |case| laws::preservation(&laws::Library, case));
//! ```

pub mod laws;
mod normal;
mod terms;

use std::fmt;
use std::sync::{Arc, LazyLock};

use tapl_dependent::{Binder, Pts, Session, Side, Sort, Term, TermForm};

use self::normal::Entry;
use self::terms::Builder;
use crate::{Generated, Tape};

/// What the terms may use: each name with the index of its corner, its type, and its value if it has one.
/// A member of a type, or of each type of a family, has its name in lower case.
const PRELUDE: &[(&str, usize, &str, &str)] = &[
    ("A", 0, "*", ""),
    ("a", 0, "A", ""),
    ("B", 0, "*", ""),
    ("b", 0, "B", ""),
    ("f", 0, "A -> A", ""),
    ("g", 0, "A -> A -> A", ""),
    ("Same", 0, "*", "A"),
    ("Endo", 0, "*", "A -> A"),
    ("twice", 0, "Endo -> Endo", "lambda (h:Endo) (x:A). h (h x)"),
    ("first", 0, "A -> A -> A", "lambda (x y:A). x"),
    ("P", 4, "A -> *", ""),
    ("p", 4, "Pi x:A. P x", ""),
    ("R", 4, "Pi x:A. P x -> *", ""),
    ("r", 4, "Pi (x:A) (y:P x). R x y", ""),
    ("any", 1, "Pi X:*. X", ""),
    ("id", 1, "Pi X:*. X -> X", "lambda (X:*) (x:X). x"),
    ("F", 2, "* -> *", ""),
    ("Both", 2, "* -> * -> *", "lambda (X Y:*). Sigma x:X. Y"),
    ("Eq", 7, "Pi X:*. X -> X -> *", "lambda (X:*) (x y:X). Pi Q:X -> *. Q x -> Q y"),
];

/// The part of [`PRELUDE`] that a corner has.
#[derive(Debug)]
struct Prelude {
    pts: Pts,
    text: String,
    session: Session,
    globals: Vec<(Term, Entry)>,
}

static PRELUDES: [LazyLock<Arc<Prelude>>; 8] = [
    LazyLock::new(|| Prelude::of(0)),
    LazyLock::new(|| Prelude::of(1)),
    LazyLock::new(|| Prelude::of(2)),
    LazyLock::new(|| Prelude::of(3)),
    LazyLock::new(|| Prelude::of(4)),
    LazyLock::new(|| Prelude::of(5)),
    LazyLock::new(|| Prelude::of(6)),
    LazyLock::new(|| Prelude::of(7)),
];

impl Prelude {
    fn of(corner: usize) -> Arc<Self> {
        let pts = Pts::CUBE[corner];
        let mut prelude = Self { pts, text: String::new(), session: pts.session(), globals: Vec::new() };
        for (name, _, ty, value) in PRELUDE.iter().filter(|(_, needs, ..)| needs & corner == *needs) {
            let read = |session: &Session, text| session.parse(text).expect("the prelude is well-formed");
            let entry = Entry {
                ty: read(&prelude.session, ty),
                value: (!value.is_empty()).then(|| read(&prelude.session, value)),
            };
            let command = format!("{name} : {ty}{}{value};\n", if value.is_empty() { "" } else { " = " });
            prelude.session.run(&command);
            prelude.text += &command;
            prelude.globals.push((read(&prelude.session, name), entry));
        }
        Arc::new(prelude)
    }
}

/// A generated term, type or kind. `Debug` shows a file that `tapl run` reads, so that is what a failing test prints.
#[derive(Clone)]
pub struct Case {
    prelude: Arc<Prelude>,
    term: Term,
    ty: Term,
    rival: Term,
}

impl Case {
    /// The commands that assume and define the names that it may use.
    pub fn prelude(&self) -> &str {
        &self.prelude.text
    }

    /// A session that has run those commands.
    pub fn session(&self) -> &Session {
        &self.prelude.session
    }

    /// The term.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// The type that it was built for, in normal form.
    pub fn ty(&self) -> &Term {
        &self.ty
    }

    /// A term to compare it with: one that is convertible, another of its type, or a near miss that may be ill-typed.
    pub fn rival(&self) -> &Term {
        &self.rival
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { prelude, term, rival, .. } = self;
        let system = if prelude.pts == Pts::LF { "lf" } else { "coc" };
        write!(out, "\n// system: {system}\n{}{term};\n:equiv {term} == {rival};\n", prelude.text)
    }
}

/// Well-typed terms, types and kinds, which shrink to others. They are built from the typing rules, without the checker,
/// and have redexes and definitions in their types too.
///
/// # Panics
/// If the system is no corner of the cube.
pub fn terms(corner: Pts) -> Generated<Case> {
    let index = Pts::CUBE.iter().position(|known| *known == corner).expect("a corner of the cube");
    Generated::new(move |tape| {
        let prelude = Arc::clone(&PRELUDES[index]);
        let mut builder = Builder::new(&prelude, tape);
        let (term, ty) = builder.program();
        let rival = match builder.tape.choose(8) {
            0 => builder.normal(&term),
            1 => builder.rival(&ty).unwrap_or_else(|| term.clone()),
            2 | 3 => builder.variation(&builder.normal(&term)).unwrap_or_else(|| term.clone()),
            4 => slip(&builder.normal(&term), &prelude, tape),
            _ => slip(&term, &prelude, tape),
        };
        Case { prelude, term, ty, rival }
    })
}

/// The term with one node changed.
fn slip(term: &Term, prelude: &Prelude, tape: &mut Tape) -> Term {
    let mut left = tape.choose(term.size() as usize) + 1;
    term.rewrite(|node: &Term, depth| {
        left = left.wrapping_sub(1);
        let depth = depth.of(tapl_dependent::binding::Sort::Term);
        let global = |tape: &mut Tape| prelude.globals[tape.choose(prelude.globals.len())].0.clone();
        (left == 0).then(|| match (node.form().clone(), tape.choose(4)) {
            (TermForm::Proj(side, pair), _) => {
                TermForm::Proj(if side == Side::Left { Side::Right } else { Side::Left }, pair).into()
            }
            (TermForm::Pair(first, second, ty), _) => TermForm::Pair(second, first, ty).into(),
            (TermForm::Bind(_, x, a, b), way) => {
                TermForm::Bind([Binder::Lambda, Binder::Pi, Binder::Sigma][way % 3], x, a, b).into()
            }
            (TermForm::App(function, _), 0) => function,
            (TermForm::App(_, argument), 1) => argument,
            (TermForm::Global(..), 0) => TermForm::Sort(Sort::STAR).into(),
            (_, 1..) if depth > 0 => TermForm::Var(tape.choose(depth)).into(),
            _ => global(tape),
        })
    })
}
