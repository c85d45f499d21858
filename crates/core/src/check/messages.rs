//! The wording of type errors.

use super::{Checker, Place};
use crate::judgment::Locals;
use crate::print::Print;
use crate::{Error, ErrorClass, Evidence, Name, Printer, Property, Term, Type, TypeForm};

/// A message shows at most about this many bytes of one type.
const SHOWN: u64 = 600;

/// And at most this many steps of a path, half from each end.
const STEPS: usize = 8;

impl Checker<'_> {
    fn printer(&self, locals: &Locals) -> Printer<'_> {
        Printer::new().in_context(self.context).under(locals.to_vec()).limit(SHOWN)
    }

    /// A term, type or kind as a message shows it: with the names in scope, and cut short if it is long.
    pub fn show(&self, tree: &impl Print) -> String {
        self.printer(&self.scope.locals).show(tree)
    }

    /// The error for a term whose type lacks the form that a rule needs.
    /// `role` names the term, and `wanted` the form, as in `"a function"`.
    pub fn wrong_form(&mut self, role: &str, term: &Term, found: &Type, wanted: &str) -> Error {
        let found = self.evidence(found);
        let message = match found.as_type().map(Type::form) {
            Some(TypeForm::Unknown(_)) => format!("{role} must be known to be {wanted} by here; annotate it"),
            _ => format!("{role} has type `{found}`, but {wanted} is expected"),
        };
        let help = found.as_type().and_then(|ty| self.way_out(ty));
        help.into_iter().fold(Error::new(ErrorClass::Type, message), Error::with_help).with_found(found).at(term.span())
    }

    /// How to get at what a term of this type holds, for one who has used the term in its place.
    fn way_out(&mut self, ty: &Type) -> Option<&'static str> {
        let ty = self.quietly(|cx| cx.reduce(ty)).ok()?;
        self.calculus.asked().find_map(|layer| layer.advice(ty.form()))
    }

    /// The error for an annotation that lacks the form that a rule needs, as in `"a variant type"`.
    pub fn wrong_annotation(&mut self, written: &Type, wanted: &str) -> Error {
        let found = self.evidence(written);
        let message = format!("the annotation is `{found}`, but {wanted} is expected");
        let mut error = Error::new(ErrorClass::Type, message);
        if self.quietly(|cx| cx.reduce(written)).is_ok_and(|ty| matches!(ty.form(), TypeForm::Rec(..))) {
            error =
                error.with_help("a recursive type is not its unfolding: annotate with that, then `fold [T]` the term");
        }
        error.with_found(found).at(written.span())
    }

    /// The error for a label that a type lacks. `noun` is `"field"`, say, and `labels` are those that it has.
    pub fn no_label<'l>(
        &mut self,
        noun: &str,
        label: &Name,
        ty: &Type,
        labels: impl Iterator<Item = &'l Name>,
    ) -> Error {
        let found = self.evidence(ty);
        let message = format!("`{found}` has no {noun} `{label}`");
        Error::new(ErrorClass::Type, message).with_found(found).suggesting(label, labels)
    }

    fn evidence(&mut self, ty: &Type) -> Evidence {
        let ty = self.resolve(ty);
        Evidence::new(ty.clone(), self.show(&ty))
    }

    /// The error for a term of type `found`, which has just failed to fit `expected`.
    pub(super) fn mismatch(&mut self, role: &str, found: &Type, expected: &Type) -> Error {
        self.unfit(role, found, expected, |found, expected| {
            format!("{role} has type `{found}`, but `{expected}` is expected")
        })
    }

    /// The error for `found`, which has just failed to fit `expected`. `message` words it from the
    /// two as printed, and a note is added that says where in `role` they differ.
    pub fn unfit(
        &mut self,
        role: &str,
        found: &Type,
        expected: &Type,
        message: impl FnOnce(&str, &str) -> String,
    ) -> Error {
        let difference = self.difference(found, expected);
        let (found, expected) = (self.resolve(found), self.resolve(expected));
        let leaves = difference.as_ref().map(|inner| (self.resolve(&inner.left), self.resolve(&inner.right)));
        let mut printer = self.printer(&self.scope.locals);
        let [found, expected] = [found, expected].map(|ty| Evidence::new(ty.clone(), printer.show(&ty)));
        let mut error = Error::new(ErrorClass::Type, message(&found.to_string(), &expected.to_string()));
        if let Some((inner, (left, right))) = difference.zip(leaves) {
            let mut printer = printer.under(inner.locals.to_vec());
            let (left_text, right_text) = (printer.show(&left), printer.show(&right));
            let verb = if self.is(Property::Subsumption) { "is not a subtype of" } else { "is not" };
            let reason = match (left.form(), right.form()) {
                (TypeForm::Unknown(_), _) => Some(format!("`{left_text}` would contain itself, as `{right_text}`")),
                (_, TypeForm::Unknown(_)) => Some(format!("`{right_text}` would contain itself, as `{left_text}`")),
                _ => inner.reason,
            };
            if reason.is_some() || !inner.path.is_empty() {
                let what = reason.unwrap_or_else(|| format!("`{left_text}` {verb} `{right_text}`"));
                error = error.with_note(format!("in {}{role}, {what}", describe(&inner.path)));
            }
        }
        error.with_found(found).with_expected(expected)
    }
}

/// A path from the inside out, as in ``field `b` of the result of ``.
fn describe(path: &[Place]) -> String {
    let step = |(from_inside, place): (usize, &Place)| match place {
        _ if from_inside == STEPS / 2 && path.len() > STEPS => "… of ".into(),
        _ if (STEPS / 2..path.len().saturating_sub(STEPS / 2)).contains(&from_inside) => String::new(),
        Place::Same => String::new(),
        Place::Parameter => "the parameter of ".into(),
        Place::Result => "the result of ".into(),
        Place::Field(label) => format!("field `{label}` of "),
        Place::Case(label) => format!("case `{label}` of "),
        Place::Method(label) => format!("method `{label}` of "),
        Place::Element => "the elements of ".into(),
        Place::Contents => "the contents of ".into(),
        Place::Bound => "the bound of ".into(),
        Place::Body => "the body of ".into(),
        Place::Argument => "the operand of ".into(),
    };
    path.iter().rev().enumerate().map(step).collect()
}
