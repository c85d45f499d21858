use serde_json::Value;
use tapl::{ErrorClass, Extension, Runner, Source, System, Term, Tree};
use tapl_challenge::Problems;

use crate::{problems, system};

#[test]
fn each_system_has_programs_that_run_as_they_say() {
    let extended = Extension::all().iter().map(|extension| system(&format!("stlc+{}", extension.name())));
    for system in System::all().iter().copied().chain(extended) {
        let is_typed = !["arith", "untyped"].contains(&system.name());
        for number in 0..2 {
            let problem = Problems::new(system).unwrap().with_size(20).get(number).unwrap();
            let reports = Runner::new(system).run(&Source::new("program", problem.to_string()));
            let (error, last) = (reports.iter().find_map(|(_, it)| it.error.as_ref()), &reports.last().unwrap().1);
            assert_eq!(error.is_some(), is_typed && number == 1, "{problem:?}");
            let expected = match (error, &last.ty) {
                (Some(error), _) => format!("\n//! {}\n", error.class()),
                (None, Some(ty)) => format!("\n//: {ty}\n"),
                (None, None) => format!("\n//= {}\n", last.value.as_ref().unwrap()),
            };
            assert!(problem.to_string().contains(&expected), "{problem:?}");

            let json: Value = serde_json::from_str(&problem.to_json().unwrap()).unwrap();
            assert_eq!(json["tree"].get("type").is_some(), is_typed && number == 0, "{json}");
            if let Some(calculus) = system.calculus() {
                let term: Term =
                    serde_json::from_value::<Tree>(json["tree"]["term"].clone()).unwrap().read(system).unwrap();
                assert_eq!(
                    term,
                    tapl::Session::new(calculus).parse(problem.text().trim_end_matches([';', '\n'])).unwrap()
                );
            }
        }
    }
}

fn texts(problems: &Problems, count: u64) -> String {
    (0..count).map(|number| problems.get(number).unwrap().text().to_owned()).collect()
}

#[test]
fn the_seed_and_the_size_choose_the_programs() {
    let stlc = problems("stlc").well_typed().with_size(8);
    assert_eq!(texts(&stlc, 4), texts(&stlc.clone().with_seed(0), 4));
    assert_ne!(texts(&stlc, 4), texts(&stlc.clone().with_seed(1), 4));
    for name in ["stlc", "dot"] {
        let [small, large] = [5, 100].map(|size| texts(&problems(name).well_typed().with_size(size), 4).len());
        assert!(2 * small < large, "{name}: {small}, {large}");
    }
}

#[test]
fn programs_have_only_the_forms_chosen_and_plain_names() {
    let text = texts(&problems("sub").only(["functions"]).unwrap().with_size(20), 20);
    let known = "lambda if then else true false succ pred iszero Nat Bool";
    let is_variable =
        |word: &str| word.starts_with(|c| "xyzuvw".contains(c)) && word[1..].chars().all(char::is_numeric);
    for word in text.split(|c: char| " \n().:;->".contains(c)).filter(|word| !word.is_empty()) {
        assert!(known.split(' ').any(|it| it == word) || is_variable(word) || word.parse::<u64>().is_ok(), "{word}");
    }
    assert!(text.contains("lambda"));

    let text = texts(&problems("tyarith+arithmetic").only(["+", "*"]).unwrap().without(["*"]).unwrap(), 6);
    assert!(text.contains('+') && !text.contains(['*', '-', '<', '=']), "{text}");
}

#[test]
fn what_cannot_be_generated_is_refused() {
    let error = problems("stlc+match").only(["recods"]).unwrap_err();
    assert!(error.notes()[0].contains("base-types") && error.notes()[0].ends_with("match"), "{:?}", error.notes());
    assert_eq!(error.help(), Some("did you mean `records`?"));
    assert!(problems("stlc").without(["arith"]).is_err());
    assert!(problems("fj").only(["casts"]).is_err());
    assert!(problems("untyped").ill_typed().is_err());
    let own = System::from_interpreter("fj", || Box::new(tapl::dot::session()));
    assert_eq!(Problems::new(own).unwrap_err().class(), ErrorClass::Unsupported);
}
