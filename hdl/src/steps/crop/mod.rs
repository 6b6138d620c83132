//! Keeps a run of each frame's values, and numbers them from zero. The others wrapped round in a
//! convolution, or only mirror these, as the upper bins of a real signal do.

mod block;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::stream::{ErrorBound, Stream};

#[derive(Clone, Debug, Serialize)]
pub struct Crop {
    /// The beats in front of the run.
    pub skipped: usize,
    /// A tick to find where the run starts, where the position may come a long way.
    finding: u32,
}

impl Crop {
    /// The stream is in natural order. With `is_real`, the imaginary parts go too.
    pub fn plan(at: &mut Planning, first: usize, count: usize, is_real: bool) -> (Self, Cost) {
        let finding = at.family().fabric.has_slow_wires.into();
        let stream = &mut at.stream;
        let comparison = Cost::luts(stream.digits.beat_bits() / 2);
        stream.digits = stream.digits.with_plain_columns(count);
        stream.format.is_complex &= !is_real;
        (
            Self {
                skipped: first * stream.digits.channels(),
                finding,
            },
            comparison + Cost::counter(stream.digits.beat_bits() + 1),
        )
    }
}

impl StepPlan for Crop {
    fn job(&self) -> String {
        "crop".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::Through {
            latency: 0,
            lookahead: 0,
            control_registers: self.finding + 1,
        }
    }

    fn beats_held(&self, _: &Stream) -> u64 {
        self.skipped as u64
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
