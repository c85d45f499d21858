//! Programs, their trees, and tests of checkers that are right and wrong.

mod checkers;
mod problems;
mod trees;

use tapl::System;
use tapl_challenge::Problems;

fn system(name: &str) -> System {
    name.parse().unwrap()
}

fn problems(name: &str) -> Problems {
    Problems::new(system(name)).unwrap()
}
