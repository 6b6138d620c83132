//! Sums each bin's power over several frames, or keeps its largest. Only the last frame of each group
//! comes out.
//!
//! The binary point moves with a sum, so that the result is the mean, with nothing lost yet.

mod block;

use pipefft_rtl::{AnyBlock, unsigned};
use serde::Serialize;

use super::plan_cache::Options;
use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::config::AverageMode;
use crate::cost::Cost;
use crate::parts::Adder;
use crate::parts::memory::MemoryPlan;
use crate::stream::{ErrorBound, Stream};
use crate::target::AdderOp;

#[derive(Clone, Debug, Serialize)]
pub struct Accumulate {
    /// A power of two.
    pub frames: u32,
    pub mode: AverageMode,
    pub totals: MemoryPlan,
}

impl Accumulate {
    pub fn options(at: &mut Planning, frames: u32, mode: AverageMode) -> Options<Self> {
        let (growth, op) = match mode {
            AverageMode::Mean => (frames.ilog2(), AdderOp::GatedSum),
            // A comparison with a multiplexer behind it takes about what this adder does.
            AverageMode::Peak => (0, AdderOp::GatedDifference),
        };
        at.set_shape(unsigned(at.stream.format.part.bits + growth));
        at.stream.format.fraction_bits += growth as i32;
        let (lanes, logic) = (
            at.stream.lanes() as u32,
            at.adders(op, 0) + Cost::counter(frames.ilog2()),
        );
        let depth = at.stream.digits.beats();
        let option = |(totals, memory): (_, Cost)| {
            (
                Self {
                    frames,
                    mode,
                    totals,
                },
                memory * lanes + logic,
            )
        };
        MemoryPlan::delay_line(at.demand(depth))
            .into_iter()
            .map(option)
            .collect()
    }
}

impl StepPlan for Accumulate {
    fn job(&self) -> String {
        "accumulate".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::Through {
            latency: Adder::LATENCY,
            lookahead: self.totals.latency.max(1),
            control_registers: 1,
        }
    }

    fn source_beats_held(&self, block: u64) -> u64 {
        u64::from(self.frames - 1) * block
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
