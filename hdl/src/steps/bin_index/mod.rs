//! Ends a chain: it replaces each beat's position by the index of the bin in its first lane.
//!
//! A beat has one flag for saturation. Where the lanes are too many to join theirs at the port, this
//! step joins those of neighbours first.

mod block;

use pipefft_rtl::{AnyBlock, Shape};
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::{Cost, LUT_INPUTS};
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

/// The most lanes whose flags can be joined in the clock that takes them to the port.
const MAX_LANES_AT_PORT: usize = 8;

impl BinIndex {
    /// How many neighbours share a flag behind this step.
    pub fn lanes_for_a_flag(stream: &Stream) -> usize {
        match stream.format.can_be_saturated && stream.lanes() > MAX_LANES_AT_PORT {
            true => stream.lanes() / LUT_INPUTS as usize,
            false => 1,
        }
    }

    fn latency(stream: &Stream) -> u32 {
        (Self::lanes_for_a_flag(stream) > 1).into()
    }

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
            shifter * (digits.max_halvings > 0).into() + at.delay(Self::latency(&at.stream)),
        )
    }
}

impl StepPlan for BinIndex {
    fn job(&self) -> String {
        "bin_index".into()
    }

    fn timing(&self, input: &Stream) -> Timing {
        Timing::Through {
            latency: Self::latency(input),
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
