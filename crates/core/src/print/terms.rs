//! The layout of terms.

use super::layout::{Layout, Level};
use super::{Compose, Doc};
use crate::binding::{Hint, Sort};
use crate::{Arm, Method, Name, Pattern, Side, Term, TermForm, Type, Unpacking};

fn level(form: &TermForm) -> Level {
    use TermForm::*;
    match form {
        Var(_)
        | Global(..)
        | Free(_)
        | Bool(_)
        | Record(_)
        | Proj(..)
        | String(_)
        | Unit
        | Seq(..)
        | Loc(_)
        | Error
        | Nil(None)
        | Inert(_)
        | Object(..)
        | Tag(_, _, None) => Level::Atom,
        Nat(_) | Float(_) => Level::Numeral,
        Succ(_) | Pred(_) | IsZero(_) | App(..) | TimesFloat(..) | Fix(..) | Nil(_) | Cons(..) | IsNil(..)
        | Head(..) | Tail(..) | Ref(..) | Deref(_) | Raise(_) | Cast(..) | Fold(_) | Unfold(_) | Unroll(_)
        | TApp(..) | Op(..) => Level::Application,
        Declared(it) => super::declared::level(it.notation),
        _ => Level::Open,
    }
}

impl<'d> Layout<'d, '_, '_> {
    pub(super) fn term(&mut self, term: &Term) -> Doc<'d> {
        self.term_at(Level::Open, term)
    }

    fn term_at(&mut self, needed: Level, term: &Term) -> Doc<'d> {
        let marked = self.is_marked(term.address());
        let mut term = term;
        // A definition whose name has been taken by another is spelt out.
        while let (TermForm::Global(level, name), Some(context)) = (term.form(), self.printer.context)
            && (context.level_of(&name.0) != Some(*level) || self.printer.names.is_local(&name.0))
            && let Some(value) = context.definitions().get(*level).and_then(|found| found.value.as_ref())
        {
            term = value;
        }
        let is_awaited = self.awaited != [""; 2]
            && match term.form() {
                TermForm::Global(_, Hint(name)) | TermForm::Free(name) => self.awaited.contains(&&**name),
                TermForm::Var(index) => self.awaited.contains(&&*self.printer.names.variable(Sort::Term, *index)),
                TermForm::Declared(it) => self.awaited.contains(&it.notation.name()),
                _ => false,
            };
        self.node(level(term.form()) >= needed && !is_awaited, |layout| {
            let doc = layout.term_form(term.form());
            if marked { doc.marked() } else { doc }
        })
    }

    fn term_form(&mut self, form: &TermForm) -> Doc<'d> {
        use TermForm::*;
        let context = self.printer.context;
        let level_of = |name: &str| context.and_then(|context| context.level_of(name));
        match form {
            Var(index) => {
                let name = self.printer.names.variable(Sort::Term, *index);
                self.text(name)
            }
            Global(level, Hint(name)) => {
                self.global(Sort::Term, *level, name, level_of(name).is_none_or(|found| found == *level))
            }
            Free(name) => self.word(name),
            Bool(value) => self.word(if *value { "true" } else { "false" }),
            Nat(n) => self.text(n.to_string()),
            Float(x) => self.text(float(x.0)),
            String(text) => self.text(quoted(text)),
            Unit => self.word("unit"),
            Error => self.word("error"),
            Loc(location) => self.text(format!("<loc #{location}>")),
            Succ(t) => self.operator("succ", None, [t]),
            Pred(t) => self.operator("pred", None, [t]),
            IsZero(t) => self.operator("iszero", None, [t]),
            TimesFloat(s, t) => self.operator("timesfloat", None, [s, t]),
            Fix(t, _) => self.operator("fix", None, [t]),
            Inert(ty) => self.operator("inert", [ty], None),
            Nil(ty) => self.operator("nil", ty, None),
            Cons(ty, s, t) => self.operator("cons", ty, [s, t]),
            IsNil(ty, t) => self.operator("isnil", ty, [t]),
            Head(ty, t) => self.operator("head", ty, [t]),
            Tail(ty, t) => self.operator("tail", ty, [t]),
            Ref(t, _) => self.operator("ref", None, [t]),
            Raise(t) => self.operator("raise", None, [t]),
            Cast(ty, t) => self.operator("cast", [ty], [t]),
            Unroll(t) => self.operator("unfold", None, [t]),
            Op(name, types, terms) => self.operator(name, types, terms),
            Declared(it) => it.context.0.iter().fold(self.declared_term(it), |doc, context| {
                let hole = Free(if self.printer.style.unicode { "□" } else { "_" }.into()).into();
                doc + self.symbol("<", "⟨") + self.before(">", &context.plug(&hole)) + self.symbol(">", "⟩")
            }),
            Fold(ty) => self.word("fold") + self.text(" ") + self.type_argument(ty),
            Unfold(ty) => self.word("unfold") + self.text(" ") + self.type_argument(ty),
            Deref(t) => self.text("!") + self.term_at(Level::Numeral, t),
            App(s, t) => self.term_at(Level::Application, s) + self.argument(t),
            TApp(t, ty) => self.term_at(Level::Application, t) + self.text(" ") + self.type_argument(ty),
            Proj(t, selector) => self.term_at(Level::Atom, t) + self.text(format!(".{}", selector.label())),
            Seq(s, t) => self.sequence(s, t),
            Ascribe(t, ty) => {
                // The `as` binds tighter than a projection.
                let needed = if matches!(t.form(), Proj(..) | Tag(..)) { None } else { Some(Level::Numeral) };
                self.term_or_bracketed(needed, t) + self.ascription(Some(ty))
            }
            Inject(side, t, ty) => {
                self.operator(if *side == Side::Left { "inl" } else { "inr" }, None, [t]) + self.ascription(ty.as_ref())
            }
            Tag(label, t, ty) => {
                self.text(format!("<{label}=")) + self.before(">", t) + self.text(">") + self.ascription(ty.as_ref())
            }
            Pack(witness, t, ty) => {
                let contents = self.text("{*") + self.ty(witness) + self.text(",") + self.hanging(t);
                contents + self.text("}") + self.ascription(Some(ty))
            }
            Record(fields) => {
                let fields = self.list(fields.iter().enumerate(), |layout, (position, (label, field))| {
                    let mark = if field.updatable.is_some() { layout.text("#") } else { layout.nil() };
                    mark + layout.label(Some(position), label, "=") + layout.term(&field.term)
                });
                self.text("{") + fields + self.text("}")
            }
            Object(methods, _) => {
                let methods = self.list(methods.iter(), |layout, (label, method)| {
                    layout.label(None, label, " = ") + layout.method(method)
                });
                self.text("[") + methods + self.text("]")
            }
            Assign(s, t) => {
                // Among objects, `a.l := b` replaces a method.
                let needed = if matches!(s.form(), Proj(..)) { None } else { Some(Level::Application) };
                self.term_or_bracketed(needed, s) + self.text(" := ") + self.term_at(Level::Infix(0), t)
            }
            Update(s, label, t) => {
                self.term_at(Level::Application, s) + self.text(format!(" <- {label} =")) + self.hanging(t)
            }
            Override(t, label, method) => {
                let sign = if method.self_type.is_some() { "<=" } else { ":=" };
                self.term_at(Level::Atom, t) + self.text(format!(".{label} {sign} ")) + self.method(method)
            }
            If(guard, yes, no, _) => {
                let guard = self.text("if ") + self.term(guard) + self.line();
                guard + self.text("then ") + self.term(yes) + self.line() + self.text("else ") + self.term(no)
            }
            Abs(name, ty, body) => {
                let annotation = self.annotation(ty.as_ref());
                self.abstraction(Sort::Term, name, annotation, body)
            }
            TAbs(name, bound, body) => {
                let bound = self.bound(bound);
                self.abstraction(Sort::Type, name, bound, body)
            }
            Let(pattern, bound, body) => self.let_in(pattern, bound, body),
            Unpack(unpacking) => self.unpacking(unpacking),
            SumCase(t, left, right, _) => self.case(t, [("inl", left), ("inr", right)], |layout, side, name| {
                layout.name(side) + layout.text(" ") + name
            }),
            Case(t, arms, _) => self.case(t, arms.iter().map(|(label, arm)| (&**label, arm)), |layout, label, name| {
                layout.text(format!("<{label}=")) + name + layout.text(">")
            }),
            Try(t, handler, _) => self.try_with(t) + self.term(handler),
            Handle(t, arm, _) => {
                let (head, (name, body)) = (self.try_with(t), self.arm(arm, Level::Open));
                head + name + body
            }
        }
    }

    pub(super) fn term_or_bracketed(&mut self, needed: Option<Level>, term: &Term) -> Doc<'d> {
        match needed {
            Some(needed) => self.term_at(needed, term),
            None => self.node(false, |layout| layout.term(term)),
        }
    }

    /// `name[T] t t`
    fn operator<'t>(
        &mut self,
        name: &str,
        types: impl IntoIterator<Item = &'t Type>,
        terms: impl IntoIterator<Item = &'t Term>,
    ) -> Doc<'d> {
        let name = self.word(name);
        let head = types.into_iter().fold(name, |doc, ty| doc + self.type_argument(ty));
        terms.into_iter().fold(head, |doc, term| doc + self.argument(term))
    }

    fn argument(&mut self, term: &Term) -> Doc<'d> {
        let argument = self.operand(term);
        self.hang(argument)
    }

    pub(super) fn operand(&mut self, term: &Term) -> Doc<'d> {
        // An `as` after `inl <l=t>` would belong to the tag.
        let needed = if matches!(term.form(), TermForm::Tag(..)) { None } else { Some(Level::Numeral) };
        self.term_or_bracketed(needed, term)
    }

    /// A term that this word will end.
    fn before(&mut self, closer: &'static str, term: &Term) -> Doc<'d> {
        let outside = std::mem::replace(&mut self.awaited, [closer, ""]);
        let doc = self.term(term);
        self.awaited = outside;
        doc
    }

    pub(super) fn type_argument(&mut self, ty: &Type) -> Doc<'d> {
        self.text("[") + self.ty(ty) + self.text("]")
    }

    fn hanging(&mut self, term: &Term) -> Doc<'d> {
        let doc = self.term(term);
        self.hang(doc)
    }

    fn ascription(&mut self, ty: Option<&Type>) -> Doc<'d> {
        match ty {
            Some(ty) => self.text(" as ") + self.ty(ty),
            None => self.nil(),
        }
    }

    fn sequence(&mut self, first: &Term, rest: &Term) -> Doc<'d> {
        let (mut parts, mut rest) = (vec![first], rest);
        while let TermForm::Seq(next, after) = rest.form()
            && !self.is_marked(rest.address())
        {
            parts.push(next);
            rest = after;
        }
        parts.push(rest);
        let parts = self.listed(";", parts, Self::term);
        self.text("(") + self.indent(parts) + self.text(")")
    }

    fn abstraction(&mut self, sort: Sort, name: &Hint<Name>, annotation: Doc<'d>, body: &Term) -> Doc<'d> {
        let keyword = self.symbol("lambda ", "λ");
        let (name, body) = self.under(sort, &name.0, |layout| layout.hanging(body));
        keyword + name + annotation + self.text(".") + body
    }

    fn method(&mut self, method: &Method) -> Doc<'d> {
        let annotation = self.annotation(method.self_type.as_ref());
        let (name, body) = self.under(Sort::Term, &method.name.0, |layout| layout.term(&method.body));
        if method.self_type.is_none() {
            return body;
        }
        let keyword = if self.printer.style.unicode { self.text("ς") } else { self.word("sigma") };
        keyword + self.text("(") + name + annotation + self.text(")") + self.hang(body)
    }

    fn let_in(&mut self, pattern: &Pattern, bound: &Term, body: &Term) -> Doc<'d> {
        let (bound, mark) = (self.binding(bound), self.printer.names.mark());
        pattern.names().iter().for_each(|name| self.printer.names.bind(Sort::Term, name));
        let body = self.term(body);
        let mut names = self.printer.names.unbind_to(mark).into_iter();
        self.text("let ") + self.pattern(Level::Open, pattern, &mut names) + bound + body
    }

    fn unpacking(&mut self, Unpacking { names, package, body, .. }: &Unpacking) -> Doc<'d> {
        let (package, (hidden, name)) = (self.binding(package), &names.0);
        let (hidden, (name, body)) =
            self.under(Sort::Type, hidden, |layout| layout.under(Sort::Term, name, |layout| layout.term(body)));
        self.text("let {") + hidden + self.text(",") + name + self.text("}") + package + body
    }

    /// ` = t in `
    fn binding(&mut self, bound: &Term) -> Doc<'d> {
        (self.text(" =") + self.hanging(bound) + self.text(" in")).group() + self.line()
    }

    fn case<'t>(
        &mut self,
        subject: &Term,
        arms: impl IntoIterator<Item = (&'t str, &'t Arm), IntoIter: ExactSizeIterator>,
        head: impl Fn(&mut Self, &str, Doc<'d>) -> Doc<'d>,
    ) -> Doc<'d> {
        let subject = self.text("case ") + self.term(subject) + self.text(" of");
        let arms = arms.into_iter();
        let count = arms.len();
        let separator = |layout: &mut Self| layout.line() + layout.text("| ");
        let arms = self.separated((1..).zip(arms), separator, |layout, (position, (label, arm))| {
            let (name, body) = layout.arm(arm, if position == count { Level::Open } else { Level::Infix(0) });
            (head(layout, label, name) + body).group()
        });
        subject + self.hang(arms)
    }

    /// The name, and ` ==> body`.
    fn arm(&mut self, arm: &Arm, needed: Level) -> (Doc<'d>, Doc<'d>) {
        let (name, body) = self.under(Sort::Term, &arm.name.0, |layout| layout.term_at(needed, &arm.body));
        (name, self.symbol(" ==>", " ⇒") + self.hang(body))
    }

    fn try_with(&mut self, body: &Term) -> Doc<'d> {
        let body = self.before("with", body);
        self.word("try") + self.text(" ") + body + self.line() + self.name("with") + self.text(" ")
    }
}

/// The shortest text that reads back as this number.
fn float(x: f64) -> String {
    match format!("{x:?}") {
        _ if x.is_nan() => "(timesfloat 1.0e999 0.0)".into(),
        _ if x == f64::INFINITY => "1.0e999".into(),
        text if text.contains('.') => text,
        text => text.replacen('e', ".0e", 1),
    }
}

fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".into(),
        '\t' => "\\t".into(),
        '\r' => "\\r".into(),
        _ if c.is_control() => format!("\\{:03}", u32::from(c)),
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
