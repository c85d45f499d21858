//! Property tests of the core.

mod binding;
mod named;
