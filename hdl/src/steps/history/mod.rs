//! Keeps the last frame's worth of samples, and gives them all in a row as each block ends.
//!
//! That overlaps frames whose blocks are short, and it gathers a slow source's frame for a step that
//! wants it in one burst. The source must leave a frame's ticks between the ends of two blocks. Reading
//! starts with the oldest sample and stays ahead of the writing, so one frame of memory is enough.

mod block;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::plan_cache::Options;
use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::parts::memory::MemoryPlan;
use crate::stream::{ErrorBound, Stream};

#[derive(Clone, Debug, Serialize)]
pub struct History {
    /// The beats that come in for each frame.
    pub fresh_beats: usize,
    pub memory: MemoryPlan,
}

/// The flags that start, continue and end the reading.
const CONTROL_BITS: u32 = 4;

impl History {
    /// The source gives a `block` of beats for each frame.
    pub fn options(at: &mut Planning, block: usize) -> Options<Self> {
        let digits = at.stream.digits;
        assert!(
            digits.is_binary() || block < digits.beats(),
            "without overlap, a position is an address"
        );
        let option = |(memory, words): (MemoryPlan, Cost)| {
            let plan = Self {
                fresh_beats: block.min(digits.beats()),
                memory,
            };
            let lane = words + Cost::registered_luts(memory.width * plan.output_registers());

            let counters = Cost::counter(digits.beat_bits()) * if plan.overlaps() { 4 } else { 1 };
            (
                plan,
                lane * digits.lanes() as u32 + counters + Cost::registered_luts(CONTROL_BITS),
            )
        };
        MemoryPlan::addressed(at.demand(digits.beats()))
            .into_iter()
            .map(option)
            .collect()
    }

    fn overlaps(&self) -> bool {
        self.fresh_beats < self.memory.depth
    }

    /// Behind the memory. The zeros from before reset need one, and so does a word that changes
    /// between ticks.
    fn output_registers(&self) -> u32 {
        (self.overlaps() || !self.memory.is_steady()).into()
    }
}

impl StepPlan for History {
    fn job(&self) -> String {
        "history".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::Stored {
            lookahead: 0,
            read_latency: self.memory.latency + self.output_registers(),
        }
    }

    fn source_beats_held(&self, _: u64) -> u64 {
        self.fresh_beats as u64 - 1
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
