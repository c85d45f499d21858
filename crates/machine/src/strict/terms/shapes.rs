//! What shapes, tags and keys mean for terms.
//!
//! An object is a *template*, an open term that its shape knows, with the free variables in its slots.
//! For a closure the template is the abstraction. For `<l=v> as T` it is `<l=x> as T`, and for a type `inert[T]`.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use tapl_core::{Constructor, Fields, Name, Notation, Term, TermForm};

use super::arguments::Call;
use super::scope::Captures;
use crate::strict::{Key, Shape, Tag};

pub(super) const RECORD: Tag = Tag(Tag::FREE);
pub(super) const OBJECT: Tag = Tag(Tag::FREE + 1);
pub(super) const LEFT: Tag = Tag(Tag::FREE + 2);
pub(super) const RIGHT: Tag = Tag(Tag::FREE + 3);
pub(super) const NIL: Tag = Tag(Tag::FREE + 4);
pub(super) const CONS: Tag = Tag(Tag::FREE + 5);
pub(super) const FOLDED: Tag = Tag(Tag::FREE + 6);
pub(super) const PACKAGE: Tag = Tag(Tag::FREE + 7);
/// The value that it reads back as, and a captured frame.
pub(super) const CAPTURED: Tag = Tag(Tag::FREE + 8);
/// One tag follows for each label of a variant, and for each declared form.
const VARIANTS: u32 = Tag::FREE + 9;

/// What the objects of a shape are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// Data, or a type. An object of the object calculus has a function of self for each method.
    Data,
    /// An abstraction, `fold [T]` or `unfold [T]`.
    Function,
    /// The function of a method that has replaced another, and so takes on its object's self type.
    Overriding,
    /// `fix (λx. t)`, in the role of `x`.
    Fixed,
    /// A subterm that occurs many times and is compiled once.
    Shared,
    /// A stand-in for a closed value, which is its template.
    Deferred,
    /// A cell that this run allocated, with the template `ref x`.
    Cell,
    /// A cell of the store that the run began with.
    Stored(usize),
}

#[derive(Clone)]
pub(super) struct Meaning {
    pub(super) kind: Kind,
    pub(super) template: Term,
    pub(super) captures: Captures,
}

/// What a key asks of a shape.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// A call with these arguments.
    Apply(Call),
    /// A call of a field, where the receiver is the fixed point of a record of functions.
    ApplyField(Name, Call),
    /// A call that takes the fixed point. Its argument, if it has one, is the type recorded on the `fix`.
    Fix { recorded: bool },
    /// What a layer makes of a term around the receiver, by the number of that [rewriting](super::rewrite).
    Rewrite(usize),
    /// A field of a record.
    Field(Name),
    /// A field marked `#`.
    Updatable(Name),
    /// A method of an object.
    Method(Name),
    /// A field or a method.
    Member(Name),
    /// The arm for a variant.
    Arm(Fields<()>),
}

impl Question {
    /// The slot or the arm that the objects with this template answer with.
    pub(super) fn position(&self, template: &Term) -> Option<usize> {
        match (self, template.form()) {
            (Self::Field(label) | Self::Member(label), TermForm::Record(fields)) => fields.position(label),
            (Self::Updatable(label), TermForm::Record(fields)) => {
                fields.position(label).filter(|&position| fields.items()[position].updatable.is_some())
            }
            (Self::Method(label) | Self::Member(label), TermForm::Object(methods, _)) => methods.position(label),
            (Self::Arm(arms), TermForm::Tag(label, ..)) => arms.position(label),
            _ => None,
        }
    }
}

/// What makes two shapes the same.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Identity {
    /// The address of the template, and the roles of its variables.
    Closure(Kind, usize, Captures),
    /// The template, and the addresses of its types, whose hints `==` would ignore.
    Data(Term, Vec<usize>),
}

/// The shapes, tags and keys of one run.
#[derive(Default)]
pub(super) struct Tables {
    pub(super) shapes: FxHashMap<Identity, Shape>,
    pub(super) meanings: FxHashMap<Shape, Meaning>,
    tags: FxHashMap<Constructor, u32>,
    keys: FxHashMap<Question, u32>,
    questions: Vec<Question>,
}

impl Tables {
    /// The tag of the variants with this label.
    pub(super) fn variant(&mut self, label: &Name) -> Tag {
        Tag(VARIANTS + number(&mut self.tags, Constructor::Tag(label.clone())))
    }

    /// The tag of the values in a declared form.
    pub(super) fn declared(&mut self, notation: &'static Notation) -> Tag {
        Tag(VARIANTS + number(&mut self.tags, Constructor::Declared(notation)))
    }

    pub(super) fn key(&mut self, question: Question) -> Key {
        let key = number(&mut self.keys, question.clone());
        if key as usize == self.questions.len() {
            self.questions.push(question);
        }
        Key(key)
    }

    pub(super) fn question(&self, key: Key) -> &Question {
        &self.questions[key.0 as usize]
    }
}

/// Numbers things in the order in which they are first seen.
fn number<T: Eq + Hash>(numbers: &mut FxHashMap<T, u32>, thing: T) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(thing).or_insert(next)
}
