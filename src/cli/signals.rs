//! Clears up when a signal ends the program, and passes job control on to the tools.

use std::thread;
use std::time::{Duration, Instant};

use libc::{SIGCONT, SIGHUP, SIGINT, SIGKILL, SIGQUIT, SIGTERM, SIGTSTP, c_int};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use crate::cleanup::{self, Leftover};

/// How long a tool gets to remove its own temporary files.
const GRACE: Duration = Duration::from_secs(1);

/// The tools are outside the terminal's process group, so all of its signals need passing on.
const WATCHED: [c_int; 5] = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP];

pub fn watch() {
    let wanted = WATCHED.into_iter().filter(|&signal| !is_ignored(signal));
    match Signals::new(wanted) {
        Ok(mut signals) => drop(thread::spawn(move || signals.forever().for_each(obey))),
        Err(cause) => eprintln!("warning: an interruption will leave temporary files: {cause}"),
    }
}

/// What `nohup` or a shell has set to be ignored stays so.
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Both locks are held to the end, so other threads can neither start anything nor report the
/// death of a tool as its failure.
fn obey(signal: c_int) {
    let _undivided = cleanup::undivided();
    let leftovers = cleanup::leftovers();
    if signal == SIGTSTP {
        signal_tools(&leftovers, SIGTSTP);
    } else {
        end_tools(&leftovers);
        for leftover in leftovers.iter() {
            // Nothing more can be done for a file that will not go.
            let _ = match leftover {
                Leftover::File(path) => std::fs::remove_file(path),
                Leftover::Folder(path) => std::fs::remove_dir_all(path),
                Leftover::Tool(_) => Ok(()),
            };
        }
    }
    // This returns only from a suspension.
    let _ = emulate_default_handler(signal);
    signal_tools(&leftovers, SIGCONT);
}

/// SIGINT comes first whatever we were sent, since it is the one after which Python clears up.
fn end_tools(leftovers: &[Leftover]) {
    let started = Instant::now();
    signal_tools(leftovers, SIGINT);
    while signal_tools(leftovers, 0) && started.elapsed() < GRACE {
        thread::sleep(GRACE / 100);
    }
    signal_tools(leftovers, SIGKILL);
}

/// Whether any process was there to take the signal. Signal 0 only asks that.
fn signal_tools(leftovers: &[Leftover], signal: c_int) -> bool {
    let mut any_is_there = false;
    for leftover in leftovers {
        if let Leftover::Tool(group) = leftover {
            // SAFETY: the call takes no pointer.
            any_is_there |= unsafe { libc::killpg(*group as libc::pid_t, signal) } == 0;
        }
    }
    any_is_there
}
