//! Appends zeros to each part, where a kernel's gain leaves the words coarser than the output.

mod block;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::stream::{ErrorBound, Stream};

#[derive(Clone, Debug, Serialize)]
pub struct Widen {
    pub bits: u32,
}

impl Widen {
    pub fn plan(at: &mut Planning, bits: u32) -> (Self, Cost) {
        at.noise
            .iter_mut()
            .for_each(|noise| noise.shift_left(bits as i32));
        at.set_bounds(at.bounds.shifted_left(bits));
        at.stream.format.fraction_bits += bits as i32;
        (Self { bits }, Cost::default())
    }
}

impl StepPlan for Widen {
    fn job(&self) -> String {
        "widen".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::passing(0, 0)
    }

    fn position_bits(&self, _: &Stream, wanted: u32) -> u32 {
        wanted
    }

    fn bound_error(&self, _: &Stream, bound: &mut ErrorBound) {
        bound.lsb /= f64::from(self.bits).exp2();
    }

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
