//! Runs files of commands in one system.

use std::fmt;
use std::ops::ControlFlow;

use tapl_core::{Interpreter, Options, Report, Result, Strategy};

use crate::System;

/// A system with its definitions so far.
pub struct Runner {
    system: System,
    interpreter: Box<dyn Interpreter>,
}

impl Runner {
    /// A runner with no definitions.
    ///
    /// # Errors
    /// If the system does not have the strategy.
    pub fn new(system: System, strategy: Strategy) -> Result<Self> {
        Ok(Self { system, interpreter: system.interpreter(strategy)? })
    }

    /// Runs each command of a source, and hands over its report.
    pub fn run(&mut self, source: &str, options: &Options, mut each: impl FnMut(Report)) {
        let mut offset = 0;
        loop {
            let reports = self.interpreter.run_next(source, &mut offset, options, &mut |_| ControlFlow::Continue(()));
            if reports.is_empty() {
                return;
            }
            for mut report in reports {
                report.error = report.error.map(|error| self.system.point_elsewhere(error));
                each(report);
            }
        }
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Runner").field("system", &self.system.name()).finish_non_exhaustive()
    }
}
