//! The dependent calculi, as a caller sees them. The laws are in `tapl-testkit`.

mod checking;
mod conversion;
mod large;
mod syntax;

use tapl_dependent::{Error, Pts, Session};

const CHURCH: &str = "Nat = Pi R:*. (R -> R) -> R -> R;
    two : Nat = λ(R:*) (s:R -> R) (z:R). s (s z);
    three : Nat = λ(R:*) (s:R -> R) (z:R). s (s (s z));
    times : Nat -> Nat -> Nat = λ(m n:Nat) (R:*) (s:R -> R). m R (n R s);
    power : Nat -> Nat -> Nat = λ(m n:Nat) (R:*). n (R -> R) (m R);
    six = times two three; huge = power six (power six six);
    A : *; a : A; f : A -> A; g : A -> A -> A; P : A -> *; Vec : Nat -> *;";

fn after(pts: Pts, commands: &str) -> Session {
    let mut session = pts.session();
    session.run(commands).iter().for_each(|report| assert!(report.error.is_none(), "{:?}", report.error));
    session
}

fn church() -> Session {
    after(Pts::COC, CHURCH)
}

/// The value of the last command, or else its type.
fn answer(session: &Session, commands: &str) -> Result<String, Error> {
    let report = session.clone().run(commands).pop().unwrap();
    report.error.map_or_else(|| Ok(report.value.or(report.ty).unwrap()), Err)
}
