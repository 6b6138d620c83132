//! The one-frame memory that reorders the beats of each lane, and adds a cyclic prefix.
//!
//! A frame is written to the addresses that the one before is just leaving. So frame `f` lies at the
//! output order applied `f` times. For binary digits that repeats after four frames.

mod addresses;
mod block;
mod cycles;
mod mixed_addresses;
mod mixed_order;
mod prefix;

use std::sync::Arc;

use pipefft_rtl::{AnyBlock, unsigned};
use serde::Serialize;

pub use self::mixed_order::MAX_CYCLED_POINTS;
use self::mixed_order::MixedOrder;
use super::plan_cache::Options;
use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::parts::memory::MemoryPlan;
use crate::stream::{Digits, ErrorBound, Stream};

/// Output beat `t` of lane `i` is the input beat `t ^ flips[i]`, with its lowest `reversed_bits`
/// reversed. In a frame that was halved, the flips move down and fewer bits are reversed.
#[derive(Clone, Debug, Serialize)]
pub struct Reorder {
    pub reversed_bits: u32,
    pub flips: Vec<u32>,
    /// With this, the two above are not used: the digits of its streams say which beat leaves when.
    #[serde(skip)]
    pub mixed: Option<Arc<MixedOrder>>,
    pub memory: MemoryPlan,
    /// Whether the first word read can be the one being written, which must then skip the memory.
    pub forwards: bool,
    /// Ticks from a position to its address.
    pub address_latency: u32,
}

/// The flags of the readout and of the write, and the count of frames.
const CONTROL_BITS: u32 = 8;

impl Reorder {
    /// For the binary digits of one axis.
    pub fn options(at: &mut Planning, reversed_bits: u32, flips: Vec<u32>) -> Options<Self> {
        Self::list(at, reversed_bits, flips, None)
    }

    /// For any other digits. Those `wanted` have the same radices.
    pub fn mixed_options(at: &mut Planning, wanted: Digits) -> Options<Self> {
        let digits = at.stream.digits;
        let order = at.cache.remembered((digits, wanted), |cache| {
            Arc::new(MixedOrder::new(cache.prices, &digits, &wanted))
        });
        at.stream.digits = wanted;
        Self::list(at, 0, Vec::new(), Some(order))
    }

    fn list(
        at: &mut Planning,
        reversed_bits: u32,
        flips: Vec<u32>,
        mixed: Option<Arc<MixedOrder>>,
    ) -> Options<Self> {
        let (digits, order) = (at.stream.digits, mixed.as_deref());
        let memories =
            MemoryPlan::addressed(at.demand(digits.beats() * order.map_or(1, MixedOrder::pages)));
        let starts_with_last = |halvings: u8| {
            let last = digits.halved(halvings).beats() - 1;
            flips.iter().any(|flip| (flip >> halvings) as usize == last)
        };
        let has_prefix = std::mem::replace(&mut at.stream.tags.prefix, unsigned(0)).bits > 0;
        let forwards = has_prefix
            || (0..=digits.max_halvings).any(starts_with_last)
            || order.is_some_and(|order| order.starts_with_last);

        let address = digits.beat_bits();
        let mut control = Cost::counter(address) + Cost::registered_luts(CONTROL_BITS);
        if let Some(order) = order {
            // With a prefix, the data comes with its control, and must wait for its address.
            let waiting = at.delay(order.latency()) + Cost::counter(address) * 2;
            control += order.cost(at.family()) + waiting * has_prefix.into();
        }
        let option = |(memory, words): (MemoryPlan, Cost)| {
            let plan = Self {
                reversed_bits,
                flips: flips.clone(),
                mixed: mixed.clone(),
                memory,
                forwards,
                // Moving the reversed bits down for a halved frame takes a tick of its own.
                address_latency: order
                    .map_or(1 + u32::from(digits.max_halvings > 0), MixedOrder::latency),
            };
            let forwarding = at.family().registers(memory.width * memory.latency)
                + Cost::registered_luts(address);
            let lane = words
                + forwarding * forwards.into()
                + Cost::registered_luts(memory.width * plan.output_registers() + 2 * address);
            (plan, lane * digits.lanes() as u32 + control)
        };
        memories.into_iter().map(option).collect()
    }

    /// A word is written a tick after the one that it replaces is read.
    fn write_latency(&self) -> u32 {
        self.address_latency + 1
    }

    /// Behind the memory. The multiplexer for a forwarded word needs one, and so does a word that
    /// changes between ticks.
    fn output_registers(&self) -> u32 {
        (self.forwards || !self.memory.is_steady()).into()
    }
}

impl StepPlan for Reorder {
    fn job(&self) -> String {
        "reorder".into()
    }

    fn timing(&self, input: &Stream) -> Timing {
        Timing::Stored {
            // Control and data come out of a FIFO together.
            lookahead: if self.can_refuse(input) {
                0
            } else {
                self.write_latency()
            },
            read_latency: self.address_latency + self.memory.latency + self.output_registers(),
        }
    }

    fn beats_held(&self, input: &Stream) -> u64 {
        input.digits.beats() as u64
    }

    fn can_refuse(&self, input: &Stream) -> bool {
        input.tags.prefix.bits > 0
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
