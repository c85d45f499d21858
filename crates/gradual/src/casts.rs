//! The forms that checking and running put into a term.

use tapl_core::{Declared, Name, Notation, Span, Term, TermForm, Type};

use crate::types::{middle, unknown};

/// `cast[S => T] t`, which blames `t`; and `cast[S => M => T] t`, whose middle type says whom to blame.
pub(crate) const CAST: Notation = Notation::new("cast[$(T)=>+] a");
/// `pick[{l:?, ...}] t`: these fields of a record of type `?`, whatever others it has.
pub(crate) const PICK: Notation = Notation::new("pick[T] a");
/// `dyn[G] v`: a value of type `?`, with its ground type.
pub(crate) const DYN: Notation = Notation::new("dyn[T] a").data();
/// `proxy[S => M => T] v`: a function whose cast waits until it is applied.
pub(crate) const PROXY: Notation = Notation::new("proxy[T => T => T] a").data();

fn form<const N: usize>(notation: &'static Notation, types: [&Type; N], term: &Term, span: Option<Span>) -> Term {
    let form = Declared::new(notation, types.map(|ty| Some(ty.clone())), [term.clone()]);
    Term::spanned(TermForm::Declared(Box::new(form)), span)
}

/// `cast[S => T] t`, or just `t` if the types are the same.
pub(crate) fn cast(term: &Term, s: &Type, t: &Type) -> Term {
    if s == t { term.clone() } else { form(&CAST, [s, t], term, term.span()) }
}

/// `pick[{l:?, ...}] t`, and its type.
pub(crate) fn pick(term: &Term, labels: impl IntoIterator<Item = Name>) -> (Term, Type) {
    let ty = Type::record(labels.into_iter().map(|label| (label, unknown())));
    (form(&PICK, [&ty], term, term.span()), ty)
}

/// `dyn[G] t`
pub(crate) fn tagged(term: &Term, ground: &Type) -> Term {
    form(&DYN, [ground], term, None)
}

/// The ground type and the contents of `dyn[G] t`.
pub(crate) fn untagged(term: &Term) -> Option<(&Type, &Term)> {
    let TermForm::Declared(it) = term.form() else { return None };
    match (it.notation.name(), &it.types[..], &it.terms[..]) {
        ("dyn", [Some(ground)], [contents]) => Some((ground, contents)),
        _ => None,
    }
}

/// A cast from a source type through a middle type to a target type.
pub(crate) struct Threesome(pub(crate) Type, pub(crate) Type, pub(crate) Type);

impl Threesome {
    /// That of a `cast` or a `proxy`, as `name` says, with its operand.
    pub(crate) fn of<'t>(name: &str, term: &'t Term) -> Option<(Self, &'t Term)> {
        let TermForm::Declared(it) = term.form() else { return None };
        let ([operand], true) = (&it.terms[..], it.notation.name() == name) else { return None };
        match &it.types[..] {
            [Some(s), Some(t)] => Some((Self(s.clone(), middle(s, t, term.span()), t.clone()), operand)),
            [Some(s), Some(m), Some(t)] => Some((Self(s.clone(), m.clone(), t.clone()), operand)),
            _ => None,
        }
    }

    /// The cast of the same part of each type.
    pub(crate) fn part(&self, part: impl Fn(&Type) -> Option<&Type>) -> Option<Self> {
        Some(Self(part(&self.0)?.clone(), part(&self.1)?.clone(), part(&self.2)?.clone()))
    }

    /// The way back, which a function's argument takes.
    pub(crate) fn reversed(self) -> Self {
        Self(self.2, self.1, self.0)
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.0 == self.1 && self.1 == self.2
    }

    /// `cast[S => M => T] t`, or just `t` if that checks nothing.
    pub(crate) fn on(&self, term: &Term) -> Term {
        if self.is_identity() { term.clone() } else { form(&CAST, [&self.0, &self.1, &self.2], term, None) }
    }

    /// `proxy[S => M => T] v`
    pub(crate) fn around(&self, function: &Term) -> Term {
        form(&PROXY, [&self.0, &self.1, &self.2], function, None)
    }
}
