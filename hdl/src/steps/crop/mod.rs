//! Drops the bins above the middle one, which for a real signal only mirror those below it.

mod block;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::stream::{ErrorBound, Stream};

#[derive(Clone, Debug, Serialize)]
pub struct Crop;

impl Crop {
    /// The stream is in natural order.
    pub fn plan(at: &mut Planning) -> (Self, Cost) {
        at.stream.digits.is_one_sided = true;
        (Self, Cost::luts(at.stream.digits.beat_bits()))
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
            control_registers: 1,
        }
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(site))
    }
}
