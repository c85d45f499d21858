//! Pure type systems, and the eight of them that make Barendregt's cube.

use std::fmt;

use crate::Sort;

const STAR: Sort = Sort::STAR;
const BOX: Sort = Sort::BOX;

/// `(s1, s2, s3)`: if `A : s1` and `B : s2`, then `Πx:A. B : s3`.
type Rule = (Sort, Sort, Sort);

const FUNCTIONS: Rule = (STAR, STAR, STAR);
const POLYMORPHISM: Rule = (BOX, STAR, STAR);
const OPERATORS: Rule = (BOX, BOX, BOX);
const FAMILIES: Rule = (STAR, BOX, BOX);

/// A pure type system: which sorts have which types, and which products may be formed. It displays as its name.
///
/// ```
/// use tapl_dependent::{Pts, Sort};
///
/// // With `* : *`, the identity can be applied to the type of types. Not every term then has a normal form.
/// const STAR: Sort = Sort::STAR;
/// let session = Pts::new("λ*", &[(STAR, STAR)], &[(STAR, STAR, STAR)]).session();
/// let term = session.parse("(λ(A:*) (x:A). x) * *")?;
/// assert_eq!(session.eval(&term)?.to_string(), "*");
/// assert!(tapl_dependent::typecheck(&term).is_err());
/// # Ok::<(), tapl_dependent::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pts {
    name: &'static str,
    axioms: &'static [(Sort, Sort)],
    rules: &'static [Rule],
}

impl Pts {
    /// The corners of the cube. An index is the sum of 1 for polymorphism, 2 for operators and 4 for families of types.
    pub const CUBE: [Self; 8] = [
        Self::corner("λ→", &[FUNCTIONS]),
        Self::corner("λ2", &[FUNCTIONS, POLYMORPHISM]),
        Self::corner("weak λω", &[FUNCTIONS, OPERATORS]),
        Self::corner("λω", &[FUNCTIONS, POLYMORPHISM, OPERATORS]),
        Self::corner("λP", &[FUNCTIONS, FAMILIES]),
        Self::corner("λP2", &[FUNCTIONS, POLYMORPHISM, FAMILIES]),
        Self::corner("weak λPω", &[FUNCTIONS, OPERATORS, FAMILIES]),
        Self::corner("λC", &[FUNCTIONS, POLYMORPHISM, OPERATORS, FAMILIES]),
    ];
    /// λP, the system `lf`.
    pub const LF: Self = Self::CUBE[4];
    /// The calculus of constructions, the system `coc`.
    pub const COC: Self = Self::CUBE[7];

    /// The system with these axioms `s1 : s2` and these rules `(s1, s2, s3)`. Its sorts are those that they mention.
    ///
    /// Where two axioms or rules fit, the first is taken. No two rules may differ in `s2` alone: the checker
    /// then cannot tell the sort of an application, and gives an `unsupported` error.
    pub const fn new(name: &'static str, axioms: &'static [(Sort, Sort)], rules: &'static [Rule]) -> Self {
        Self { name, axioms, rules }
    }

    const fn corner(name: &'static str, rules: &'static [Rule]) -> Self {
        Self::new(name, &[(STAR, BOX)], rules)
    }

    /// The type of a sort, if it has one.
    pub fn axiom(self, sort: Sort) -> Option<Sort> {
        self.axioms.iter().find(|axiom| axiom.0 == sort).map(|axiom| axiom.1)
    }

    /// The sort of a product whose domain and body have these sorts, if it may be formed.
    pub fn rule(self, domain: Sort, body: Sort) -> Option<Sort> {
        self.rules.iter().find(|rule| (rule.0, rule.1) == (domain, body)).map(|rule| rule.2)
    }

    /// The sort of the body of a product, if those of its domain and of itself tell it.
    pub(crate) fn body(self, domain: Sort, product: Sort) -> Option<Sort> {
        let mut bodies = self.rules.iter().filter(|rule| (rule.0, rule.2) == (domain, product)).map(|rule| rule.1);
        bodies.next().filter(|first| bodies.all(|other| other == *first))
    }
}

impl fmt::Display for Pts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name)
    }
}

/// The axioms and rules that a check has used: an index into the cube, or past it if they are not all the cube's.
pub(crate) type Needs = usize;

pub(crate) const BEYOND: Needs = 8;

pub(crate) fn needs(rule: Rule) -> Needs {
    let cube = [(FUNCTIONS, 0), (POLYMORPHISM, 1), (OPERATORS, 2), (FAMILIES, 4)];
    cube.iter().find(|it| it.0 == rule).map_or(BEYOND, |it| it.1)
}
