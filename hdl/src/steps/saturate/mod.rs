//! Clamps each part to a narrower word, and marks the samples where it had to.

mod block;

use pipefft_rtl::{AnyBlock, Shape};
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::{Cost, LUT_INPUTS};
use crate::stream::{ErrorBound, Stream};

#[derive(Clone, Debug, Serialize)]
pub struct Saturate {
    /// A tick to find the overflow, unless each bit's LUT can do that too.
    finding: u32,
}

impl Saturate {
    pub fn plan(at: &mut Planning, part: Shape) -> (Self, Cost) {
        // The lost bits, the sign that is kept, and the bit itself.
        let inputs = at.stream.format.part.bits - part.bits + 2;
        let finding = (inputs > LUT_INPUTS).into();
        let cost = at.delay(finding) + Cost::registered_luts(at.stream.parts());
        at.set_shape(part);
        at.stream.format.can_be_saturated = true;
        (
            Self { finding },
            cost + Cost::registered_luts(at.stream.data_bits()),
        )
    }
}

impl StepPlan for Saturate {
    fn job(&self) -> String {
        "saturate".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::passing(self.finding + 1, 0)
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
