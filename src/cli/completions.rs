//! `pipefft completions`.

use clap::{CommandFactory, ValueEnum};
use clap_complete::Shell;

use super::{GenVerilog, Pipefft};
use crate::failure::Result;
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  pipefft completions bash > ~/.local/share/bash-completion/completions/pipefft
  pipefft completions fish --for gen-verilog > ~/.config/fish/completions/gen-verilog.fish")]
pub struct Args {
    /// The shell that will read the script
    #[arg(ignore_case = true)]
    shell: Shell,
    /// The program to complete
    #[arg(long = "for", value_name = "PROGRAM", default_value = "pipefft")]
    program: Program,
}

#[derive(Clone, Copy, ValueEnum)]
enum Program {
    Pipefft,
    GenVerilog,
}

pub fn run(args: &Args) -> Result<()> {
    let mut command = match args.program {
        Program::Pipefft => Pipefft::command(),
        Program::GenVerilog => GenVerilog::command(),
    };
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(args.shell, &mut command, name, &mut script);
    output::print(String::from_utf8_lossy(&script))
}
