//! A small language with a tree of its own: numbers, sums, pairs, and a `let` that binds both halves of a pair.
//!
//! It says once where its binders are, and gets substitution and α-equivalence. It says how to read, check, step and
//! print a term, and gets commands, limits, traces and derivations.

use std::collections::BTreeMap;
use std::sync::Arc;

use tapl_core::binding::{Binders, Form, Node, Visitor, with_stack};
use tapl_core::language::{Check, Language, Page, Run, Session};
use tapl_core::{Error, ErrorClass, Interpreter, Limit, Limits, Mode, Name, Options, Result, Span, Step};

/// A term, or a type: `Nat`, or a pair of types.
type Tree = Node<Shape>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Shape {
    Var(usize),
    Number(u64),
    Sum(Tree, Tree),
    Pair(Tree, Tree),
    /// `let x y = pair in body`. In the body, `x` is 1 and `y` is 0.
    Split(Tree, Tree),
    Nat,
}

use Shape::*;

impl Form for Shape {
    fn variable(&mut self) -> Option<&mut usize> {
        if let Var(index) = self { Some(index) } else { None }
    }

    fn children(&mut self, visitor: &mut impl Visitor) {
        match self {
            Var(_) | Number(_) | Nat => {}
            Sum(left, right) | Pair(left, right) => visitor.visit_all([left, right]),
            Split(pair, body) => {
                visitor.visit(pair);
                visitor.visit_under(Binders::new(2, 0), body);
            }
        }
    }

    /// What is yet to be computed. A tree with none of these is a value.
    fn is_placeholder(&self) -> bool {
        matches!(self, Var(_) | Sum(..) | Split(..))
    }
}

/// The language, with the values that have been defined.
#[derive(Clone, Default)]
struct Pairs(Arc<BTreeMap<Name, Tree>>);

impl Language for Pairs {
    type Form = Shape;
    type Type = Tree;
    type State = ();

    /// A command is `t;` or `x = t;`.
    fn run_next(run: &mut Run<'_, Self>, source: &str, offset: usize) {
        let Some(start) = source[offset..].find(|c: char| !c.is_whitespace()).map(|at| offset + at) else { return };
        let end = source[start..].find(';').map_or(source.len(), |at| start + at + 1);
        run.command(Span::new(start, end), |run| {
            let mut parser = Parser { session: run.session, text: &source[..end], at: start, scope: Vec::new() };
            let (name, mut term) = parser.command()?;
            let Some(name) = name else { return run.eval(term) };
            run.type_of(&mut term)?;
            let value = run.evaluate(&term)?.map_or(term, |outcome| outcome.term().clone());
            run.report.name = Some(name.into());
            Arc::make_mut(&mut run.session.language.0).insert(name.into(), value);
            Ok(())
        });
    }

    fn type_of(&mut self, term: &mut Tree, check: &mut Check<'_>) -> Result<Tree> {
        type_of(term, &mut Vec::new(), check)
    }

    fn step(&mut self, term: &Tree, (): &mut (), _: &Limits) -> Result<Option<Step<Shape>>> {
        let mut rules = Vec::new();
        Ok(reduce(term, &mut rules)?.map(|after| Step::new(term.clone(), after, rules)))
    }

    fn print(&self, term: &Tree, page: &mut Page<'_>) -> Result<()> {
        print(term, 0, page)
    }

    fn print_type(&self, ty: &Tree, page: &mut Page<'_>) -> Result<()> {
        print(ty, 0, page)
    }

    fn names(&self) -> Vec<Name> {
        self.0.keys().cloned().collect()
    }
}

/// `Γ ⊢ t : T`
fn type_of(term: &Tree, scope: &mut Vec<Tree>, check: &mut Check<'_>) -> Result<Tree> {
    let wrong = |part: &Tree, what| Err(Error::new(ErrorClass::Type, format!("this is not {what}")).at(part.span()));
    let (depth, rule) = (scope.len(), rule_for(term));
    let premises = |check: &mut Check<'_>| match term.form() {
        Var(index) => scope.iter().rev().nth(*index).cloned().map_or_else(|| wrong(term, "in scope"), Ok),
        Number(_) => Ok(Nat.into()),
        Sum(left, right) => [left, right].into_iter().try_fold(Nat.into(), |nat: Tree, operand| {
            if type_of(operand, scope, check)? == nat { Ok(nat) } else { wrong(operand, "a number") }
        }),
        Pair(left, right) => Ok(Pair(type_of(left, scope, check)?, type_of(right, scope, check)?).into()),
        Split(pair, body) => {
            let Pair(x, y) = type_of(pair, scope, check)?.form().clone() else { return wrong(pair, "a pair") };
            scope.extend([x, y]);
            type_of(body, scope, check).inspect(|_| scope.truncate(depth))
        }
        Nat => wrong(term, "a term"),
    };
    check.infer(rule, premises, |ty, style| {
        let ty = ty.map_or(Ok("?".into()), |ty| style.write(|page| print(ty, 0, page)))?;
        Ok(format!("{} : {ty}", style.write(|page| print(term, depth, page))?))
    })
}

fn rule_for(term: &Tree) -> &'static str {
    match term.form() {
        Var(_) => "T-Var",
        Number(_) | Nat => "T-Number",
        Sum(..) => "T-Sum",
        Pair(..) => "T-Pair",
        Split(..) => "T-Split",
    }
}

/// `t ⟶ t'`. The leftmost operand that is no value takes the step.
fn reduce(term: &Tree, rules: &mut Vec<&'static str>) -> Result<Option<Tree>> {
    let mut form = term.form().clone();
    let operands = match &mut form {
        Sum(left, right) | Pair(left, right) => vec![left, right],
        Split(pair, _) => vec![pair],
        _ => return Ok(None),
    };
    if let Some(operand) = operands.into_iter().find(|operand| operand.placeholders() > 0) {
        rules.push("E-Operand");
        let Some(after) = with_stack(|| reduce(operand, rules))? else { return Ok(None) };
        *operand = after;
        return Ok(Some(form.into()));
    }
    let (rule, after) = match &form {
        Sum(left, right) => match (left.form(), right.form()) {
            (Number(m), Number(n)) => ("E-Sum", Number(m.checked_add(*n).ok_or_else(Error::overflow)?).into()),
            _ => return Ok(None),
        },
        Split(pair, body) => match pair.form() {
            Pair(x, y) => ("E-Split", body.instantiate_all(&[x.clone(), y.clone()])),
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    rules.push(rule);
    Ok(Some(after))
}

/// Variables are named by how many are bound outside them.
fn print(tree: &Tree, depth: usize, page: &mut Page<'_>) -> Result<()> {
    page.node(tree, |page| {
        let (before, left, between, right, bound) = match tree.form() {
            Var(index) => return page.text(format!("x{}", depth.saturating_sub(index + 1))),
            Number(n) => return page.text(n),
            Nat => return page.text("Nat"),
            Sum(left, right) => ("(".into(), left, " + ", right, 0),
            Pair(left, right) => ("(".into(), left, ", ", right, 0),
            Split(pair, body) => (format!("(let x{depth} x{} = ", depth + 1), pair, " in ", body, 2),
        };
        page.text(before)?;
        print(left, depth, page)?;
        page.text(between)?;
        print(right, depth + bound, page)?;
        page.text(")")
    })
}

/// `t ::= n | x | (t + t) | (t, t) | (let x y = t in t)`
struct Parser<'s, 't> {
    session: &'s Session<Pairs>,
    text: &'t str,
    at: usize,
    scope: Vec<&'t str>,
}

impl<'t> Parser<'_, 't> {
    /// Takes a word, or any other character.
    fn token(&mut self) -> (&'t str, Span) {
        let rest = self.text[self.at..].trim_start();
        let word = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len());
        let (start, length) = (self.text.len() - rest.len(), word.max(rest.chars().next().map_or(0, char::len_utf8)));
        self.at = start + length;
        (&rest[..length], Span::new(start, self.at))
    }

    fn eat(&mut self, wanted: &str) -> bool {
        let start = self.at;
        self.token().0 == wanted || {
            self.at = start;
            false
        }
    }

    fn expect(&mut self, wanted: &str) -> Result<()> {
        let (token, span) = self.token();
        if token == wanted {
            Ok(())
        } else {
            Err(Error::new(ErrorClass::Syntax, format!("expected `{wanted}`")).at(span))
        }
    }

    fn command(&mut self) -> Result<(Option<&'t str>, Tree)> {
        let (start, name) = (self.at, Some(self.token().0).filter(|_| self.eat("=")));
        self.at = if name.is_some() { self.at } else { start };
        let term = self.term(1)?;
        if self.eat("") { Ok((name, term)) } else { self.expect(";").map(|()| (name, term)) }
    }

    fn term(&mut self, depth: u64) -> Result<Tree> {
        self.session.limits.allow(Limit::Nesting, depth)?;
        let (token, start) = self.token();
        let inner =
            |parser: &mut Self, end| with_stack(|| parser.term(depth + 1)).and_then(|t| parser.expect(end).map(|()| t));
        let form = if token == "(" && self.eat("let") {
            let names = [self.token().0, self.token().0];
            let pair = self.expect("=").and_then(|()| inner(self, "in"))?;
            self.scope.extend(names);
            Split(pair, inner(self, ")").inspect(|_| self.scope.truncate(self.scope.len() - 2))?)
        } else if token == "(" {
            let left = with_stack(|| self.term(depth + 1))?;
            let form = if self.eat("+") { Sum } else { self.expect(",").map(|()| Pair)? };
            form(left, inner(self, ")")?)
        } else if let Some(index) = self.scope.iter().rev().position(|name| *name == token) {
            Var(index)
        } else if let Some(value) = self.session.language.0.get(token) {
            value.form().clone()
        } else {
            Number(token.parse().map_err(|_| Error::new(ErrorClass::Syntax, "expected a term").at(start))?)
        };
        Ok(Tree::spanned(form, Span::new(start.start(), self.at)))
    }
}

fn main() {
    let mut session = Session::new(Pairs::default());
    let in_mode = |mode| Options::new().with_mode(mode);

    // Commands. One that fails binds nothing, and the rest still run.
    let source = "p = (1, (2 + 3)); q = (p + 1); (let a b = p in (b, (a + b)))";
    let reports = session.run_all(source, &Options::new());
    let error = reports[1].error.as_ref().expect("a pair is no number");
    assert_eq!(
        (error.to_string(), &source[error.span().unwrap().range()]),
        ("this is not a number (rule T-Sum)".into(), "p")
    );
    assert_eq!((reports[2].value.as_deref(), reports[2].ty.as_deref()), (Some("(5, 6)"), Some("(Nat, Nat)")));
    assert_eq!(session.names(), ["p"]);

    // A trace, with each redex.
    let mut trace = Vec::new();
    session.run_next("(0, (let a b = p in (a + b)))", &mut 0, &in_mode(Mode::Trace), &mut |frame| {
        trace.push(format!("{} by {}", &frame.term[frame.redex.unwrap_or(0..frame.term.len())], frame.rules.join(" ")));
        std::ops::ControlFlow::Continue(())
    });
    assert_eq!(
        trace,
        ["(let x0 x1 = (1, 5) in (x0 + x1)) by E-Operand E-Split", "(1 + 5) by E-Operand E-Sum", "(0, 6) by "]
    );

    // A derivation, which ends where it fails.
    let derivation = session.run_all("(let a b = 7 in a)", &in_mode(Mode::Derive)).remove(0).derivations.remove(0);
    assert_eq!(derivation.to_string(), "(let x0 x1 = 7 in x0) : ?  (T-Split)  <- fails\n  7 : Nat  (T-Number)\n");

    // Trees need no parser, and no depth overflows the stack.
    let deep =
        (0..20_000).fold(Tree::new(Sum(Number(1).into(), Number(1).into())), |t, _| Pair(Number(0).into(), t).into());
    assert_eq!(session.check(&deep).and_then(|checked| checked.eval()).unwrap().term().size(), 40_001);

    // Limits.
    for limit in [Limit::SourceSize, Limit::Nesting, Limit::Checking, Limit::Fuel, Limit::PrintSize] {
        session.set_limits(Limits::new().with(limit, 1));
        let report = session.run_all("((1 + 2) + 3)", &Options::new()).remove(0);
        assert_eq!(report.error.and_then(|error| error.limit()), Some(limit));
    }
}
