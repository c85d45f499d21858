//! Rules of subtyping and equivalence, as data: a name, and the goals that are its premises.

use crate::{Bound, Name, Row, Type, TypeForm};

/// Where in a type a premise looks. Errors tell the path to a difference by these.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// At the same types, in another form.
    Same,
    /// At the parameter of a function.
    Parameter,
    /// At the result of a function.
    Result,
    /// At a field of a record.
    Field(Name),
    /// At a case of a variant or sum.
    Case(Name),
    /// At a method of an object.
    Method(Name),
    /// At the elements of a list.
    Element,
    /// At the contents of a reference.
    Contents,
    /// At the bound of a quantifier.
    Bound,
    /// At the body of a binder.
    Body,
    /// At the argument of an operator.
    Argument,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    Equal,
    Fits,
}

#[derive(Debug)]
pub(super) struct Goal {
    pub(super) relation: Relation,
    pub(super) left: Type,
    pub(super) right: Type,
    pub(super) place: Place,
    /// The type variables that it adds to the scope.
    pub(super) under: Box<[(Name, Bound)]>,
}

/// One use of a rule of subtyping or equivalence. The checker proves its premises.
///
/// ```
/// # use tapl_core::{Place, Rule, Type};
/// # let (s1, s2, t1, t2) = (&Type::top(), &Type::nat(), &Type::nat(), &Type::top());
/// let s_arrow = Rule::new("S-Arrow").fits(t1, s1, Place::Parameter).fits(s2, t2, Place::Result);
/// ```
#[derive(Debug)]
#[must_use]
pub struct Rule {
    pub(super) name: &'static str,
    pub(super) premises: Vec<Goal>,
    pub(super) holds: bool,
    pub(super) reason: Option<String>,
    pub(super) assumes_goal: bool,
}

impl Rule {
    /// The rule of this name, with no premises yet.
    #[inline]
    pub fn new(name: &'static str) -> Self {
        Self { name, premises: Vec::new(), holds: true, reason: None, assumes_goal: false }
    }

    /// Adds the premise `S <: T`.
    #[inline]
    pub fn fits(self, s: &Type, t: &Type, place: Place) -> Self {
        self.premise(Relation::Fits, s, t, place)
    }

    /// Adds the premise `S ≡ T`.
    #[inline]
    pub fn equal(self, s: &Type, t: &Type, place: Place) -> Self {
        self.premise(Relation::Equal, s, t, place)
    }

    #[inline]
    pub(super) fn premise(mut self, relation: Relation, s: &Type, t: &Type, place: Place) -> Self {
        self.premises.push(Goal { relation, left: s.clone(), right: t.clone(), place, under: Box::default() });
        self
    }

    /// Puts the last premise under one more type variable, inside any that it is under already.
    pub fn under(mut self, name: &Name, bound: Bound) -> Self {
        if let Some(goal) = self.premises.last_mut() {
            goal.under = goal.under.iter().cloned().chain([(name.clone(), bound)]).collect();
        }
        self
    }

    /// Adds a side condition.
    #[inline]
    pub fn provided(mut self, condition: bool) -> Self {
        self.holds &= condition;
        self
    }

    /// Makes it fail, for a reason that the error will give, such as ``field `b` is missing``.
    pub fn fails(mut self, reason: impl Into<String>) -> Self {
        self.reason = Some(reason.into());
        self.provided(false)
    }

    /// Lets its premises assume its conclusion, as the rules for equi-recursive types do (TAPL 21).
    pub fn coinductive(mut self) -> Self {
        self.assumes_goal = true;
        self
    }

    /// Types of the same form are equivalent if their parts are.
    pub(super) fn congruence(s: &Type, t: &Type) -> Self {
        use TypeForm::*;
        let pair = |name, (s1, t1, first), (s2, t2, second)| Self::new(name).equal(s1, t1, first).equal(s2, t2, second);
        let side = |label: &str| Place::Case(label.into());
        let body = |rule: Self, s2, t2| {
            let rule = rule.equal(s2, t2, Place::Body);
            s.form().binder().into_iter().fold(rule, |rule, (name, bound)| rule.under(&name, bound))
        };
        let quantifier = |name, s1: &crate::Bound, t1: &crate::Bound| match (s1, t1) {
            (crate::Bound::Kind(k), crate::Bound::Kind(l)) => Self::new(name).provided(k == l),
            _ => Self::new(name).equal(&s1.to_type(), &t1.to_type(), Place::Bound),
        };
        match (s.form(), t.form()) {
            (Arrow(s1, s2), Arrow(t1, t2)) => pair("Q-Arrow", (s1, t1, Place::Parameter), (s2, t2, Place::Result)),
            (Sum(s1, s2), Sum(t1, t2)) => pair("Q-Sum", (s1, t1, side("inl")), (s2, t2, side("inr"))),
            (App(s1, s2), App(t1, t2)) => pair("Q-App", (s1, t1, Place::Same), (s2, t2, Place::Argument)),
            (Record(a), Record(b)) => Self::rows("Q-Rcd", "field", a, b, Place::Field),
            (Variant(a), Variant(b)) => Self::rows("Q-Variant", "case", a, b, Place::Case),
            (Object(a), Object(b)) => Self::rows("Q-Object", "method", a, b, Place::Method),
            (List(s1), List(t1)) => Self::new("Q-List").equal(s1, t1, Place::Element),
            (Ref(s1), Ref(t1)) | (Source(s1), Source(t1)) | (Sink(s1), Sink(t1)) => {
                Self::new("Q-Ref").equal(s1, t1, Place::Contents)
            }
            (Intersection(s1, s2), Intersection(t1, t2)) | (Union(s1, s2), Union(t1, t2)) => {
                pair("Q-Form", (s1, t1, Place::Same), (s2, t2, Place::Same))
            }
            (Rec(_, s2), Rec(_, t2)) => body(Self::new("Q-Rec"), s2, t2),
            (Abs(_, k, s2), Abs(_, l, t2)) => body(Self::new("Q-Abs").provided(k == l), s2, t2),
            (All(_, s1, s2), All(_, t1, t2)) => body(quantifier("Q-All", s1, t1), s2, t2),
            (Exists(_, s1, s2), Exists(_, t1, t2)) => body(quantifier("Q-Some", s1, t1), s2, t2),
            _ => match crate::syntax::arguments(s, t) {
                Some(arguments) => arguments.iter().fold(Self::new("Q-Form"), |rule, it| {
                    let rule = rule.equal(it.left, it.right, Place::Argument);
                    it.binder.into_iter().fold(rule, |rule, name| rule.under(name, Bound::any()))
                }),
                None => Self::new("").provided(false),
            },
        }
    }

    fn rows(name: &'static str, noun: &str, s: &Row, t: &Row, place: fn(Name) -> Place) -> Self {
        let mut rule = Self::new(name);
        for (label, wanted) in t.iter() {
            rule = match s.get(label) {
                Some(had) if had.variance == wanted.variance => rule.equal(&had.ty, &wanted.ty, place(label.clone())),
                Some(_) => return rule.fails(format!("{noun} `{label}` is marked differently")),
                None => return rule.fails(format!("{noun} `{label}` is missing")),
            };
        }
        match s.labels().find(|label| t.get(label).is_none()) {
            Some(label) => rule.fails(format!("{noun} `{label}` is not expected")),
            None => rule,
        }
    }
}
