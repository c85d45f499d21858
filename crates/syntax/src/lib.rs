//! The one lexer and parser of the λ-calculi. It turns names into de Bruijn indices, and refuses
//! the forms that the calculus lacks.
//!
//! It has no public API of its own: use a calculus crate's `parse`, or a `Session`.

mod applications;
mod brackets;
mod builtins;
mod command;
mod declared;
mod doubts;
mod gaps;
mod letrec;
mod lexer;
mod parser;
mod patterns;
mod reader;
mod scope;
mod slips;
mod terms;
mod tokens;
mod types;
mod window;

/// For the other `tapl` crates, which pin this one's exact version. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::builtins::takes_operands;
    pub use crate::command::Command;
    pub use crate::lexer::{Dialect, Token};
    pub use crate::reader::{Parsed, Reader};
    pub use crate::scope::Scope;
    pub use crate::tokens::Tokens;
}
