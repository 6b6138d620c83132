//! The clocked test bench: a stream source and a sink around a core, which also check the rules
//! of AXI4-Stream. It holds only the frames that are in flight.

mod rtl;
#[cfg(test)]
mod tests;
mod traffic;
mod waveform;

use std::collections::VecDeque;
use std::ops::Range;

use pipefft_hdl::config::Config;

use crate::beat::{Beat, Packing, bins_of};
use crate::frame::{Frame, Spectrum};
pub use rtl::Rtl;
pub use traffic::Traffic;
use traffic::{Junk, Pauses};

/// What a core's input ports hold during one clock.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inputs {
    pub reset: bool,
    pub valid: bool,
    pub beat: Beat,
    /// `m_axis_tready`.
    pub ready: bool,
}

/// What a core's output ports hold during one clock.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outputs {
    /// `s_axis_tready`.
    pub ready: bool,
    /// `None` unless valid.
    pub beat: Option<Beat>,
    pub frame_error: bool,
}

/// Something with a core's ports.
pub trait Device {
    /// Applies the inputs, reads the outputs, and then gives one rising edge.
    fn cycle(&mut self, inputs: &Inputs) -> std::io::Result<Outputs>;

    /// Writes out whatever the device has recorded.
    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Why a simulation stopped. All but the first are faults of the core.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("cannot write the waveform: {0}")]
    Waveform(#[from] std::io::Error),
    #[error("at clock {0} a stalled output beat changed")]
    StalledBeatChanged(u64),
    #[error("at clock {0} the core gave a beat that belongs to no frame")]
    SurplusBeat(u64),
    #[error("at clock {0} m_axis_tlast disagreed with the frame's length")]
    MisplacedLast(u64),
    #[error("by clock {0} the core had stopped taking and giving beats")]
    Stuck(u64),
}

/// What happened since the last reset. Clocks are counted from the start of the simulation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Activity {
    pub beats_in: u64,
    pub beats_out: u64,
    /// The clocks of the first and the latest transfer on each side.
    pub first_in: u64,
    pub last_in: u64,
    pub first_out: u64,
    pub last_out: u64,
    /// Clocks with `frame_error` high.
    pub frame_errors: u64,
}

/// A bench around one core. Send frames, and receive spectra as they complete.
pub struct Bench<D> {
    device: D,
    config: Config,
    packing: Packing,
    inputs: Inputs,
    gaps: Pauses,
    stalls: Pauses,
    planned_stall: Range<u64>,
    junk: Option<Junk>,
    clock: u64,
    activity: Activity,
    /// How many clocks a core may keep a willing source or sink waiting.
    patience: u64,
    stalled_beat: Option<Beat>,
    frames_sent: u64,
    /// How many bins each awaited spectrum has.
    awaited: VecDeque<usize>,
    arriving: Spectrum,
    arrived: VecDeque<Spectrum>,
}

impl<D: Device> Bench<D> {
    /// A bench around any device with this configuration and latency, after one clock of reset.
    pub fn around(
        device: D,
        config: &Config,
        latency: u64,
        traffic: Traffic,
    ) -> Result<Self, Fault> {
        let packing = Packing::new(config);
        let stalls = if config.backpressure {
            traffic.stalls
        } else {
            0.0
        };
        let mut inputs = Inputs::default();
        inputs.beat.parts = vec![0; packing.input.parts];
        let frame_clocks = config.frame_samples().max(config.block_samples()) as u64
            * u64::from(config.clocks_per_sample);
        let mut bench = Self {
            device,
            config: config.clone(),
            inputs,
            gaps: Pauses::new(traffic.seed, traffic.gaps, traffic.longest_burst),
            stalls: Pauses::new(!traffic.seed, stalls, traffic.longest_burst),
            planned_stall: 0..0,
            junk: (traffic.junk).then(|| Junk::new(traffic.seed ^ 1 << 32, packing.input)),
            packing,
            clock: 0,
            activity: Activity::default(),
            patience: 2 * latency + 4 * frame_clocks + 256,
            stalled_beat: None,
            frames_sent: 0,
            awaited: VecDeque::new(),
            arriving: Spectrum::default(),
            arrived: VecDeque::new(),
        };
        bench.reset()?;
        Ok(bench)
    }

    /// Clocks the core until it has taken a whole frame.
    pub fn send(&mut self, frame: &Frame) -> Result<(), Fault> {
        let packing = self.packing.clone();
        for (at, mut beat) in packing.input_beats(frame).enumerate() {
            if let Some(junk) = &mut self.junk {
                let read = if at == 0 { packing.control_mask() } else { 0 };
                junk.scramble(&mut beat, self.config.input_width, read);
            }
            self.offer(beat)?;
        }
        self.await_result_of(frame);
        Ok(())
    }

    /// The oldest spectrum that has come out in full and has not been received yet.
    pub fn receive(&mut self) -> Option<Spectrum> {
        self.arrived.pop_front()
    }

    /// Clocks the core with no input until the result of every whole frame has come out.
    pub fn finish(&mut self) -> Result<(), Fault> {
        let mut waited = 0;
        while !self.awaited.is_empty() {
            self.idle(1)?;
            self.be_patient(&mut waited)?;
        }
        Ok(self.device.flush()?)
    }

    /// Clocks the core until it has taken one beat. Once a frame's last beat is in, the caller
    /// must say so with [`Self::await_result_of`].
    pub fn offer(&mut self, beat: Beat) -> Result<(), Fault> {
        while self.gaps.now() {
            self.idle(1)?;
        }
        (self.inputs.valid, self.inputs.beat) = (true, beat);
        let (taken, mut waited) = (self.activity.beats_in, 0);
        while self.activity.beats_in == taken {
            self.step()?;
            self.be_patient(&mut waited)?;
        }
        Ok(())
    }

    /// Notes that all of a frame has gone in, so that its result may come out.
    pub fn await_result_of(&mut self, frame: &Frame) {
        if frame.request.is_kernel {
            return;
        }
        self.frames_sent += 1;
        if self.frames_sent.is_multiple_of(self.config.average.into()) {
            let bins = bins_of(&self.config, frame);
            self.awaited.push_back(bins.count() * self.config.channels);
        }
    }

    /// Clocks the core with no input.
    pub fn idle(&mut self, clocks: u64) -> Result<(), Fault> {
        self.inputs.valid = false;
        for _ in 0..clocks {
            if let Some(junk) = &mut self.junk {
                junk.scramble_idle(&mut self.inputs.beat);
            }
            self.step()?;
        }
        Ok(())
    }

    /// Makes the sink stall during these clocks, counted from now, if the core has `backpressure`.
    pub fn stall(&mut self, clocks: Range<u64>) {
        if self.config.backpressure {
            self.planned_stall = self.clock + clocks.start..self.clock + clocks.end;
        }
    }

    /// Gives one clock of reset, leaving the other inputs as they were. Frames in flight are no
    /// longer awaited; spectra that came out in full can still be received.
    pub fn reset(&mut self) -> Result<(), Fault> {
        self.inputs.reset = true;
        self.device.cycle(&self.inputs)?;
        self.inputs.reset = false;
        self.clock += 1;
        self.activity = Activity::default();
        (self.stalled_beat, self.frames_sent) = (None, 0);
        self.awaited.clear();
        self.arriving.bins.clear();
        Ok(())
    }

    pub fn activity(&self) -> Activity {
        self.activity
    }

    /// How many clocks have been simulated.
    pub fn clocks(&self) -> u64 {
        self.clock
    }

    /// Whether the core offered a beat in the last clock that the sink did not take.
    pub fn is_output_stalled(&self) -> bool {
        self.stalled_beat.is_some()
    }

    pub fn into_device(self) -> D {
        self.device
    }

    /// Counts the clocks since the last output in which the sink was ready.
    fn be_patient(&self, waited: &mut u64) -> Result<(), Fault> {
        let output_moved = self.activity.last_out + 1 == self.clock;
        *waited = if output_moved {
            0
        } else {
            *waited + u64::from(self.inputs.ready)
        };
        if *waited > self.patience {
            return Err(Fault::Stuck(self.clock));
        }
        Ok(())
    }

    fn step(&mut self) -> Result<(), Fault> {
        self.inputs.ready = !self.stalls.now() && !self.planned_stall.contains(&self.clock);
        let outputs = self.device.cycle(&self.inputs)?;
        let activity = &mut self.activity;
        activity.frame_errors += u64::from(outputs.frame_error);
        if self.inputs.valid && outputs.ready {
            if activity.beats_in == 0 {
                activity.first_in = self.clock;
            }
            activity.last_in = self.clock;
            activity.beats_in += 1;
        }
        if self.stalled_beat.is_some() && self.stalled_beat.take() != outputs.beat {
            return Err(Fault::StalledBeatChanged(self.clock));
        }
        match outputs.beat {
            Some(beat) if self.inputs.ready => self.take(&beat)?,
            stalled => self.stalled_beat = stalled,
        }
        self.clock += 1;
        Ok(())
    }

    fn take(&mut self, beat: &Beat) -> Result<(), Fault> {
        // A channel's first bin may leave once all of its own samples are in.
        let (block, channels) = (
            self.config.block_samples() as u64,
            self.config.channels as u64,
        );
        let is_early = self.config.can_answer_early()
            && (self.activity.beats_in + block - 1) % block
                >= block - channels + self.arriving.bins.len() as u64;
        let bins = self
            .awaited
            .front()
            .copied()
            .or(is_early.then_some(usize::MAX));
        let bins = bins.ok_or(Fault::SurplusBeat(self.clock))?;
        if self.activity.beats_out == 0 {
            self.activity.first_out = self.clock;
        }
        self.activity.last_out = self.clock;
        self.activity.beats_out += 1;
        self.packing.push_beat(beat, &mut self.arriving);
        if beat.last != (self.arriving.bins.len() == bins) {
            return Err(Fault::MisplacedLast(self.clock));
        }
        if beat.last {
            self.awaited.pop_front();
            self.arrived.push_back(std::mem::take(&mut self.arriving));
        }
        Ok(())
    }
}
