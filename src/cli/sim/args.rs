//! The flags that choose a signal and say where the results go.

use std::path::PathBuf;

use clap::ValueEnum;
use pipefft_hdl::config::Config;
use pipefft_signals::text::{self, Decimal, Words};
use pipefft_signals::{Format, FrameShape, Options, Signal};
use pipefft_sim::stimulus::Builtin;

use super::schedule::{Schedule, ScheduleArgs};
use super::spectra_file::is_stdout;
use crate::cli::units::hertz;
use crate::failure::{Failure, Result};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Signal")]
pub struct SignalArgs {
    /// A recording: .wav, .sigmf, .sigmf-meta, .sdriq, .cu8, .ci8, .ci16, .ci32, .cf32, .npy,
    /// .csv, .txt, .hex, .mem or .coe
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// A built-in signal, in place of a recording [default: tone]
    #[arg(
        long,
        value_name = "NAME",
        ignore_case = true,
        conflicts_with = "input"
    )]
    signal: Option<SignalName>,
    /// The file's format, as an extension, if its name does not tell
    #[arg(long, value_name = "NAME", requires = "input")]
    format: Option<Format>,
    /// Take two channels as I and Q
    #[arg(long, requires = "input")]
    iq: bool,
    /// Take this channel, counted from 0; with --iq or --channels, this and the next ones
    #[arg(long, value_name = "N", requires = "input")]
    channel: Option<usize>,
    /// A text file's column, or those of the real and imaginary parts: names, or numbers from 1;
    /// with --channels, those of each in turn
    #[arg(
        long,
        value_name = "RE[,IM]",
        value_delimiter = ',',
        requires = "input"
    )]
    columns: Vec<String>,
    /// A text file's decimal mark, if the file leaves it open
    #[arg(long, value_name = "MARK", ignore_case = true, requires = "input")]
    decimal: Option<DecimalMark>,
    /// Take the file's values as input words, unscaled: signed, unsigned (two's complement without
    /// its sign), offset (offset binary), hex or binary
    #[arg(long, value_name = "KIND", requires = "input")]
    words: Option<Words>,
    /// Skip this many samples of each channel
    #[arg(long, value_name = "N", requires = "input")]
    offset: Option<u64>,
    /// Stop after this many frames
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1 << 40))]
    frames: Option<u64>,
    /// Multiply the signal by this factor
    #[arg(long, value_name = "X", default_value = "1", value_parser = gain, allow_negative_numbers = true)]
    pub(super) gain: f64,
    /// Samples a second, such as 48000, 48k or 2.4M [default: what the file says]
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    sample_rate: Option<f64>,
    /// The kernel to send first, for a core with `kernel = "runtime"`, in any format of --input
    /// [default: noise]
    #[arg(long, value_name = "FILE")]
    pub(super) load_kernel: Option<PathBuf>,
    /// The seed of everything random
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(super) seed: u64,
    #[command(flatten)]
    pub(super) schedule: ScheduleArgs,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Results")]
pub struct ResultArgs {
    /// Write the core's output as .csv or .npy; `-` is CSV on standard output
    #[arg(long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Draw the spectrum, and a spectrogram of many frames, as .svg or .png
    #[arg(long, value_name = "FILE")]
    pub(super) plot: Option<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum SignalName {
    Tone,
    TwoTones,
    Chirp,
    Impulse,
    Noise,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum DecimalMark {
    Point,
    Comma,
}

impl ResultArgs {
    pub(super) fn takes_stdout(&self) -> bool {
        self.output.as_deref().is_some_and(is_stdout)
    }

    pub(super) fn check(&self) -> Result<()> {
        match self.json && self.takes_stdout() {
            true => Err(Failure::input(
                "--output - and --json would both write to standard output; give --output a \
                 file, or leave out --json",
            )),
            false => Ok(()),
        }
    }
}

impl SignalArgs {
    /// The file's name, or that of the built-in signal.
    pub(super) fn name(&self) -> String {
        let builtin = self.signal.unwrap_or(SignalName::Tone).to_possible_value();
        match (&self.input, builtin) {
            (None, Some(builtin)) => format!("built-in {}", builtin.get_name()),
            (path, _) => path.clone().unwrap_or_default().display().to_string(),
        }
    }

    pub(super) fn offset(&self) -> u64 {
        self.offset.unwrap_or(0)
    }

    pub(super) fn most_frames(&self) -> u64 {
        self.frames.unwrap_or(u64::MAX)
    }

    pub(super) fn open(&self, config: &Config, schedule: &Schedule) -> Result<Signal> {
        let mut signal = match &self.input {
            Some(path) => Signal::open(path, &self.options(config)?).map_err(Failure::input)?,
            None => self.builtin(config, schedule),
        };
        signal.info.sample_rate = self.sample_rate.or(signal.info.sample_rate);
        Ok(signal)
    }

    fn options(&self, config: &Config) -> Result<Options> {
        if self.columns.len() > 2 * config.channels {
            return Err(Failure::input(
                "--columns takes one column, or two for the real and the imaginary part, for each channel",
            ));
        }
        let decimal = self.decimal.map(|mark| match mark {
            DecimalMark::Point => Decimal::Point,
            DecimalMark::Comma => Decimal::Comma,
        });
        let columns = self.columns.clone();
        Ok(Options {
            format: self.format,
            iq: self.iq,
            channel: self.channel,
            text: text::Options {
                columns,
                decimal,
                words: self.words,
                bits: config.input_width,
            },
            offset: self.offset(),
            frame: FrameShape {
                rows: config.rows,
                columns: config.hop,
                channels: config.channels,
            },
        })
    }

    fn builtin(&self, config: &Config, schedule: &Schedule) -> Signal {
        let (builtin, spectra) = match self.signal.unwrap_or(SignalName::Tone) {
            SignalName::Tone => (Builtin::Tone, 16),
            SignalName::TwoTones => (Builtin::TwoTones, 16),
            SignalName::Chirp => (Builtin::Chirp, 128),
            SignalName::Impulse => (Builtin::Impulse, 1),
            SignalName::Noise => (Builtin::Noise, 16),
        };
        // Large frames and long averages get fewer spectra, so that a first look stays quick.
        let average = u64::from(config.average);
        let spectra = spectra * config.overlap() as u64;
        let spectra = ((1 << 20)
            / (config.frame_samples().max(config.block_samples()) as u64 * average))
            .clamp(1, spectra);
        let frames = self
            .frames
            .unwrap_or((spectra * average).max(schedule.period()));
        builtin.signal(config, schedule.samples_in(frames), self.seed)
    }
}

fn gain(text: &str) -> std::result::Result<f64, &'static str> {
    let gain = text
        .parse()
        .ok()
        .filter(|gain: &f64| (1e-30..=1e30).contains(&gain.abs()));
    gain.ok_or("give a factor other than zero, such as 0.5 or 4")
}

pub(super) fn chance(text: &str) -> std::result::Result<f64, &'static str> {
    let chance = text
        .parse()
        .ok()
        .filter(|chance| (0.0..=0.99).contains(chance));
    chance.ok_or("give a number from 0 to 0.99")
}
