//! The radix-2 single-path delay-feedback butterfly.
//!
//! The first half of each span goes into the delay line. As the second half arrives, the sums leave
//! and the differences take the first half's place. Those then drain by themselves, one each tick,
//! so gaps do no harm and the last frame needs no push.
//!
//! Where adders have room, it also does the work of the step behind it. For a quarter turn, the real
//! part of a difference is stored negated, and the parts cross as they drain. For a rounding, the
//! first half is stored with a half added, which then is in both the sum and the difference.

mod block;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::plan_cache::Options;
use super::planning::Planning;
use super::round::Help;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::parts::memory::MemoryPlan;
use crate::parts::{Adder, Condition};
use crate::stream::{ErrorBound, Stream};
use crate::target::{AdderOp, Family, Storage};

#[derive(Clone, Debug, Serialize)]
pub struct Butterfly {
    /// It joins the samples whose positions differ in this digit.
    pub place: usize,
    pub delay: MemoryPlan,
    pub bypass: Option<Bypass>,
    /// It makes the [quarter turn](super::QuarterTurn) of these two digits, of which one is its own.
    pub turn: Option<[usize; 2]>,
    /// It adds a one in this bit to both parts of each result.
    pub offset_bit: Option<u32>,
    /// It then clears this bit where all below it are clear.
    pub tie_bit: Option<u32>,
}

/// What a butterfly does with a frame that is too short to have its digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Bypass {
    /// Stands in for the butterfly's gain, since a shorter frame has a smaller shift.
    Double,
    /// Where the shift has already come down to zero.
    Copy,
}

/// The flags that pair, drain and write, which each take a LUT.
const DECISIONS: u32 = 4;
/// The flip-flops that delay those flags until the data comes.
const DELAYED_FLAGS: u32 = 6;
/// The flags that negate, divert and keep the words of a quarter turn.
const TURN_FLAGS: u32 = 3;

impl Butterfly {
    /// `shift` is that of the longest frame.
    pub fn options(at: &mut Planning, place: usize, shift: u32) -> Options<Self> {
        let digits = at.stream.digits;
        at.make_complex();
        // A frame lacks the digit once it has been halved more often than this.
        let kept_for = digits.places().end - 1 - place;
        let bypass = digits
            .is_optional(place)
            .then_some(match kept_for < shift as usize {
                true => Bypass::Double,
                false => Bypass::Copy,
            });
        at.sum(2, kept_for);
        if bypass == Some(Bypass::Double) {
            at.noise
                .iter_mut()
                .skip(kept_for + 1)
                .for_each(|noise| noise.shift_left(1));
        }
        at.set_bounds(at.bounds.after_butterfly());
        let (lanes, address_bits) = (digits.lanes(), digits.bits_below(place));
        let depth = digits.points(0..place) / lanes;
        let delays = MemoryPlan::delay_line(at.demand(depth));
        let cost = at.adders(AdderOp::GatedSum, 0)
            + at.adders(AdderOp::Feedback, 0)
            + Cost::registered_luts(at.stream.data_bits()) * bypass.is_some().into()
            + Cost::counter(address_bits + 1)
            + Cost::counter(address_bits) * (!depth.is_power_of_two()).into()
            + Cost::registered_luts(DECISIONS)
            + at.family().registers(address_bits + DELAYED_FLAGS);
        let option = |(delay, memory): (_, Cost)| {
            (
                Self {
                    place,
                    delay,
                    bypass,
                    turn: None,
                    offset_bit: None,
                    tie_bit: None,
                },
                cost + memory * lanes as u32,
            )
        };
        delays.into_iter().map(option).collect()
    }

    /// Takes on a quarter turn, if it can, and gives what that adds to its cost.
    pub fn take_turn(
        &mut self,
        family: &Family,
        input: &Stream,
        places: [usize; 2],
    ) -> Option<Cost> {
        // Two registers behind the multiplexer of a LUT RAM would limit the clock.
        let turns_upper_half = places[1] == self.place && self.delay.depth.is_power_of_two();
        // A reversed difference has no carry left for the one that its input lacks.
        let is_possible = family.fabric.adders_have_room
            && self.delay.ends_in_a_register()
            && (turns_upper_half || !self.delay.has_rows())
            && !input.format.has_carry;
        self.turn = is_possible.then_some(places);
        let words = Condition::lanes(&input.digits, self.turn?) * self.delay.width;
        Some(family.registers(words + DELAYED_FLAGS) + Cost::luts(TURN_FLAGS))
    }

    pub fn help_to_round(&self, family: &Family, input: &Stream) -> Help {
        // A frame that passes it by would get the offset doubled.
        if !family.fabric.adders_have_room || self.bypass.is_some() || self.turn.is_some() {
            Help::Nothing
        } else if input.format.has_carry {
            // A carry takes a LUT in front of the adders, which leaves no time for one behind.
            Help::Half
        } else {
            Help::HalfAndTies
        }
    }

    /// The ticks from a decision to the data that it is for. The flags that clear a whole word need a
    /// register, also where the word has only one. Lanes have copies of all flags behind that.
    fn reading_latency(&self, lanes: usize) -> u32 {
        let clears_words = self.turn.is_some() && self.delay.storage != Storage::Registers;
        self.delay
            .latency
            .max(1 + u32::from(clears_words) + u32::from(lanes > 1))
    }

    /// A delay that is no power of two has more counters to enable, so a register says a tick ahead
    /// when they move.
    fn decision_latency(&self) -> u32 {
        (!self.delay.depth.is_power_of_two()).into()
    }

    /// Behind the adders. The multiplexer of a bypass needs one.
    fn output_registers(&self) -> u32 {
        self.bypass.is_some().into()
    }
}

impl StepPlan for Butterfly {
    fn job(&self) -> String {
        "butterfly".into()
    }

    fn timing(&self, input: &Stream) -> Timing {
        Timing::Through {
            latency: Adder::LATENCY + self.output_registers(),
            lookahead: self.decision_latency() + self.reading_latency(input.lanes()),
            control_registers: self.decision_latency() + 1,
        }
    }

    /// It counts its own outputs, so the later steps need nothing from the earlier ones.
    fn position_bits(&self, input: &Stream, _: u32) -> u32 {
        input.digits.bits_below(self.place + 1)
    }

    fn beats_held(&self, _: &Stream) -> u64 {
        self.delay.depth as u64
    }

    fn bound_error(&self, input: &Stream, bound: &mut ErrorBound) {
        let is_bypassed = !input
            .digits
            .halved(bound.halvings)
            .places()
            .contains(&self.place);
        let is_copied = is_bypassed && self.bypass == Some(Bypass::Copy);
        bound.sum(if is_copied { 1.0 } else { 2.0 });
    }

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
