//! A signal ends the program and its tools, and leaves no unfinished file.

use std::fs;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use libc::{SIG_DFL, SIG_IGN, SIGCONT, SIGHUP, SIGINT, SIGTERM, SIGTSTP, c_int};

use crate::sim::verilator;
use crate::support::scratch::Scratch;
use crate::synth::stand_ins::{ONE_RAM, synth_command, synthesiser};

/// Writes half a bitstream, and waits for a child that is deaf to polite signals.
const STUCK_PACKER: &str = r#"echo half >"$3"
(trap '' INT TERM; exec sleep 300) &
echo $$ $! >../../pids.new && mv ../../pids.new ../../pids
wait"#;

/// Starts a program as a terminal would, whatever signals the test runner ignores.
fn start(command: &mut Command, hangup: libc::sighandler_t) -> Child {
    let prepare = move || {
        for signal in [SIGINT, SIGTERM, SIGTSTP, SIGHUP] {
            let action = if signal == SIGHUP { hangup } else { SIG_DFL };
            // SAFETY: neither action is a function.
            unsafe { libc::signal(signal, action) };
        }
        Ok(())
    };
    // SAFETY: `signal` may be called between fork and exec.
    unsafe { command.pre_exec(prepare) };
    command.stdout(Stdio::null()).stderr(Stdio::null());
    command.spawn().unwrap()
}

fn send(child: &Child, signal: c_int) {
    // SAFETY: the call takes no pointer.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
}

#[track_caller]
fn wait_until(is_so: impl Fn() -> bool) {
    let has_come = (0..6000).any(|_| {
        sleep(Duration::from_millis(10));
        is_so()
    });
    assert!(has_come, "it never happened");
}

/// The letter that `ps` gives a process, or none for one that has ended.
fn state(scratch: &Scratch, pid: &str) -> Option<char> {
    let listed = scratch.run("ps", &format!("-o stat= -p {pid}")).stdout;
    listed.trim().chars().next().filter(|&state| state != 'Z')
}

/// `synth` while its packer runs, and the ids of the packer and its child.
fn stuck_synth(scratch: &Scratch, hangup: libc::sighandler_t) -> (Child, Vec<String>) {
    let yosys = synthesiser(ONE_RAM);
    let tools = [("YOSYS", &*yosys), ("ECPPACK", STUCK_PACKER)];
    let arguments = "--size 2 --board ulx3s-12f --skip-netlist-check";
    let synth = start(&mut synth_command(scratch, arguments, &tools), hangup);
    wait_until(|| scratch.path("pids").exists());
    let pids = scratch.read("pids");
    let pids: Vec<String> = pids.split_whitespace().map(String::from).collect();
    assert!(pids.len() == 2 && pids.iter().all(|pid| state(scratch, pid).is_some()));
    (synth, pids)
}

#[test]
fn a_signal_removes_temporary_files_and_leaves_earlier_output() {
    for signal in [SIGINT, SIGTERM] {
        let scratch = Scratch::new();
        scratch.write("out/fft.v", "earlier");
        // Nobody reads this pipe, so the program stops at it, with the other files half done.
        scratch.run("mkfifo", "out/fft.core").succeeded();
        let files = || fs::read_dir(scratch.path("out")).unwrap().count();
        let mut command = scratch.command(env!("CARGO_BIN_EXE_gen-verilog"));
        let mut program = start(command.args(["--size", "8"]), SIG_DFL);
        wait_until(|| files() > 2);
        send(&program, signal);
        assert_eq!(program.wait().unwrap().signal(), Some(signal));
        assert_eq!((files(), &*scratch.read("out/fft.v")), (2, "earlier"));
    }
}

#[test]
fn a_signal_removes_the_folder_in_which_verilator_builds() {
    let scratch = Scratch::new();
    let stuck = "touch half.o ../../started; exec sleep 300";
    let mut sim = start(
        &mut verilator::command_with(&scratch, "--size 2", stuck),
        SIG_DFL,
    );
    wait_until(|| scratch.path("started").exists());
    send(&sim, SIGINT);
    assert_eq!(sim.wait().unwrap().signal(), Some(SIGINT));
    assert_eq!(fs::read_dir(scratch.path("tmp")).unwrap().count(), 0);
}

#[test]
fn a_signal_ends_a_tool_with_its_children_and_removes_half_a_bitstream() {
    for signal in [SIGINT, SIGTERM] {
        let scratch = Scratch::new();
        let (mut synth, pids) = stuck_synth(&scratch, SIG_DFL);
        let bitstream = scratch.path("out/fft-ulx3s-12f/fft.bit");
        assert!(bitstream.exists());
        send(&synth, signal);
        assert_eq!(synth.wait().unwrap().signal(), Some(signal));
        wait_until(|| pids.iter().all(|pid| state(&scratch, pid).is_none()));
        assert!(!bitstream.exists());
    }
}

#[test]
fn tools_pause_with_the_program_and_an_ignored_hangup_ends_nothing() {
    let scratch = Scratch::new();
    let (mut synth, mut pids) = stuck_synth(&scratch, SIG_IGN);
    pids.push(synth.id().to_string());
    let is_paused = |pid: &String| state(&scratch, pid) == Some('T');
    send(&synth, SIGHUP);
    send(&synth, SIGTSTP);
    wait_until(|| pids.iter().all(is_paused));
    send(&synth, SIGCONT);
    wait_until(|| !pids.iter().any(is_paused));
    send(&synth, SIGTERM);
    assert_eq!(synth.wait().unwrap().signal(), Some(SIGTERM));
}
