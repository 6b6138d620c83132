//! The exact power of each sample: the sum of the squares of its parts.

mod block;

use pipefft_rtl::{AnyBlock, signed, unsigned};
use serde::Serialize;

use super::plan_cache::Options;
use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::parts::Adder;
use crate::parts::multiplier::{BankPlan, Product};
use crate::stream::{ErrorBound, Stream};

#[derive(Clone, Debug, Serialize)]
pub struct Power {
    pub bank: BankPlan,
}

impl Power {
    /// The parts are taken as `width` bits wide. The noise stays that of the parts, of which the
    /// promises speak.
    pub fn options(at: &mut Planning, width: u32) -> Options<Self> {
        let part = signed(width);
        at.set_shape(unsigned(2 * width));
        let parts = at.stream.format.parts() as usize;
        at.stream.format.is_complex = false;
        at.stream.format.fraction_bits *= 2;
        let (lanes, clocks) = (at.stream.lanes() as u32, at.stream.rate.clocks_per_beat());
        at.cache.options((width, lanes, clocks, parts), |cache| {
            let square = Product {
                data: part,
                coefficient: part,
                coefficient_limit: -part.min(),
                drop: 0,
                result: signed(2 * width),
            };
            let option = |bank: BankPlan| {
                let lane: Cost = bank.cost + Cost::registered_luts(2 * width);
                (Self { bank }, lane * lanes)
            };
            let banks = cache.banks.options(&[square; 2][..parts], clocks);
            banks.into_iter().map(option).collect()
        })
    }

    fn latency(&self) -> u32 {
        self.bank.latency + Adder::LATENCY
    }
}

impl StepPlan for Power {
    fn job(&self) -> String {
        "power".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::passing(self.latency(), 0)
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
