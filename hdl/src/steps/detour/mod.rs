//! Takes the tags round the steps that do not read them.
//!
//! Tags change only with the frame, so a small memory with a word for each frame in flight stands in
//! for their share of every register on the way. The schedule adds these steps where that pays.

mod block;

use pipefft_rtl::{AnyBlock, ShapeRecord};
use serde::Serialize;

use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::parts::memory::{Demand, MemoryPlan};
use crate::stream::{ErrorBound, Stream};
use crate::target::Prices;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Detour {
    /// The step that puts the tags back has it, and the one that takes them off has none.
    pub memory: Option<MemoryPlan>,
}

/// Besides those in registers: one that is coming in, one in the delay lines, and one that is leaving.
const OTHER_FRAMES: usize = 3;
/// A deeper memory would limit the clock.
const MAX_FRAMES: usize = 16;

impl Detour {
    pub const START: Self = Self { memory: None };

    /// The end of a detour round so many `registers` in a row, if it costs less than they would.
    pub fn end(prices: Prices, stream: &Stream, registers: u32) -> Option<(Self, Cost)> {
        let shortest = stream.digits.halved(stream.digits.max_halvings).beats();
        let depth = (OTHER_FRAMES + (registers as usize).div_ceil(shortest)).next_power_of_two();
        let width = stream.tags.bits();
        let (memory, words) = MemoryPlan::unclocked(Demand {
            prices,
            depth,
            width,
            clocks: 1,
            max_spram: 0,
        });
        let cost = words + Cost::counter(depth.ilog2()) * 2 + prices.family.registers(width);
        let saved = prices.family.registers(registers * width);
        let memory = Some(memory);
        (depth <= MAX_FRAMES && prices.weigh(cost) < prices.weigh(saved))
            .then_some((Self { memory }, cost))
    }
}

impl StepPlan for Detour {
    fn job(&self) -> String {
        self.memory.map_or("detour", |_| "detour_end").into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::Through {
            latency: 0,
            lookahead: 0,
            control_registers: self.memory.is_some().into(),
        }
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        match &self.memory {
            None => AnyBlock::new(block::Start::new(site)),
            Some(memory) => AnyBlock::new(block::End::new(memory, site)),
        }
    }
}
