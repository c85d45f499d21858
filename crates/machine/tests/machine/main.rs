//! The machines against the small-step rules.

mod lazy;
mod lazy_laws;
mod strict;
mod strict_limits;
