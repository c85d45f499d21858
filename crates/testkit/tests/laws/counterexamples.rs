//! Programs that once broke a law.

use tapl_core::Calculus;
use tapl_session::Session;
use tapl_testkit::{Program, laws};

fn obeys_the_laws(calculus: Calculus, source: &str) {
    let session = Session::new(calculus);
    let term = session.parse(source).unwrap();
    session.typecheck(&term).unwrap();
    laws::of_programs(&Program::new(calculus, term)).unwrap();
}

#[test]
fn an_empty_pattern_remembers_that_it_matched_a_record() {
    obeys_the_laws(tapl_recon::CALCULUS, "let {} = error as {} in 0");
    obeys_the_laws(tapl_recon::CALCULUS, "let r = error as {a:Nat} in let {} = r in r.a");
    obeys_the_laws(tapl_recon::CALCULUS, "let {k={}} = {k=if false then {a=1} else error} in 0");
}
