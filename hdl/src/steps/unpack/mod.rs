//! Gives the two parts of each sample in turn, as real samples at twice the rate.

mod block;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::stream::{Digits, ErrorBound, Stream};

#[derive(Clone, Debug, Serialize)]
pub struct Unpack;

impl Unpack {
    pub fn plan(at: &mut Planning) -> (Self, Cost) {
        let stream = &mut at.stream;
        stream.digits = Digits::natural(
            [2].into_iter()
                .chain(stream.digits.radices(stream.digits.places())),
        );
        stream.format.is_complex = false;
        stream.rate = stream.rate.times(2, 1);
        (
            Self,
            Cost::registered_luts(2 * stream.format.part.bits + stream.digits.beat_bits()),
        )
    }
}

impl StepPlan for Unpack {
    fn job(&self) -> String {
        "unpack".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::Aligned { latency: 1 }
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(site))
    }
}
