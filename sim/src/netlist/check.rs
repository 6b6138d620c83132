//! Runs frames through a core's netlist, and compares each bin with the bit-exact model's.

use std::collections::VecDeque;

use pipefft_hdl::config::{Architecture, Config};
use pipefft_hdl::planner::Plan;

use super::{Error, Gates, Result, stimulus};
use crate::beat::Packing;
use crate::bench::{Bench, Fault, Traffic};
use crate::frame::{Bin, Frame, Spectrum, Value};
use crate::model::Model;

/// Work is counted in gates times clocks. A core gets the frames that this much pays for, which
/// takes some seconds.
const USUAL_WORK: u64 = 4_000_000_000;
/// The fewest and the most frames. One shows a wrong low bit in a table about one time in six.
const FRAMES: (u64, u64) = (32, 256);
/// The fewest frames may cost this much, and a single spectrum that much. Both take minutes.
const HARD_WORK: u64 = 40_000_000_000;
const MOST_WORK: u64 = 200_000_000_000;
/// A clock that moves no sample costs about this many times less than one that does.
const IDLE_DISCOUNT: u64 = 4;

const ROUGH: Traffic = Traffic {
    seed: 1,
    gaps: 0.1,
    stalls: 0.1,
    longest_burst: 24,
    junk: true,
};

/// What one spectrum costs in a circuit of this size, if each of its beats takes `pace` clocks.
pub(super) fn work(size: u64, config: &Config, pace: u64) -> Result<u64> {
    let beats = (config.block_samples() / config.lanes) as u64 * u64::from(config.average);
    let busy = match config.architecture {
        Architecture::Pipelined => config.transform_size().div_ceil(config.hop) as u64,
        Architecture::InPlace => config.clocks_per_sample.into(),
    };
    let work = (size * (busy * IDLE_DISCOUNT + pace - busy) / IDLE_DISCOUNT).saturating_mul(beats);
    if work > MOST_WORK {
        return Err(Error::TooLong {
            clocks: beats * pace,
        });
    }
    Ok(work.max(1))
}

/// Sends frames with gaps and stalls, resets the core in the middle of one, and sends as many
/// again with no pause. A core that averages very many frames gives only one spectrum.
///
/// Gives the number of frames.
pub fn check_core(plan: &Plan, mut gates: Gates) -> Result<u64> {
    let config = &plan.config;
    let average = u64::from(config.average);

    let cost = work(gates.size(), config, config.clocks_per_sample.into())?;
    let spectra =
        (USUAL_WORK / cost).clamp(FRAMES.0.div_ceil(average), (FRAMES.1 / average).max(2));
    let spectra = spectra.min(HARD_WORK / cost).max(1);

    let (mut frames, half) = (0, spectra.div_ceil(2));
    for (traffic, spectra) in [(ROUGH, 0..half), (Traffic::default(), half..spectra)] {
        if spectra.is_empty() {
            continue;
        }
        let numbers = spectra.start * average..spectra.end * average;
        let mut run = Run {
            bench: Bench::around(gates, config, plan.latency, traffic)?,
            model: Model::new(&plan.pipeline),
            packing: Packing::new(config),
            awaited: VecDeque::new(),
            frames,
        };
        for number in numbers.clone() {
            run.send(&stimulus::frame(config, number))?;
            // In the middle, so that the size changes both ways.
            if number == numbers.start {
                stimulus::short_frames(config)
                    .chain(stimulus::kernel(config, number))
                    .try_for_each(|frame| run.send(&frame))?;
            }
        }
        run.finish(&stimulus::frame(config, numbers.end))?;
        (frames, gates) = (run.frames, run.bench.into_device());
    }
    Ok(frames)
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Wrong(fault.to_string())
    }
}

/// From one reset to the next.
struct Run {
    bench: Bench<Gates>,
    model: Model,
    packing: Packing,
    /// The model's spectra, each with the number of the frame that completed it.
    awaited: VecDeque<(u64, Spectrum)>,
    frames: u64,
}

impl Run {
    fn send(&mut self, frame: &Frame) -> Result<()> {
        let mut spectrum = Spectrum::default();
        if self.model.transform(frame, &mut spectrum) {
            self.packing.share_flags(&mut spectrum);
            self.awaited.push_back((self.frames, spectrum));
        }
        self.frames += 1;
        self.bench.send(frame)?;
        self.compare()
    }

    /// Leaves half of one more frame in the core, for the next reset to clear.
    fn finish(&mut self, unfinished: &Frame) -> Result<()> {
        let beats = self.packing.input_beats(unfinished);
        let half = beats.len() / 2;
        beats
            .take(half)
            .try_for_each(|beat| self.bench.offer(beat))?;
        self.bench.finish()?;
        self.compare()?;
        match self.bench.activity().frame_errors {
            0 => Ok(()),
            _ => Err(Error::Wrong("it raises frame_error on whole frames".into())),
        }
    }

    fn compare(&mut self) -> Result<()> {
        while let Some(given) = self.bench.receive() {
            let (frame, expected) = self.awaited.pop_front().expect("the bench awaits the same");
            let mut pairs = given.bins.iter().zip(&expected.bins);
            if let Some((given, expected)) = pairs.find(|(given, expected)| given != expected) {
                return Err(Error::Wrong(format!(
                    "in frame {frame}, bin {}, it gives {} where the model gives {}",
                    expected.index,
                    describe(given, expected.index),
                    describe(expected, expected.index)
                )));
            }
            if given.shift != expected.shift {
                return Err(Error::Wrong(format!(
                    "in frame {frame} it gives the shift {} where the model gives {}",
                    given.shift, expected.shift
                )));
            }
        }
        Ok(())
    }
}

fn describe(bin: &Bin, expected_index: u32) -> String {
    let mut text = match bin.value {
        Value::Complex(value) => format!("({}, {})", value.re, value.im),
        Value::Power(power) => power.to_string(),
        Value::Decibels(level) => level.to_string(),
    };
    if bin.saturated {
        text += " saturated";
    }
    if bin.index != expected_index {
        text += &format!(" as bin {}", bin.index);
    }
    text
}
