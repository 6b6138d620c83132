//! Adds up the lanes of each beat. The step in front has left its words room for the sum.

mod block;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::stream::{ErrorBound, Stream};
use crate::target::AdderOp;

#[derive(Clone, Debug, Serialize)]
pub struct Fold;

impl Fold {
    pub fn plan(at: &mut Planning) -> (Self, Cost) {
        let (digits, lanes) = (at.stream.digits, at.stream.lanes() as u32);
        at.stream.digits = digits.with(digits.as_slice()[1..].iter().copied());
        at.stream.digits.lane_digits = 0;
        for noise in &mut at.noise {
            noise.grow(lanes.into(), (lanes * lanes).into());
            noise.even_excess = 0.0;
        }
        at.ceiling
            .iter_mut()
            .for_each(|ceiling| ceiling.scale(lanes.into()));
        (Self, at.adders(AdderOp::Sum, 0) * (lanes - 1))
    }
}

impl StepPlan for Fold {
    fn job(&self) -> String {
        "fold".into()
    }

    fn timing(&self, input: &Stream) -> Timing {
        Timing::passing(input.lanes().next_power_of_two().ilog2(), 0)
    }

    fn position_bits(&self, _: &Stream, wanted: u32) -> u32 {
        wanted
    }

    fn bound_error(&self, input: &Stream, bound: &mut ErrorBound) {
        bound.sum(input.lanes() as f64);
    }

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(site))
    }
}
