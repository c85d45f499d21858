//! The machines against the small-step rules.

mod lazy;
mod lazy_laws;
