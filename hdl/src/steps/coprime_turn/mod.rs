//! The quarter turns that join a transform of 2 or 4 points to one of odd length, in the place of a rotator.

mod block;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::parts::{Adder, NumberingPlan};
use crate::stream::{Coprime, ErrorBound, Stream};
use crate::target::AdderOp;

#[derive(Clone, Debug, Serialize)]
pub struct CoprimeTurn {
    #[serde(flatten)]
    pub split: Coprime,
    /// The quarter turns for bin 1 of the upper transform.
    #[serde(skip)]
    numbering: NumberingPlan,
}

/// One tick multiplies those by the bin, and one decodes them.
const DECISION_LATENCY: u32 = 2;
/// One tick exchanges and inverts the parts, and an adder completes their negation.
const EXCHANGE_LATENCY: u32 = 1;

impl CoprimeTurn {
    pub fn plan(at: &mut Planning, split: Coprime) -> (Self, Cost) {
        let digits = at.stream.digits;
        let quarters = 4 / digits.points(split.upper.clone());
        let numbering = at.cache.remembered((split.clone(), digits), |_| {
            NumberingPlan::of_coprime(&digits, &split, quarters)
        });
        at.set_bounds(at.bounds.after_negation());
        let cost = Cost::registered_luts(at.stream.data_bits())
            + at.adders(AdderOp::Sum, 0)
            + numbering.cost(at.family());
        (Self { split, numbering }, cost)
    }
}

impl StepPlan for CoprimeTurn {
    fn job(&self) -> String {
        "coprime_turn".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::passing(
            EXCHANGE_LATENCY + Adder::LATENCY,
            self.numbering.latency() + DECISION_LATENCY,
        )
    }

    fn position_bits(&self, input: &Stream, wanted: u32) -> u32 {
        wanted.max(input.digits.bits_below(self.split.upper.end))
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
