//! The translation of a command's whole term, to any target.

use tapl_core::{Result, Term};

use crate::erased::{self, Arguments};
use crate::pass::{Pass, Typed};
use crate::target::Target;
use crate::top_level::TopLevel;
use crate::{casts, coercions, cps, system_f, universals};

/// A translated term. After erasure it has two forms, and a later command may decide between them.
#[derive(Debug)]
pub(crate) struct Output {
    plain: Term,
    with_thunks: Option<Term>,
}

impl Output {
    pub(crate) fn of(pass: &mut Pass<'_>, typed: &Typed) -> Result<Self> {
        match pass.target {
            Target::Erased => {
                let plain = erased::term(pass, typed, Arguments::Values)?;
                Ok(Self { plain, with_thunks: Some(erased::term(pass, typed, Arguments::Thunks)?) })
            }
            Target::Coercions => coercions::term(pass, typed).map(Self::from),
            Target::Universals => universals::term(pass, typed).map(Self::from),
            Target::SystemF => system_f::command(pass, typed).map(Self::from),
            Target::Casts => casts::term(pass, &typed.term).map(Self::from),
            Target::Cps => cps::command(pass, typed).map(Self::from),
            Target::Java | Target::Coc | Target::Coq => Err(pass.refuse(&typed.term)),
        }
    }

    /// The term, once no command follows.
    pub(crate) fn finish(&self, top: &TopLevel) -> Term {
        self.with_thunks.as_ref().filter(|_| top.erased.needs_thunks()).unwrap_or(&self.plain).clone()
    }
}

impl From<Term> for Output {
    fn from(plain: Term) -> Self {
        Self { plain, with_thunks: None }
    }
}
