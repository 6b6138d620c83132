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
    /// The step in front has added the half already, so this one needs no adder.
    pub has_half: bool,
    /// It has dealt with ties too.
    pub has_ties: bool,
}

/// What the step in front can do for a rounding at no cost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Help {
    Nothing,
    Half,
    /// It also has time for one LUT behind its adders.
    HalfAndTies,
}

impl Round {
    /// The result has the shape `part`, where the caller knows that it fits; otherwise what the bounds
    /// need.
    pub fn plan(
        at: &mut Planning,
        drop: u32,
        rounding: Rounding,
        part: Option<Shape>,
        help: Help,
    ) -> (Self, Cost) {
        let input_bits = at.stream.format.part.bits;
        at.noise.iter_mut().for_each(|noise| noise.round(drop));
        at.ceiling
            .iter_mut()
            .for_each(|ceiling| ceiling.round(drop));
        match part {
            Some(part) => at.set_shape(part),
            None => at.set_bounds(at.bounds.after_rounding(drop)),
        }
        at.stream.format.fraction_bits -= drop as i32;
        let is_room_for_half = at.stream.format.part.bits + drop <= input_bits;
        let has_half = help != Help::Nothing && is_room_for_half && rounding != Rounding::Truncate;
        let is_tie_one_lut = rounding == Rounding::Convergent && drop < LUT_INPUTS;
        let plan = Self {
            drop,
            rounding,
            has_half,
            has_ties: has_half && help == Help::HalfAndTies && is_tie_one_lut,
        };
        // Finding a tie takes a chain of LUTs over the dropped bits.
        let ties = drop.div_ceil(LUT_INPUTS - 1);
        let cost = match plan.has_half {
            true => Cost::luts(ties * at.stream.parts()) + at.delay(plan.latency()),
            false => at.adders(AdderOp::Sum, ties) * plan.latency(),
        };
        (plan, cost)
    }

    /// What is left for its own hardware to do.
    fn rounding_left(&self) -> Rounding {
        let is_done = self.has_half && self.rounding == Rounding::HalfUp || self.has_ties;
        if is_done {
            Rounding::Truncate
        } else {
            self.rounding
        }
    }

    fn latency(&self) -> u32 {
        Rounder::latency(self.rounding_left())
    }
}

impl StepPlan for Round {
    fn job(&self) -> String {
        "round".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::passing(self.latency(), 0)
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
