//! Hardware, real or simulated, whose spectra are checked against the bit-exact model.

use pipefft_sim::bench::{Bench, Device, Fault};
use pipefft_sim::frame::{Frame, Spectrum};

use crate::failure::{Failure, Result};

pub trait Engine {
    /// For the report.
    fn name(&self) -> &'static str;

    /// Sends a frame, and appends the spectra that are complete by now, if any.
    fn push(&mut self, frame: &Frame, done: &mut Vec<Spectrum>) -> Result<()>;

    /// Appends the spectra that are still on their way after the last frame.
    fn finish(&mut self, done: &mut Vec<Spectrum>) -> Result<()>;
}

/// A simulation of the hardware, and the name of its engine.
pub struct Clocked<D>(pub &'static str, pub Bench<D>);

impl<D: Device> Engine for Clocked<D> {
    fn name(&self) -> &'static str {
        self.0
    }

    fn push(&mut self, frame: &Frame, done: &mut Vec<Spectrum>) -> Result<()> {
        self.1.send(frame)?;
        done.extend(std::iter::from_fn(|| self.1.receive()));
        Ok(())
    }

    fn finish(&mut self, done: &mut Vec<Spectrum>) -> Result<()> {
        self.1.finish()?;
        done.extend(std::iter::from_fn(|| self.1.receive()));
        Ok(())
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Waveform(_) => Self::input(fault),
            _ => Self::Check(fault.to_string()),
        }
    }
}
