//! Takes the transform of packed real samples apart, into two lanes in natural order.
//!
//! With Z the packed transform, the even samples' is `Z[k] + conj(Z[-k])` and the odd samples' is
//! `-j (Z[k] - conj(Z[-k]))`, both doubled. Each bin is read twice, so a frame cannot be replaced as
//! it is read, and there are two pages. The lower and the upper half of the bins have a memory each,
//! so that both of a pair are read at once.

mod block;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::plan_cache::Options;
use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::parts::memory::MemoryPlan;
use crate::parts::{Adder, NumberingPlan};
use crate::stream::{Axis, Digit, Digits, ErrorBound, Stream};
use crate::target::AdderOp;

#[derive(Clone, Debug, Serialize)]
pub struct Mirror {
    /// Both pages of half of the bins.
    pub half: MemoryPlan,
    /// Finds an arriving bin's index, where that takes more than reversing its bits.
    #[serde(skip)]
    numbering: Option<NumberingPlan>,
}

/// From a position to its address, in writing and in reading.
const ADDRESS_LATENCY: u32 = 1;
/// Behind the memories, a tick picks each bin from its half for the adders.
const PICK_LATENCY: u32 = 1;
/// The count of the bins, and an address for each half.
const COUNTERS: u32 = 3;

impl Mirror {
    pub fn options(at: &mut Planning) -> Options<Self> {
        let (packed, word) = (at.stream.digits, at.stream.format.bits());
        let halves = MemoryPlan::addressed(at.demand(packed.size().next_multiple_of(2)));
        let numbering = (!packed.is_binary()).then(|| {
            at.cache
                .remembered(("mirror", packed), |_| NumberingPlan::of_indices(&packed))
        });
        at.sum(2, 0);
        at.set_bounds(at.bounds.after_butterfly());
        let adders = at.adders(AdderOp::Sum, 0) + at.adders(AdderOp::Difference, 0);

        // The lane says whether the samples were even or odd, which becomes the bin's highest digit.
        let lane = Digit {
            radix: 2,
            axis: Axis::Columns,
            weight: packed.size() as u32,
        };
        let bins = Digits::natural(packed.radices(packed.places()));
        at.stream.digits = [lane].iter().chain(bins.as_slice()).copied().collect();
        at.stream.digits.lane_digits = 1;
        at.stream.format.fraction_bits += 1;
        let counter = Cost::counter(packed.beat_bits() + 1);
        let counters = counter * COUNTERS
            + numbering.as_ref().map_or(Cost::default(), |numbering| {
                numbering.cost(at.family()) + counter * 2
            });
        let option = |(half, memory): (_, Cost)| {
            (
                Self {
                    half,
                    numbering: numbering.clone(),
                },
                (memory + Cost::registered_luts(word)) * 2 + adders + counters,
            )
        };
        halves.into_iter().map(option).collect()
    }

    fn numbering_latency(&self) -> u32 {
        self.numbering.as_ref().map_or(0, NumberingPlan::latency)
    }

    /// From a position to the words of the two halves.
    fn memory_latency(&self) -> u32 {
        ADDRESS_LATENCY + self.half.latency
    }
}

impl StepPlan for Mirror {
    fn job(&self) -> String {
        "mirror".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::Stored {
            lookahead: self.numbering_latency() + ADDRESS_LATENCY,
            read_latency: self.memory_latency() + PICK_LATENCY + Adder::LATENCY,
        }
    }

    fn beats_held(&self, input: &Stream) -> u64 {
        input.digits.beats() as u64 + u64::from(self.numbering_latency())
    }

    fn bound_error(&self, _: &Stream, bound: &mut ErrorBound) {
        bound.lsb /= 2.0;
    }

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
