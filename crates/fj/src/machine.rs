//! Evaluation to the end.

use tapl_core::internal::Budget;
use tapl_core::{Limits, Result};

use crate::{ClassTable, Term};

/// The term that the small steps end on. `term` need not have been checked.
pub(crate) fn eval(table: &ClassTable, term: &Term, limits: &Limits) -> Result<Term> {
    crate::eval::run(table, term, &mut Budget::stepping(limits))
}
