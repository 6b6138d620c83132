//! Drops the lowest bits of each part.

mod block;

use pipefft_rtl::{AnyBlock, Shape};
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::config::Rounding;
use crate::cost::{Cost, LUT_INPUTS};
use crate::parts::Rounder;
use crate::stream::{ErrorBound, Stream};
use crate::target::AdderOp;

#[derive(Clone, Debug, Serialize)]
pub struct Round {
    pub drop: u32,
    pub rounding: Rounding,
}

impl Round {
    /// The result has the shape `part`, where the caller knows that it fits; otherwise what the bounds
    /// need.
    pub fn plan(
        at: &mut Planning,
        drop: u32,
        rounding: Rounding,
        part: Option<Shape>,
    ) -> (Self, Cost) {
        at.noise.iter_mut().for_each(|noise| noise.round(drop));
        at.ceiling
            .iter_mut()
            .for_each(|ceiling| ceiling.round(drop));
        match part {
            Some(part) => at.set_shape(part),
            None => at.set_bounds(at.bounds.after_rounding(drop)),
        }
        at.stream.format.fraction_bits -= drop as i32;
        // Finding a tie takes a chain of LUTs over the dropped bits.
        let adders = at.adders(AdderOp::Sum, drop.div_ceil(LUT_INPUTS - 1));
        (Self { drop, rounding }, adders * Rounder::latency(rounding))
    }
}

impl StepPlan for Round {
    fn job(&self) -> String {
        "round".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::passing(Rounder::latency(self.rounding), 0)
    }

    fn position_bits(&self, _: &Stream, wanted: u32) -> u32 {
        wanted
    }

    fn bound_error(&self, _: &Stream, bound: &mut ErrorBound) {
        bound.round(self.drop);
    }

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
