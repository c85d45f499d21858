//! One run of a checker: its output, its status and its time limit.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use tapl::Monitor;
use tapl_challenge::Answer;

use super::family::Family;

/// How much of the end of each stream is kept, at least.
const KEPT: usize = 4 << 20;

/// How long the streams may stay open after the checker has ended, held by a process that has left its group.
const LINGER: Duration = Duration::from_millis(500);

/// Reads a stream as it comes, so that its writer never waits, and drops `open` at its end.
fn drain(stream: Option<impl Read + Send + 'static>, open: Sender<()>) -> io::Result<impl Fn() -> String> {
    let kept = Arc::new(Mutex::new(Vec::new()));
    if let Some(mut stream) = stream {
        let kept = Arc::clone(&kept);
        thread::Builder::new().stack_size(256 << 10).spawn(move || {
            let (mut buffer, _open) = ([0; 16 << 10], open);
            loop {
                let count = match stream.read(&mut buffer) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    Ok(0) | Err(_) => return,
                    Ok(count) => count,
                };
                let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
                kept.extend_from_slice(&buffer[..count]);
                if kept.len() > 2 * KEPT {
                    kept.drain(..KEPT);
                }
            }
        })?;
    }
    Ok(move || String::from_utf8_lossy(&kept.lock().unwrap_or_else(PoisonError::into_inner)).into_owned())
}

/// Runs a command on a file. When this returns, the command has ended, and so has its process group.
pub(super) fn run(
    words: &[OsString],
    file: &Path,
    timeout: Duration,
    family: &Family,
    monitor: &Monitor,
) -> io::Result<Answer> {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).arg(file).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let (mut member, (open, closed)) = (family.spawn(&mut command)?, mpsc::channel());
    let (out, err) = (drain(member.child.stdout.take(), open.clone())?, drain(member.child.stderr.take(), open)?);
    let started = Instant::now();
    let status = loop {
        match member.child.try_wait()? {
            Some(status) => break status,
            None if started.elapsed() > timeout || monitor.is_cancelled() => return Ok(Answer::Hung),
            None => thread::sleep((started.elapsed() / 8).clamp(Duration::from_micros(500), Duration::from_millis(20))),
        }
    };
    drop(member);
    let _ = closed.recv_timeout(LINGER);
    if status.success() {
        return Ok(Answer::Accepted(out()));
    }
    let said = [out(), err(), format!("({status})")].map(|text| text.trim_end().to_owned());
    let said = Vec::from_iter(said.into_iter().filter(|text| !text.is_empty())).join("\n");
    Ok(if is_crash(status) { Answer::Crashed(said) } else { Answer::Refused(said) })
}

/// A signal; 128 plus `SIGILL`, `SIGABRT`, `SIGBUS`, `SIGFPE`, `SIGKILL` or `SIGSEGV`, as a script passes one on;
/// or an exception of Windows.
fn is_crash(status: ExitStatus) -> bool {
    status.code().is_none_or(|code| matches!(code, 132 | 134..=137 | 139) || (code as u32) >> 16 == 0xc000)
}
