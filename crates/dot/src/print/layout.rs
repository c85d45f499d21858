//! The document for each form.

use rustc_hash::FxHashMap;
use tapl_core::Name;
use tapl_core::binding::Sort;
use tapl_core::internal::{Compose, Doc, Names, Sheet};

use super::{Printer, Subject};
use crate::{Claim, Def, Judgment, Local, Term, TermForm, Type, TypeForm};

/// What a place takes without brackets: anything, an application or intersection, or an atom.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Any,
    Left,
    Atom,
}

pub(super) struct Layout<'d, 'p> {
    sheet: &'p mut Sheet<'d>,
    printer: &'p Printer<'p>,
    names: &'p mut Names,
    locals: FxHashMap<Term, String>,
    /// For each open binder, whether its variable has been met.
    used: Vec<bool>,
}

impl<'d> Compose<'d> for Layout<'d, '_> {
    fn sheet(&mut self) -> &mut Sheet<'d> {
        self.sheet
    }
}

impl<'d, 'p> Layout<'d, 'p> {
    pub(super) fn new(sheet: &'p mut Sheet<'d>, printer: &'p Printer<'p>, names: &'p mut Names) -> Self {
        Self { sheet, printer, names, locals: FxHashMap::default(), used: Vec::new() }
    }

    pub(super) fn subject(&mut self, subject: Subject<'_>) -> Doc<'d> {
        self.assume(&self.printer.locals);
        let doc = match subject {
            Subject::Term(term) => self.term(term, Place::Any),
            Subject::Type(ty) => self.ty(ty, Place::Any),
            Subject::Judgment(judgment) => self.judgment(judgment),
        };
        self.names.unbind_to(0);
        doc
    }

    fn assume(&mut self, locals: &[&Local]) {
        for local in locals {
            self.names.bind(Sort::Term, &local.name);
            self.locals.insert(local.variable.clone(), self.names.variable(Sort::Term, 0));
        }
    }

    /// Lays out `body` under a binder, and gives the binder's name, which is `_` only if it is unused.
    fn under<T>(&mut self, hint: &Name, body: impl FnOnce(&mut Self) -> T) -> (String, T) {
        let mark = self.names.mark();
        self.names.bind(Sort::Term, hint);
        self.used.push(false);
        let body = body(self);
        self.used.pop();
        (self.names.unbind_to(mark).concat(), body)
    }

    /// `{ members }`, or `{ name => members }`
    fn braces(&mut self, name: Option<String>, members: Doc<'d>) -> Doc<'d> {
        let open = match name {
            Some(name) => self.text(format!("{{ {name}")) + self.symbol(" =>", " ⇒"),
            None => self.text("{"),
        };
        open + self.hang(members) + self.line() + self.text("}")
    }

    fn judgment(&mut self, judgment: &Judgment) -> Doc<'d> {
        let locals = judgment.locals();
        self.assume(&locals);
        let assumptions = self.listed(",", &locals, |this, local| {
            this.term(&local.variable, Place::Any) + this.text(": ") + this.ty(&local.ty, Place::Any)
        });
        let turnstile = if locals.is_empty() { self.symbol("|- ", "⊢ ") } else { self.symbol(" |- ", " ⊢ ") };
        let (left, sign, right) = match judgment.claim() {
            Claim::Typing(term, ty) => (self.term(term, Place::Any), " : ", ty.as_ref()),
            Claim::Definition(label, def, ty) => {
                let def = self.definition(label, def);
                (self.braces(None, def).group(), " : ", ty.as_ref())
            }
            Claim::Subtype(s, t) => (self.ty(s, Place::Any), " <: ", Some(t)),
        };
        let right = if let Some(ty) = right { self.ty(ty, Place::Any) } else { self.text("?") };
        (assumptions + turnstile + left + self.text(sign) + right).group()
    }

    fn term(&mut self, term: &Term, place: Place) -> Doc<'d> {
        let own = match term.form() {
            TermForm::Abs(..) | TermForm::Let(..) => Place::Any,
            TermForm::App(..) | TermForm::New(..) => Place::Left,
            _ => Place::Atom,
        };
        self.node(place <= own, |this| {
            let doc = this.term_form(term);
            if this.is_marked(term.address()) { doc.marked() } else { doc }
        })
    }

    fn term_form(&mut self, term: &Term) -> Doc<'d> {
        match term.form() {
            TermForm::Var(index) => {
                self.used.iter_mut().rev().nth(*index).into_iter().for_each(|used| *used = true);
                let name = self.names.variable(Sort::Term, *index);
                self.text(name)
            }
            TermForm::Global(level, name) => {
                self.names.reserve(&name.0);
                let is_hidden = self.printer.context.is_some_and(|context| !context.is_visible(*level));
                self.text(if is_hidden { format!("{}#{level}", name.0) } else { name.0.to_string() })
            }
            TermForm::Loc(location) => {
                let name = self.locals.get(term).cloned();
                self.text(name.unwrap_or_else(|| format!("<loc #{}>", location.index())))
            }
            TermForm::Nat(value) => self.text(value.to_string()),
            TermForm::Abs(name, ty, body) => {
                let ty = self.ty(ty, Place::Any);
                let (name, body) = self.under(&name.0, |this| this.term(body, Place::Any));
                self.text(format!("({name}: ")) + ty + self.symbol(") =>", ") ⇒") + self.hang(body)
            }
            TermForm::App(function, argument) => {
                let (function, argument) = (self.term(function, Place::Left), self.term(argument, Place::Atom));
                function + self.hang(argument)
            }
            TermForm::New(name, ty, defs) => {
                let keyword = self.text("new ");
                let (name, (ty, members)) = self.under(&name.0, |this| {
                    let ty = ty.as_ref().map(|ty| this.ty(ty, Place::Any));
                    (ty, this.listed(";", defs.iter(), |this, (label, def)| this.definition(label, def)))
                });
                let name = Some(name).filter(|name| ty.is_some() || name != "_");
                let (header, name) = match (name, ty) {
                    (Some(name), Some(ty)) => (keyword + self.text(format!("({name}: ")) + ty + self.text(") "), None),
                    (name, _) => (keyword, name),
                };
                header + if defs.is_empty() { self.text("{}") } else { self.braces(name, members) }
            }
            TermForm::Select(object, label) => {
                let selector = self.text(format!(".{label}"));
                self.term(object, Place::Atom) + selector
            }
            TermForm::Let(name, bound, body) => {
                let bound = self.text(" = ") + self.term(bound, Place::Any) + self.text(" in") + self.line();
                let (name, body) = self.under(&name.0, |this| this.term(body, Place::Any));
                self.text(format!("let {name}")) + bound + body
            }
            TermForm::Ascribe(term, ty) => {
                let term = self.text("(") + self.term(term, Place::Any) + self.text(" : ");
                term + self.ty(ty, Place::Any) + self.text(")")
            }
        }
    }

    fn definition(&mut self, label: &Name, def: &Def) -> Doc<'d> {
        match def {
            Def::Type(ty) => self.text(format!("type {label} = ")) + self.ty(ty, Place::Any),
            Def::Field(ty, term) => {
                let mut doc =
                    self.text(if label.is_capitalised() { format!("def {label}") } else { label.to_string() });
                if let Some(ty) = ty {
                    doc += self.text(": ") + self.ty(ty, Place::Any);
                }
                doc + self.text(" = ") + self.term(term, Place::Any)
            }
        }
    }

    fn abbreviation(&self, ty: &Type) -> Option<&'p Name> {
        self.printer.context?.abbreviation(ty)
    }

    /// The declarations `d; e; f` that end an intersection, and the type before them if there is one.
    fn declarations<'t>(&self, mut ty: &'t Type) -> (Option<&'t Type>, Vec<&'t Type>) {
        let declares = |ty: &Type| {
            matches!(ty.form(), TypeForm::Field(..) | TypeForm::Member(..)) && self.abbreviation(ty).is_none()
        };
        let mut found = Vec::new();
        while let (TypeForm::And(left, right), None) = (ty.form(), self.abbreviation(ty)) {
            if !declares(right) {
                break;
            }
            found.push(right);
            ty = left;
        }
        let rest = if declares(ty) { None } else { Some(ty) };
        found.extend(rest.is_none().then_some(ty));
        found.reverse();
        (rest, found)
    }

    fn ty(&mut self, ty: &Type, place: Place) -> Doc<'d> {
        if let Some(name) = self.abbreviation(ty) {
            return self.node(true, |this| this.text(name));
        }
        if self.is_full() {
            return self.nil() + "…";
        }
        let (rest, declarations) = self.declarations(ty);
        let own = match ty.form() {
            TypeForm::All(..) => Place::Any,
            TypeForm::And(..) if rest.is_some() => Place::Left,
            _ => Place::Atom,
        };
        self.node(place <= own, |this| match rest {
            None => this.record(&declarations),
            Some(rest) if declarations.is_empty() => this.type_form(rest),
            Some(rest) => {
                let sign = if this.printer.style.unicode { " ∧" } else { " &" };
                let left = this.ty(rest, Place::Left) + this.text(sign) + this.line();
                left + this.listed(sign, declarations, |this, one| this.record(&[one]).group())
            }
        })
    }

    fn record(&mut self, declarations: &[&Type]) -> Doc<'d> {
        let members = self.listed(";", declarations, |this, one| this.type_form(one));
        self.braces(None, members)
    }

    /// A built-in type, in its other spelling if a program has taken its name.
    fn built_in(&mut self, name: &'static str, other: &'static str) -> Doc<'d> {
        let is_taken = self.printer.context.is_some_and(|context| context.ty(name).is_some());
        self.text(if is_taken || (self.printer.style.unicode && !other.is_ascii()) { other } else { name })
    }

    /// A declaration is laid out without its braces.
    fn type_form(&mut self, ty: &Type) -> Doc<'d> {
        match ty.form() {
            TypeForm::Top => self.built_in("Any", "⊤"),
            TypeForm::Bot => self.built_in("Nothing", "⊥"),
            TypeForm::Nat => self.built_in("Nat", "%Nat"),
            TypeForm::Field(label, ty, _) => self.text(format!("{label}: ")) + self.ty(ty, Place::Any),
            TypeForm::Member(label, lower, upper) => {
                let mut doc = self.text(format!("type {label}"));
                if lower == upper {
                    return doc + self.text(" = ") + self.ty(lower, Place::Any);
                }
                for (sign, bound, default) in [(" >: ", lower, TypeForm::Bot), (" <: ", upper, TypeForm::Top)] {
                    if *bound.form() != default {
                        doc += self.text(sign) + self.ty(bound, Place::Any);
                    }
                }
                doc
            }
            TypeForm::Path(variable, label) => self.term(variable, Place::Atom) + self.text(format!(".{label}")),
            TypeForm::And(left, right) => {
                let sign = self.symbol(" &", " ∧") + self.line();
                self.ty(left, Place::Left) + sign + self.ty(right, Place::Atom)
            }
            TypeForm::Rec(name, body) => match self.declarations(body) {
                (None, all) => {
                    let members = |this: &mut Self| this.listed(";", all, |this, one| this.type_form(one));
                    let (name, members) = self.under(&name.0, members);
                    self.braces(Some(name), members)
                }
                _ => {
                    let keyword = self.symbol("rec(", "μ(");
                    let (name, body) = self.under(&name.0, |this| this.ty(body, Place::Any));
                    keyword + self.text(name + ": ") + body + self.text(")")
                }
            },
            TypeForm::All(name, from, to, _) => {
                let (parameter, arrow) = (self.ty(from, Place::Any), self.symbol(" ->", " →") + self.line());
                let (name, (to, is_used)) =
                    self.under(&name.0, |this| (this.ty(to, Place::Any), this.used.last() == Some(&true)));
                let is_function = matches!(from.form(), TypeForm::All(..)) && self.abbreviation(from).is_none();
                let parameter = match (is_used, is_function) {
                    (true, _) => self.text(format!("({name}: ")) + parameter + self.text(")"),
                    (false, true) => self.text("(") + parameter + self.text(")"),
                    (false, false) => parameter,
                };
                parameter + arrow + to
            }
        }
    }
}
