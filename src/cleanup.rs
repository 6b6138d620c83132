//! What must not outlive a program that is interrupted: unfinished files, and the tools it started.
//!
//! This module only keeps the list. The programs act on it when a signal comes; the library leaves
//! signals to its host.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Leftover {
    File(PathBuf),
    /// A temporary folder, with all that is in it.
    Folder(PathBuf),
    /// A tool's process id, which is also that of the group that holds its children.
    Tool(u32),
}

static LEFTOVERS: Mutex<Vec<Leftover>> = Mutex::new(Vec::new());
static UNDIVIDED_WORK: Mutex<()> = Mutex::new(());

/// While this is held, no file or tool joins the list or leaves it.
pub fn leftovers() -> MutexGuard<'static, Vec<Leftover>> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An interruption waits until this is dropped. Take it before [`leftovers`], never after.
pub fn undivided() -> MutexGuard<'static, ()> {
    UNDIVIDED_WORK
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a leftover on the list until it is dropped.
pub struct Listed(Leftover);

impl Listed {
    /// A file that is yet to be made.
    pub fn file(path: &Path) -> Self {
        Self::on(&mut leftovers(), Leftover::File(path.into()))
    }

    /// Makes something and lists it, with no room for an interruption in between.
    pub fn making<T>(make: impl FnOnce() -> io::Result<(T, Leftover)>) -> io::Result<(T, Self)> {
        let mut list = leftovers();
        let (made, leftover) = make()?;
        Ok((made, Self::on(&mut list, leftover)))
    }

    fn on(list: &mut Vec<Leftover>, leftover: Leftover) -> Self {
        list.push(leftover.clone());
        Self(leftover)
    }
}

impl Drop for Listed {
    fn drop(&mut self) {
        leftovers().retain(|leftover| *leftover != self.0);
    }
}

/// How often a running tool is looked at.
const POLL: Duration = Duration::from_millis(20);

/// Runs a tool in a process group of its own, so that one signal reaches its children. It runs to
/// its end, or until `is_stuck`.
pub fn run_tool(
    command: &mut Command,
    mut is_stuck: impl FnMut() -> bool,
) -> io::Result<ExitStatus> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let (mut child, _listed) = Listed::making(|| {
        let child = command.spawn()?;
        let leftover = Leftover::Tool(child.id());
        Ok((child, leftover))
    })?;
    while child.try_wait()?.is_none() {
        if is_stuck() {
            child.kill()?;
            break;
        }
        thread::sleep(POLL);
    }
    child.wait()
}
