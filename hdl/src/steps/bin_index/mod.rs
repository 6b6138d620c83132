//! Ends a chain: it replaces each beat's position by the index of the bin in its first lane.

mod block;

use pipefft_rtl::{AnyBlock, Shape};
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::parts::NumberingPlan;
use crate::stream::{Axis, ErrorBound, Stream};

#[derive(Clone, Debug, Serialize)]
pub struct BinIndex {
    /// The gain of the longest frame is `2^-shift`, apart from any shift in its tags.
    pub shift: u32,
    /// Where an index takes more than moving bits.
    #[serde(skip)]
    pub numbering: Option<NumberingPlan>,
}

impl BinIndex {
    pub fn plan(at: &mut Planning, shift: u32) -> (Self, Cost) {
        let digits = at.stream.digits;
        at.stream.position_bits = Shape::counting_to(digits.size() / digits.channels() - 1).bits;
        at.stream.tags.channel = Shape::counting_to(digits.channels() - 1);
        if !digits.is_binary() {
            let numbering = at.cache.remembered(("bin_index", digits), |_| {
                NumberingPlan::across(
                    &digits,
                    |axis| axis != Axis::Channels,
                    |axis| digits.first_index(axis),
                )
            });
            let cost = numbering.cost(at.family());
            return (
                Self {
                    shift,
                    numbering: Some(numbering),
                },
                cost,
            );
        }
        // Only a size that can change makes this more than wires: a shifter of two LUTs a bit.
        let shifter = Cost::registered_luts(2 * at.stream.position_bits);
        (
            Self {
                shift,
                numbering: None,
            },
            shifter * (digits.max_halvings > 0).into(),
        )
    }
}

impl StepPlan for BinIndex {
    fn job(&self) -> String {
        "bin_index".into()
    }

    fn timing(&self, input: &Stream) -> Timing {
        Timing::Through {
            latency: 0,
            lookahead: 0,
            control_registers: self.numbering.as_ref().map_or(
                (input.digits.max_halvings > 0).into(),
                NumberingPlan::latency,
            ),
        }
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
