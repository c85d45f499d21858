//! A small language with its own tree: numbers, pairs, functions, and a `let` that binds both halves of a pair.
//! It says once where its binders are, and gets shifting, substitution and α-equivalence.

use tapl_core::binding::{Binders, Form, Hint, Node, Sort, Visitor, with_stack};

type Expr = Node<ExprForm>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum ExprForm {
    Var(usize),
    Number(i64),
    Pair(Expr, Expr),
    Lambda(Hint<&'static str>, Expr),
    Apply(Expr, Expr),
    /// `let (x, y) = pair in body`. In the body, `x` is 1 and `y` is 0.
    Split(Hint<[&'static str; 2]>, Expr, Expr),
}

use ExprForm::*;

impl Form for ExprForm {
    fn variable(&mut self) -> Option<&mut usize> {
        if let Var(index) = self { Some(index) } else { None }
    }

    fn children(&mut self, visitor: &mut impl Visitor) {
        match self {
            Var(_) | Number(_) => {}
            Pair(left, right) | Apply(left, right) => visitor.visit_all([left, right]),
            Lambda(_, body) => visitor.visit_under(Binders::TERM, body),
            Split(_, pair, body) => {
                visitor.visit(pair);
                visitor.visit_under(Binders::new(2, 0), body);
            }
        }
    }
}

/// The value of an expression, or `None` if it gets stuck.
fn eval(expr: &Expr) -> Option<Expr> {
    with_stack(|| match expr.form() {
        Var(_) => None,
        Number(_) | Lambda(..) => Some(expr.clone()),
        Pair(left, right) => Some(Pair(eval(left)?, eval(right)?).into()),
        Apply(function, argument) => match eval(function)?.form() {
            Lambda(_, body) => eval(&body.instantiate(&eval(argument)?)),
            _ => None,
        },
        Split(_, pair, body) => match eval(pair)?.form() {
            Pair(x, y) => eval(&body.instantiate_all(&[x.clone(), y.clone()])),
            _ => None,
        },
    })
}

fn main() {
    let (var, number) = (|index| Expr::new(Var(index)), |n| Expr::new(Number(n)));
    let pair = |left, right| Expr::new(Pair(left, right));
    let lambda = |name, body| Expr::new(Lambda(Hint(name), body));
    let split = |names, pair, body| Expr::new(Split(Hint(names), pair, body));

    // λp. let (x, y) = p in (y, x)
    let swap = lambda("p", split(["x", "y"], var(0), pair(var(0), var(1))));
    assert_eq!(swap, lambda("q", split(["a", "b"], var(0), pair(var(0), var(1)))));
    assert_eq!(eval(&Apply(swap.clone(), pair(number(1), number(2))).into()), Some(pair(number(2), number(1))));
    assert_eq!(eval(&Apply(swap, number(1)).into()), None);

    // Under the two binders, 2 is the free variable 0. What replaces it is shifted, so nothing is captured.
    let open = |free| split(["x", "y"], number(0), pair(var(1), var(free)));
    assert_eq!(open(2).free_variables(Sort::Term), [0].into());
    assert_eq!(open(2).shift(Sort::Term, 3), open(5));
    assert_eq!(open(2).substitute(0, &var(1)), open(3));

    // No depth overflows the stack.
    let deep = (0..20_000).fold(var(0), |inner, _| pair(number(0), inner));
    assert_eq!(eval(&deep.instantiate(&number(7))).map(|value| value.size()), Some(40_001));
}
