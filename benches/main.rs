//! The benchmarks. Each first checks its answer, so none measures a failure.
//!
//! `cargo bench` runs them all, and `cargo bench -- eval/` one group.

mod conversion;
mod front_end;
mod normalization;
mod shapes;
mod systems;

use std::time::Duration;

use criterion::Criterion;

fn main() {
    let criterion = Criterion::default().sample_size(10).nresamples(2000).warm_up_time(Duration::from_millis(100));
    let mut criterion = criterion.measurement_time(Duration::from_millis(400)).configure_from_args();
    systems::bench(&mut criterion);
    front_end::bench(&mut criterion);
    normalization::bench(&mut criterion);
    conversion::bench(&mut criterion);
    shapes::bench(&mut criterion);
    criterion.final_summary();
}
