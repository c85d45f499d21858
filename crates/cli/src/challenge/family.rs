//! The processes that a test has started, and all that they start in turn, so that none outlives it.
//!
//! On Unix each run is a process group, which is killed when the run ends. A process can leave its group. On Linux this
//! process then adopts it once its parent is gone, and kills it when every run that it might belong to has ended.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) struct Family(Mutex<State>);

#[derive(Default)]
struct State {
    /// How many runs have been started.
    started: u64,
    /// The process of each run that has not ended, by its number.
    running: BTreeMap<u64, u32>,
    /// Each adopted process, with how many runs had been started when it was first seen.
    strays: HashMap<u32, u64>,
    /// The children that this process had before the test, which are none of its business.
    strangers: Vec<u32>,
    is_over: bool,
}

/// One run. Dropping it kills what is left of it.
pub(super) struct Member<'a> {
    family: &'a Family,
    number: u64,
    pub(super) child: Child,
}

impl Family {
    pub(super) fn new() -> Self {
        let strangers = os::children();
        os::adopt_orphans();
        Self(Mutex::new(State { strangers, ..State::default() }))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn spawn(&self, command: &mut Command) -> io::Result<Member<'_>> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        // While this is held, the new child cannot be taken for a stray.
        let mut state = self.state();
        if state.is_over {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let (child, number) = (command.spawn()?, state.started);
        state.started += 1;
        state.running.insert(number, child.id());
        Ok(Member { family: self, number, child })
    }

    /// Kills all that is left, and starts no more.
    pub(super) fn end_all(&self) {
        let mut state = self.state();
        state.is_over = true;
        std::mem::take(&mut state.running).into_values().for_each(os::kill_group);
        state.sweep();
    }
}

impl State {
    fn sweep(&mut self) {
        let oldest = self.running.keys().next().copied().unwrap_or(self.started);
        // Killing one makes orphans of its children.
        loop {
            let is_stray = |id: &u32| !self.strangers.contains(id) && !self.running.values().any(|own| own == id);
            let mut strays = Vec::from_iter(os::children().into_iter().filter(is_stray));
            strays.retain(|id| *self.strays.entry(*id).or_insert(self.started) <= oldest);
            if strays.is_empty() {
                return;
            }
            for id in strays {
                self.strays.remove(&id);
                self.strangers.extend((!os::kill_and_wait(id)).then_some(id));
            }
        }
    }
}

impl Drop for Member<'_> {
    fn drop(&mut self) {
        os::kill_group(self.child.id());
        let _ = self.child.kill().and_then(|()| self.child.wait());
        let mut state = self.family.state();
        state.running.remove(&self.number);
        state.sweep();
    }
}

#[cfg(unix)]
mod os {
    use std::fs;

    use rustix::process::{self, Pid, Signal, WaitOptions};

    fn pid(id: u32) -> Option<Pid> {
        Pid::from_raw(id.try_into().ok()?)
    }

    pub(super) fn kill_group(leader: u32) {
        let _ = pid(leader).map(|leader| process::kill_process_group(leader, Signal::KILL));
    }

    /// Whether a child could be killed.
    pub(super) fn kill_and_wait(child: u32) -> bool {
        let is_killed = |child: &Pid| process::kill_process(*child, Signal::KILL).is_ok();
        pid(child).filter(is_killed).map(|child| process::waitpid(Some(child), WaitOptions::empty())).is_some()
    }

    pub(super) fn adopt_orphans() {
        // Without that file they could not be found, and those that end would never be waited for.
        #[cfg(target_os = "linux")]
        if fs::exists("/proc/thread-self/children").unwrap_or(false) {
            let _ = process::set_child_subreaper(Some(process::getpid()));
        }
    }

    /// Only Linux lists them.
    pub(super) fn children() -> Vec<u32> {
        let threads = fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
        let lists: Vec<_> = threads.filter_map(|it| fs::read_to_string(it.path().join("children")).ok()).collect();
        lists.iter().flat_map(|list| list.split_whitespace()).filter_map(|id| id.parse().ok()).collect()
    }
}

/// Elsewhere, only the command's own process is ended.
#[cfg(not(unix))]
mod os {
    pub(super) fn kill_group(_: u32) {}

    pub(super) fn kill_and_wait(_: u32) -> bool {
        false
    }

    pub(super) fn adopt_orphans() {}

    pub(super) fn children() -> Vec<u32> {
        Vec::new()
    }
}
