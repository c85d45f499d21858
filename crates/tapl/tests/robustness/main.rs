//! No input crashes, hangs or exhausts the libraries.

mod api;
mod deep;
mod growth;
mod hand_built;
mod limits;
mod sharing;

use tapl::{Calculus, ErrorClass, Result, System};

/// Runs a test on a thread with the smallest stack that the libraries promise to work in.
fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn calculi() -> impl Iterator<Item = Calculus> {
    System::all().iter().filter_map(|system| system.calculus())
}

#[track_caller]
fn class_of<T>(result: Result<T>) -> ErrorClass {
    result.err().expect("it should fail").class()
}
