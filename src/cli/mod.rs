//! The command line of both programs. Each subcommand has a module with its `Args` and its `run`.

mod config_args;
mod generate;
mod sim;
mod units;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::failure::Result;

/// Generate, simulate and synthesise pipelined FFT cores
#[derive(Parser)]
#[command(name = "pipefft", version, propagate_version = true)]
struct Pipefft {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write a core as Verilog, with its manifest
    Gen(generate::Args),
    /// Run a signal through a core, and compare the result with an exact transform
    Sim(Box<sim::Args>),
}

/// Write a pipelined FFT core as Verilog, with its manifest
#[derive(Parser)]
#[command(name = "gen-verilog", version)]
struct GenVerilog {
    #[command(flatten)]
    args: generate::Args,
}

/// The program `pipefft`.
pub fn pipefft() -> ExitCode {
    finish(match Pipefft::parse().command {
        Command::Gen(args) => generate::run(&args),
        Command::Sim(args) => sim::run(&args),
    })
}

/// The program `gen-verilog`.
pub fn gen_verilog() -> ExitCode {
    finish(generate::run(&GenVerilog::parse().args))
}

fn finish(result: Result<()>) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("error: {failure}");
            failure.exit_status().into()
        }
    }
}
