//! The layout of types and kinds.

use super::layout::{Layout, Level};
use super::{Compose, Doc};
use crate::binding::{Hint, Sort};
use crate::{Bound, Kind, KindForm, Name, Row, Type, TypeForm, Variance};

const ARROW: Level = Level::Infix(1);
const UNION: Level = Level::Infix(2);
const INTERSECTION: Level = Level::Infix(3);
const SUM: Level = Level::Infix(4);

fn level(form: &TypeForm) -> Level {
    use TypeForm::*;
    match form {
        Rec(..) | All(..) | Abs(..) => Level::Open,
        Arrow(..) => ARROW,
        Union(..) => UNION,
        Intersection(..) => INTERSECTION,
        Sum(..) => SUM,
        App(..) | List(_) | Ref(_) | Source(_) | Sink(_) => Level::Application,
        Declared(it) => super::declared::level(it.notation),
        _ => Level::Atom,
    }
}

impl<'d> Layout<'d, '_, '_> {
    pub(super) fn ty(&mut self, ty: &Type) -> Doc<'d> {
        self.type_at(Level::Open, ty)
    }

    pub(super) fn type_at(&mut self, needed: Level, ty: &Type) -> Doc<'d> {
        let abbreviation = self.printer.context.and_then(|context| {
            let (name, _) = context.abbreviation(ty)?;
            (context.ty(name) == Some(ty) && !self.printer.names.is_local(name)).then_some(name)
        });
        match abbreviation {
            Some(name) => self.name(name),
            None => self.node(level(ty.form()) >= needed, |layout| layout.type_form(ty)),
        }
    }

    fn type_form(&mut self, ty: &Type) -> Doc<'d> {
        use TypeForm::*;
        let context = self.printer.context;
        let defined = |name: &str| context.is_some_and(|context| context.ty(name).is_some());
        match ty.form() {
            Var(index) => {
                let name = self.printer.names.variable(Sort::Type, *index);
                self.text(name)
            }
            Global(level, Hint(name)) => {
                self.global(Sort::Type, *level, name, context.is_none_or(|context| context.ty(name) == Some(ty)))
            }
            Base(name) => self.word(name),
            Unknown(unknown) => {
                let name = self.printer.names.unknown(*unknown, defined);
                self.text(name)
            }
            Bool => self.word("Bool"),
            Nat => self.word("Nat"),
            Unit => self.word("Unit"),
            String => self.word("String"),
            Float => self.word("Float"),
            Top | Bot if self.printer.style.unicode => self.text(if *ty.form() == Top { "⊤" } else { "⊥" }),
            Top => self.word("Top"),
            Bot => self.word("Bot"),
            Arrow(s, t) => self.infix((UNION, s), (" ->", " →"), (ARROW, t)),
            Union(s, t) => self.infix((INTERSECTION, s), (" \\/", " ∨"), (UNION, t)),
            Intersection(s, t) => self.infix((SUM, s), (" /\\", " ∧"), (INTERSECTION, t)),
            Sum(s, t) => self.infix((Level::Application, s), (" +", " +"), (SUM, t)),
            App(s, t) => self.type_at(Level::Application, s) + self.type_operand(t),
            List(t) => self.word("List") + self.type_operand(t),
            Ref(t) => self.word("Ref") + self.type_operand(t),
            Source(t) => self.word("Source") + self.type_operand(t),
            Sink(t) => self.word("Sink") + self.type_operand(t),
            Record(row) => self.text("{") + self.members(row, ty.form()) + self.text("}"),
            Variant(row) => self.text("<") + self.members(row, ty.form()) + self.text(">"),
            Object(row) => self.text("[") + self.members(row, ty.form()) + self.text("]"),
            Declared(it) => self.declared_type(it),
            Rec(name, body) => self.symbol("Rec ", "μ") + self.type_binder(name, &Bound::any(), ".", body),
            All(name, bound, body) => self.symbol("All ", "∀") + self.type_binder(name, bound, ".", body),
            Abs(name, kind, body) => {
                self.symbol("lambda ", "λ") + self.type_binder(name, &Bound::Kind(kind.clone()), ".", body)
            }
            Exists(name, bound, body) => {
                self.symbol("{Some ", "{∃") + self.type_binder(name, bound, ",", body) + self.text("}")
            }
        }
    }

    fn infix(&mut self, left: (Level, &Type), symbol: (&'static str, &'static str), right: (Level, &Type)) -> Doc<'d> {
        self.type_at(left.0, left.1) + self.symbol(symbol.0, symbol.1) + self.line() + self.type_at(right.0, right.1)
    }

    fn type_operand(&mut self, ty: &Type) -> Doc<'d> {
        let operand = self.line() + self.type_at(Level::Atom, ty);
        self.indent(operand)
    }

    fn type_binder(&mut self, name: &Hint<Name>, bound: &Bound, separator: &'static str, body: &Type) -> Doc<'d> {
        let bound = self.bound(bound);
        let (name, body) = self.under(Sort::Type, &name.0, |layout| layout.ty(body));
        name + bound + self.text(separator) + self.hang(body)
    }

    fn members(&mut self, row: &Row, owner: &TypeForm) -> Doc<'d> {
        self.list(row.iter().enumerate(), |layout, (position, (label, member))| {
            let label = match (owner, member.variance) {
                (TypeForm::Object(_), Variance::Covariant) => layout.label(None, label, "+:"),
                (TypeForm::Object(_), Variance::Contravariant) => layout.label(None, label, "-:"),
                (TypeForm::Object(_), _) => layout.label(None, label, ":"),
                (_, Variance::Covariant) => layout.label(Some(position), label, ":"),
                _ => layout.text("#") + layout.label(Some(position), label, ":"),
            };
            label + layout.ty(&member.ty)
        })
    }

    /// `<:T`, `::K`, or nothing for a plain variable.
    pub(super) fn bound(&mut self, bound: &Bound) -> Doc<'d> {
        match bound {
            Bound::Kind(kind) if kind.is_star() => self.nil(),
            Bound::Kind(kind) => self.text("::") + self.kind(kind),
            Bound::Below(ty) => self.text("<:") + self.type_at(ARROW, ty),
        }
    }

    /// `:T`, or nothing.
    pub(super) fn annotation(&mut self, ty: Option<&Type>) -> Doc<'d> {
        match ty {
            Some(ty) => self.text(":") + self.ty(ty),
            None => self.nil(),
        }
    }

    pub(super) fn kind(&mut self, kind: &Kind) -> Doc<'d> {
        self.node(true, |layout| match kind.form() {
            KindForm::Star => layout.text("*"),
            KindForm::Arrow(from, to) => {
                let from = layout.node(from.is_star(), |layout| layout.kind(from));
                from + layout.symbol(" => ", " ⇒ ") + layout.kind(to)
            }
        })
    }
}
