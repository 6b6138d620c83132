//! `gen-verilog` and `pipefft gen`.

use std::path::PathBuf;

use super::config_args::ConfigArgs;
use crate::failure::Result;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write into
    #[arg(long, value_name = "DIR", default_value = "out")]
    out_dir: PathBuf,
    #[command(flatten)]
    config: ConfigArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let config = args.config.config()?;
    let name = format!("{}.toml", config.name);
    output::write_files(&args.out_dir, [(&name, config.to_toml())])?;
    output::print(format_args!("{name}\n"))
}
