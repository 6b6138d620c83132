//! Makes one complex sample of an even and an odd real one, for a transform of half the size that
//! moves at half the rate.

mod block;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::stream::{Digit, ErrorBound, Stream};

#[derive(Clone, Debug, Serialize)]
pub struct Pack;

impl Pack {
    pub fn plan(at: &mut Planning) -> (Self, Cost) {
        let (family, stream) = (at.family(), &mut at.stream);
        // It holds the even sample, and then the pair.
        let cost = family.registers(3 * stream.format.part.bits + stream.digits.beat_bits());
        let lowered = |digit: &Digit| Digit {
            weight: digit.weight / 2,
            ..*digit
        };
        stream.digits = stream
            .digits
            .with(stream.digits.as_slice()[1..].iter().map(lowered));
        stream.format.is_complex = true;
        stream.rate = stream.rate.times(1, 2);
        (Self, cost)
    }
}

impl StepPlan for Pack {
    fn job(&self) -> String {
        "pack".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::Aligned { latency: 1 }
    }

    fn beats_held(&self, _: &Stream) -> u64 {
        1
    }

    fn bound_error(&self, _: &Stream, bound: &mut ErrorBound) {
        // The errors so far are those of real samples, of which a bin sums twice as many as the
        // packed transform does. The step that merges the halves counts that.
        bound.sample *= std::f64::consts::SQRT_2;
    }

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(site))
    }
}
