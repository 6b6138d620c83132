//! The butterfly between the lanes of one beat, which needs no memory.

mod block;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::parts::Adder;
use crate::stream::{ErrorBound, Stream};
use crate::target::AdderOp;

#[derive(Clone, Debug, Serialize)]
pub struct LaneButterfly {
    /// It joins the lanes that differ in this digit. The lower gets the sum, the upper the difference.
    pub place: usize,
}

impl LaneButterfly {
    pub fn plan(at: &mut Planning, place: usize) -> (Self, Cost) {
        at.sum(2, 0);
        at.set_bounds(at.bounds.after_butterfly());
        let adder = |op| at.family().adder(op, at.stream.format.part.bits);
        let lane = adder(AdderOp::Sum) + adder(AdderOp::Difference);
        (Self { place }, lane * at.stream.lanes() as u32)
    }
}

impl StepPlan for LaneButterfly {
    fn job(&self) -> String {
        "butterfly".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::passing(Adder::LATENCY, 0)
    }

    fn position_bits(&self, _: &Stream, wanted: u32) -> u32 {
        wanted
    }

    fn bound_error(&self, _: &Stream, bound: &mut ErrorBound) {
        bound.sum(2.0);
    }

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
