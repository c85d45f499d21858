//! Builds classes and terms by the typing rules, read from conclusion to premises.
//!
//! Classes are known by number: 0 is `Object`.

use std::collections::{BTreeMap, BTreeSet};

use tapl_fj::term::{cast, field, invoke, new, var};
use tapl_fj::{Class, Method, Program, Term, Variable};

use crate::tape::Tape;

/// Some names mean something to Java, or in the λ-calculi.
const CLASSES: [&str; 7] = ["Object", "A", "B$1", "Λ", "lambda", "record", "A'"];
const NAMES: [&str; 6] = ["x", "null", "λ", "$", "import", "A"];

/// Few, so that subclasses override and unrelated classes use one name at different types.
const METHODS: usize = 4;

const TERM_DEPTH: usize = 4;
const BODY_DEPTH: usize = 2;

/// The name of the field or method with this number.
fn name(number: usize) -> String {
    NAMES.get(number).map_or_else(|| format!("f{number}"), |name| (*name).into())
}

pub(super) fn program(tape: &mut Tape) -> Program {
    Builder::new(tape, TERM_DEPTH, None).program()
}

/// A program, but with one of the things that the rules call for replaced by another.
pub(super) fn near_miss(tape: &mut Tape) -> Program {
    let (kind, place, distance) = (tape.choose(KINDS), tape.choose(1 << 16), tape.choose(60));
    // What is wrong in a shallow term is likelier to be run.
    let depth = 1 + tape.choose(TERM_DEPTH - 1);
    let mut rehearsal = tape.clone();
    let mut faithful = Builder::new(&mut rehearsal, depth, None);
    faithful.program();
    let kind = if faithful.demands[kind] == 0 { Demand::Term as usize } else { kind };
    Builder::new(tape, depth, Some((kind, place % faithful.demands[kind].max(1), distance))).program()
}

/// What a rule calls for.
#[derive(Clone, Copy)]
enum Demand {
    /// The class of a term, of an argument, of a method's body, of a field, or in an overriding signature.
    Term,
    Argument,
    Body,
    Field,
    Signature,
    /// The name of a member where it is selected, or of a field where it is declared.
    Selected,
    Declared,
    /// The number of arguments, or of the parameters of an overriding method.
    Arguments,
    Parameters,
}

const KINDS: usize = Demand::Parameters as usize + 1;

#[derive(Clone, Default)]
struct Outline {
    superclass: usize,
    /// The types of all its fields. They are numbered from `first`, so that one name is at several positions.
    fields: Vec<usize>,
    first: usize,
    methods: BTreeMap<usize, Signature>,
    /// The methods that it declares itself.
    own: BTreeSet<usize>,
}

#[derive(Clone)]
struct Signature {
    parameters: Vec<usize>,
    result: usize,
}

struct Builder<'t> {
    tape: &'t mut Tape,
    outlines: Vec<Outline>,
    /// The types of `this` and the parameters.
    scope: Vec<usize>,
    /// The method being written. So that it ends, it calls only lesser ones, or itself on a field of `this`.
    caller: usize,
    /// That of the main term.
    depth: usize,
    /// How many demands of each kind there have been; the kind to slip in, at which of them, and how far.
    demands: [usize; KINDS],
    slip: Option<(usize, usize, usize)>,
    /// The class and position of a field that has been given the name of an inherited one, and that one's position.
    hiding: Option<(usize, usize, usize)>,
}

impl<'t> Builder<'t> {
    fn new(tape: &'t mut Tape, depth: usize, slip: Option<(usize, usize, usize)>) -> Self {
        Self {
            tape,
            outlines: vec![Outline::default()],
            scope: Vec::new(),
            caller: METHODS,
            depth,
            demands: [0; KINDS],
            hiding: None,
            slip,
        }
    }

    /// The term is chosen before the bodies, so that shrinking those leaves it as it is.
    fn program(&mut self) -> Program {
        let count = 1 + self.tape.choose(CLASSES.len());
        (1..count).for_each(|_| self.outline(count));
        let goal = self.tape.choose(2 * count).saturating_sub(count);
        let term = self.term(goal, self.depth);
        let mut classes = Vec::new();
        for c in 1..count {
            let class = self.class(c);
            classes.insert(classes.len() - self.tape.choose(c), class);
        }
        Program::new(classes, term)
    }

    /// The superclass and the types of fields are earlier classes, so that every class has an object.
    fn outline(&mut self, count: usize) {
        let (earlier, tape) = (self.outlines.len(), &mut *self.tape);
        let superclass = tape.choose(earlier);
        let mut outline = Outline { superclass, own: BTreeSet::new(), ..self.outlines[superclass].clone() };
        if outline.fields.is_empty() {
            outline.first = tape.choose(2);
        }
        outline.fields.extend((0..tape.choose(3)).map(|_| tape.choose(earlier)));
        for m in 0..METHODS {
            if tape.chance(45) {
                outline.own.insert(m);
                outline.methods.entry(m).or_insert_with(|| {
                    let most = if tape.chance(15) { NAMES.len() } else { 4 };
                    let parameters = (0..tape.choose(most)).map(|_| tape.choose(count)).collect();
                    Signature { parameters, result: tape.choose(count) }
                });
            }
        }
        self.outlines.push(outline);
    }

    /// T-Class
    fn class(&mut self, c: usize) -> Class {
        let Outline { superclass, fields, first, methods, own } = self.outlines[c].clone();
        let (mut class, inherited) =
            (Class::new(CLASSES[c], CLASSES[superclass]), self.outlines[superclass].fields.len());
        for (i, ty) in fields.into_iter().enumerate() {
            let add = if i < inherited { Class::with_inherited } else { Class::with_field };
            if i >= inherited && inherited > 0 {
                let hidden = self.slipped(Demand::Declared, inherited, inherited + 1);
                self.hiding = self.hiding.or((hidden < inherited).then_some((c, i, hidden)));
            }
            let number =
                self.hiding.filter(|(d, at, _)| *at == i && self.subtype(c, *d)).map_or(i, |(.., hidden)| hidden);
            class = add(class, CLASSES[self.demand(Demand::Field, ty)], name(first + number));
        }
        own.into_iter().fold(class, |class, m| class.with_method(self.method(c, m, &methods[&m])))
    }

    /// T-Method
    fn method(&mut self, c: usize, m: usize, signature: &Signature) -> Method {
        let Signature { parameters: mut types, mut result } = signature.clone();
        if self.outlines[self.outlines[c].superclass].methods.contains_key(&m) {
            types.iter_mut().chain([&mut result]).for_each(|ty| *ty = self.demand(Demand::Signature, *ty));
            types.resize(self.slipped(Demand::Parameters, types.len(), types.len() + 2), 0);
        }
        let body = self.demand(Demand::Body, result);
        (self.scope, self.caller) = ([&[c], &types[..]].concat(), m);
        let parameters = types.iter().zip(NAMES).map(|(ty, name)| Variable::new(CLASSES[*ty], name));
        Method::new(CLASSES[result], name(m), parameters, self.term(body, BODY_DEPTH))
    }

    /// A term whose type is a subclass of `goal`.
    fn term(&mut self, goal: usize, depth: usize) -> Term {
        let goal = self.demand(Demand::Term, goal);
        let Some(below) = depth.checked_sub(1) else { return self.leaf(goal) };
        let term = match self.tape.choose(32) {
            0 => Some(self.leaf(goal)),
            // The main term starts with work to do.
            1..=12 if depth == self.depth && self.scope.is_empty() => self.t_invk(goal, below),
            1..=6 => Some(self.leaf(goal)),
            7..=12 => self.subclass(goal).map(|c| self.t_new(c, below)),
            13..=17 => self.t_field(goal, below),
            18..=24 => self.t_invk(goal, below),
            25..=28 => self.recursion(goal, below).or_else(|| self.t_invk(goal, below)),
            _ => None,
        };
        term.unwrap_or_else(|| self.t_cast(goal, below))
    }

    /// T-Var, or failing that the least object.
    fn leaf(&mut self, goal: usize) -> Term {
        let fitting = self.scope.iter().rev().enumerate().filter(|(_, ty)| self.subtype(**ty, goal));
        let index = self.tape.pick(fitting.map(|(index, _)| index).collect::<Vec<_>>());
        index.map_or_else(|| self.t_new(goal, 0), var)
    }

    fn t_new(&mut self, c: usize, depth: usize) -> Term {
        new(CLASSES[c], self.arguments(self.outlines[c].fields.clone(), depth))
    }

    fn arguments(&mut self, mut types: Vec<usize>, depth: usize) -> Vec<Term> {
        types.resize(self.slipped(Demand::Arguments, types.len(), types.len() + 2), 0);
        types.iter_mut().for_each(|ty| *ty = self.demand(Demand::Argument, *ty));
        types.into_iter().map(|ty| self.term(ty, depth)).collect()
    }

    fn t_field(&mut self, goal: usize, depth: usize) -> Option<Term> {
        let fields = self
            .outlines
            .iter()
            .enumerate()
            .flat_map(|(c, outline)| outline.fields.iter().enumerate().map(move |(i, ty)| (c, i, *ty)));
        let (c, i, _) = self.tape.pick(fields.filter(|(.., ty)| self.subtype(*ty, goal)).collect::<Vec<_>>())?;
        let number = self.slipped(Demand::Selected, self.outlines[c].first + i, NAMES.len());
        Some(field(self.term(c, depth), name(number)))
    }

    fn t_invk(&mut self, goal: usize, depth: usize) -> Option<Term> {
        let methods = self.outlines.iter().enumerate().flat_map(|(c, outline)| {
            outline.methods.range(..self.caller).map(move |(m, signature)| (c, *m, signature.result))
        });
        let (c, m, _) =
            self.tape.pick(methods.filter(|(.., result)| self.subtype(*result, goal)).collect::<Vec<_>>())?;
        let receiver = self.term(c, depth);
        Some(self.call(receiver, c, m, depth))
    }

    /// `this.f.m(...)` in the body of `m`.
    fn recursion(&mut self, goal: usize, depth: usize) -> Option<Term> {
        let answers =
            |c: usize| self.outlines[c].methods.get(&self.caller).is_some_and(|m| self.subtype(m.result, goal));
        let own = &self.outlines[*self.scope.first()?];
        let fields = (own.first..).zip(own.fields.iter().copied());
        let (i, c) = self.tape.pick(fields.filter(|(_, c)| answers(*c)).collect::<Vec<_>>())?;
        Some(self.call(field(var(self.scope.len() - 1), name(i)), c, self.caller, depth))
    }

    fn call(&mut self, receiver: Term, c: usize, m: usize, depth: usize) -> Term {
        let parameters = self.outlines[c].methods[&m].parameters.clone();
        invoke(receiver, name(self.slipped(Demand::Selected, m, METHODS + 1)), self.arguments(parameters, depth))
    }

    /// Mostly an upcast, or a downcast that succeeds. Now and then the subject is of any class.
    fn t_cast(&mut self, goal: usize, depth: usize) -> Term {
        let c = self.subclass(goal).unwrap_or(goal);
        let subject = match self.tape.choose(24) {
            0..=13 => self.term(c, depth),
            14..=21 => cast(CLASSES[self.outlines[c].superclass], self.term(c, depth)),
            22 => self.term(self.outlines[c].superclass, depth),
            _ => self.term(0, depth),
        };
        cast(CLASSES[c], subject)
    }

    fn subclass(&mut self, goal: usize) -> Option<usize> {
        self.tape.pick((0..self.outlines.len()).filter(|c| self.subtype(*c, goal)).collect::<Vec<_>>())
    }

    fn subtype(&self, c: usize, d: usize) -> bool {
        c == d || (c != 0 && self.subtype(self.outlines[c].superclass, d))
    }

    /// The class that a rule calls for, unless this is the place to slip.
    fn demand(&mut self, kind: Demand, class: usize) -> usize {
        self.slipped(kind, class, self.outlines.len())
    }

    /// A number, or at the place to slip another below `count`.
    fn slipped(&mut self, kind: Demand, number: usize, count: usize) -> usize {
        let here = (kind as usize, self.demands[kind as usize]);
        self.demands[kind as usize] += 1;
        match self.slip {
            Some((kind, place, distance)) if (kind, place) == here && count > 1 => {
                (number + 1 + distance % (count - 1)) % count
            }
            _ => number,
        }
    }
}
