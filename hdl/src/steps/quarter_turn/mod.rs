//! The rotation by -j, which needs no multiplier.
//!
//! It makes `a + jb` into `b - ja`, but only inverts `a`. The missing one goes along as a carry, which
//! the butterfly that follows adds at no cost.

mod block;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::parts::Condition;
use crate::stream::{ErrorBound, Stream};

#[derive(Clone, Debug, Serialize)]
pub struct QuarterTurn {
    /// A sample is turned if these two neighbouring digits of its position are both one.
    pub places: [usize; 2],
}

const LATENCY: u32 = 1;

impl QuarterTurn {
    pub fn plan(at: &mut Planning, places: [usize; 2]) -> (Self, Cost) {
        let (digits, bits) = (at.stream.digits, at.stream.format.bits());
        // Where both digits belong to the lane, the choice is fixed, and is only wires.
        let switched = match digits.is_lane_digit(places[1]) {
            true => 0,
            false => Condition::lanes(&digits, places),
        };
        let others = digits.lanes() as u32 - switched;
        at.stream.format.has_carry = true;
        let cost =
            Cost::registered_luts(bits + 1) * switched + at.family().registers(bits) * others;
        (Self { places }, cost)
    }
}

impl StepPlan for QuarterTurn {
    fn job(&self) -> String {
        "quarter_turn".into()
    }

    /// Lanes have copies of the flag behind its own register.
    fn timing(&self, input: &Stream) -> Timing {
        Timing::passing(LATENCY, 1 + u32::from(input.lanes() > 1))
    }

    fn position_bits(&self, input: &Stream, wanted: u32) -> u32 {
        wanted.max(input.digits.bits_below(self.places[1] + 1))
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
