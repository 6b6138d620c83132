//! `pipefft explore`.

use pipefft_hdl::config::{KEYS, Key, Settings};
use serde_json::{Value, json};

use super::config_args::ConfigArgs;
use super::synth::{megahertz, one_of};
use super::units::hertz;
use crate::explore::{Candidate, Goal};
use crate::failure::Result;
use crate::flow::device::{DEVICES, Device, Family};
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  pipefft explore --size 1024 --device lfe5u-25f
  pipefft explore --size 512 --device up5k --sqnr 70 --sample-rate 48k
  pipefft explore --device lfe5u-85f --sample-rate 600M --output-order bit-reversed")]
pub struct Args {
    /// The FPGA that the core must fit
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = one_of(DEVICES, |device| device.name))]
    device: &'static Device,
    /// The least SQNR that will do, on noise at half scale
    #[arg(long, value_name = "DB", value_parser = decibels)]
    sqnr: Option<f64>,
    /// The samples a second that the core must take, such as 48k or 122.88M
    #[arg(long, value_name = "RATE", value_parser = hertz)]
    sample_rate: Option<f64>,
    /// The clock that you will give the core [default: 150 on an ECP5, 40 on an iCE40]
    #[arg(long, value_name = "MHZ", value_parser = megahertz)]
    freq: Option<f64>,
    /// Print the table as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    config: ConfigArgs,
}

fn decibels(text: &str) -> std::result::Result<f64, &'static str> {
    let number = text
        .to_ascii_lowercase()
        .trim_end_matches("db")
        .trim()
        .parse()
        .ok();
    let level = number.filter(|level| (0.0..=400.0).contains(level));
    level.ok_or("give a number of decibels from 0 to 400, such as 70")
}

pub fn run(args: &Args) -> Result<()> {
    let clock_mhz = args.freq.unwrap_or(match args.device.family {
        Family::Ecp5 => 150.0,
        Family::Ice40 => 40.0,
    });
    let goal = Goal {
        device: args.device,
        clock_hz: clock_mhz * 1e6,
        sqnr_db: args.sqnr,
        sample_rate: args.sample_rate,
    };
    let settings = args.config.settings()?;
    let cores = goal.search(&settings)?;
    let rows = cores
        .iter()
        .map(|core| (core, flags(args, &settings, core)));
    if args.json {
        let cores: Vec<Value> = rows.map(to_json).collect();
        let report = json!({"device": args.device.name, "clock_mhz": clock_mhz, "cores": cores});
        return output::print(format_args!("{report:#}\n"));
    }

    let Device {
        name,
        capacity,
        family,
        ..
    } = args.device;
    let [logic, _, multipliers, rams] = family.resource_names();
    let mut text = format!(
        "The {name} has {} {multipliers}, {} {rams} and {} {logic}.\n\n\
         DSP  RAM   logic  SQNR dB  latency     MS/s  flags\n",
        capacity.dsp, capacity.ram, capacity.lut
    );
    text.extend(rows.map(row));
    output::print(format_args!(
        "{text}\nRates are for a clock of {clock_mhz} MHz, which `pipefft synth` can confirm. \
         Logic is an estimate.\n{}\n",
        how_far_from_synthesis()
    ))
}

/// The user's own arguments and the search's, which together give this core in any command.
fn flags(args: &Args, users: &Settings, core: &Candidate) -> Vec<String> {
    let config = &core.plan.config;
    let is_added = |key: &&Key| {
        let is_set = core.settings.is_given(key.name) || ["target", "max_dsp"].contains(&key.name);
        is_set && !users.is_given(key.name)
    };
    let added = KEYS
        .iter()
        .filter(is_added)
        .map(|key| (key, key.text(config)));
    args.config.words_with(added)
}

fn row((core, words): (&Candidate, Vec<String>)) -> String {
    let (used, plan) = (core.resources, &core.plan);
    let flags = shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default();
    format!(
        "{:3} {:4} {:7} {:8.1} {:8} {:8.2}  {flags}\n",
        used.dsp,
        used.ram,
        used.lut,
        plan.predicted_sqnr_db,
        plan.latency,
        core.sample_rate / 1e6
    )
}

fn to_json((core, flags): (&Candidate, Vec<String>)) -> Value {
    json!({
        "flags": flags,
        "lut": core.resources.lut,
        "ff": core.resources.ff,
        "dsp": core.resources.dsp,
        "ram": core.resources.ram,
        "sqnr_db": core.plan.predicted_sqnr_db,
        "latency": core.plan.latency,
        "sample_rate": core.sample_rate,
    })
}

/// The sentence that the benchmark last wrote.
fn how_far_from_synthesis() -> &'static str {
    let page = include_str!("../../docs/benchmarks.md");
    let after = page
        .split("<!-- bench:estimates -->")
        .nth(1)
        .unwrap_or_default();
    after.split("<!--").next().unwrap_or_default().trim()
}
