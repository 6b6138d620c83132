//! The control of an in-place transform: its addresses, its twiddles' exponents, and when to do what.

use pipefft_rtl::*;

use super::cue::Cue;
use super::timetable::Timetable;
use crate::cost::Cost;
use crate::parts::Reversal;
use crate::stream::{Axis, Digits};
use crate::target::Family;

/// The LUTs for each bit of an address: two to count, one each for the span and the exponent, and three
/// to choose.
const LUTS_PER_BIT: u32 = 7;
/// The cues, the flags of the state, and the logic between them.
const CONTROL_BITS: u32 = 30;

pub(super) fn cost(family: &Family, size: usize, timetable: &Timetable) -> Cost {
    let bits = size.ilog2();
    let pairs_in_flight = family.registers((bits + 1) * timetable.depth());
    let phase = Cost::counter(Cue::phase_shape(timetable).bits);
    pairs_in_flight + phase + Cost::registered_luts(LUTS_PER_BIT * bits + CONTROL_BITS)
}

bundle! {
    /// The pair that started some periods ago, if one did.
    struct Pair {
        is_live: Reg<bool>,
        /// The address of its a.
        address: Reg,
    }
}

bundle! {
    /// Something that happens to each pair on one clock of the timetable.
    struct Event {
        cue: Cue,
        /// How many periods ago that pair started.
        age: Const<usize>,
    }
}

#[derive(LogicBlock)]
pub struct Sequencer {
    label: Label,
    /// High on the ticks that bring a sample.
    pub loads: In<bool>,
    pub ticks: In<bool>,
    pub address: OutReg,
    pub write: OutReg<bool>,
    pub is_computing: OutReg<bool>,
    pub phase: OutReg,
    /// The twiddle turns by so many steps of the frame's size.
    pub exponent: OutReg,
    /// High on the clocks that make a sum.
    pub adds: Out<bool>,
    /// A bin is counted out on each tick with this, at `position`.
    pub is_unloading: OutReg<bool>,
    pub position: Out,
    pub is_last: Out<bool>,
    input_is_reversed: Const<bool>,
    output_is_reversed: Const<bool>,
    is_one_sided: Const<bool>,
    first_bin: Const,
    top: Const<u32>,
    oldest: Const<usize>,
    read_b: Event,
    read_a: Event,
    write_sum: Event,
    write_difference: Event,
    next_twiddle: Event,
    next_period: Cue,
    /// Outside the passes, the newest pair's address counts the samples or the bins.
    pair: Vec<Pair>,
    /// In a pass, the one bit in which the addresses of a and b differ. Otherwise none.
    span: Reg,
    address_b: Wire,
    at_end: Wire<bool>,
    has_loaded: Reg<bool>,
    has_computed: Reg<bool>,
    unloads: Wire<bool>,
    reversed_count: Reversal,
    stride: Reversal,
}

impl Sequencer {
    pub fn new(timetable: &Timetable, input: &Digits, output: &Digits) -> Self {
        let (address, period) = (unsigned(input.beat_bits()), timetable.period);
        let event = |clock| Event {
            cue: Cue::new(timetable, clock),
            age: Const::new((clock / period) as usize),
        };
        let pair = |age| Pair {
            is_live: Reg::flag().reset_to(false),
            address: if age == 0 {
                Reg::new(address).reset_to(0)
            } else {
                Reg::new(address)
            },
        };
        let purpose = format!(
            "Loads a frame, makes a pass over it for each bit of its addresses, and unloads it.\n\
             In a pass, a new pair starts every {period} clocks."
        );
        Self {
            label: Label::module("sequencer", purpose),
            loads: In::flag(),
            ticks: In::flag(),
            address: OutReg::new(address),
            write: OutReg::flag(),
            is_computing: OutReg::flag().reset_to(false),
            phase: OutReg::new(Cue::phase_shape(timetable)).reset_to(0),
            exponent: OutReg::new(unsigned(address.bits - 1)).reset_to(0),
            adds: Out::flag(),
            is_unloading: OutReg::flag().reset_to(false),
            position: Out::new(address),
            is_last: Out::flag(),
            input_is_reversed: Const::new(input.is_reversed(Axis::Columns)),
            output_is_reversed: Const::new(output.is_reversed(Axis::Columns)),
            is_one_sided: Const::new(output.is_one_sided),
            first_bin: Const::new(i128::from(output.is_centered) << (address.bits - 1)),
            top: Const::new(address.bits - 1),
            oldest: Const::new(timetable.depth() as usize),
            read_b: event(timetable.address_b),
            read_a: event(timetable.address_a),
            write_sum: event(timetable.sum),
            write_difference: event(timetable.sum + 1),
            next_twiddle: event(timetable.exponent + period - 1),
            next_period: Cue::new(timetable, period - 1),
            pair: (0..=timetable.depth()).map(pair).collect(),
            span: Reg::new(address).reset_to(0),
            address_b: Wire::new(address),
            at_end: Wire::flag(),
            has_loaded: Reg::flag().reset_to(false),
            has_computed: Reg::flag().reset_to(false),
            unloads: Wire::flag(),
            reversed_count: Reversal::new(address.bits),
            stride: Reversal::new(address.bits),
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        self.read_b.cue.phase.next = self.phase.val();
        self.read_a.cue.phase.next = self.phase.val();
        self.write_sum.cue.phase.next = self.phase.val();
        self.write_difference.cue.phase.next = self.phase.val();
        self.next_twiddle.cue.phase.next = self.phase.val();
        self.next_period.phase.next = self.phase.val();
        self.adds.next = self.write_sum.cue.now.val();
        if self.is_computing.val() {
            self.phase.next = self.phase.val() + 1;
        }
        if self.next_period.now.val() {
            self.phase.next = 0;
        }

        // One count serves all three jobs. In a pass it skips the addresses of the b's.
        self.has_loaded.next = self.loads.val();
        self.unloads.next = self.ticks.val() && self.is_unloading.val();
        self.address_b.next = self.pair[0].address.val() | self.span.val();
        self.at_end.next = !(!self.address_b.val() & ((2 << self.top.val()) - 1)).any();
        self.position.next = self.pair[0].address.val();
        self.is_last.next = self.at_end.val();
        if self.is_one_sided.val() {
            self.is_last.next = self.position.val().get_bit(self.top.val());
        }
        if self.has_loaded.val()
            || self.unloads.val()
            || (self.next_period.now.val() && self.pair[0].is_live.val())
        {
            self.pair[0].address.next = (self.address_b.val() + 1) & !self.span.val();
            if self.is_one_sided.val() && self.is_unloading.val() && self.is_last.val() {
                self.pair[0].address.next = 0;
            }
        }
        self.stride.forwards.next = self.span.val();
        if self.next_twiddle.cue.now.val() && self.pair[self.next_twiddle.age.index()].is_live.val()
        {
            self.exponent.next = self.exponent.val() + self.stride.backwards.val();
        }

        if self.has_loaded.val() && self.at_end.val() {
            self.is_computing.next = true;
            self.pair[0].is_live.next = true;
            self.span.next = 1;
        }
        self.has_computed.next = false;
        if self.next_period.now.val() {
            for i in 1_usize..self.pair.len() {
                self.pair[i].is_live.next = self.pair[i - 1].is_live.val();
                self.pair[i].address.next = self.pair[i - 1].address.val();
            }
            self.pair[0].is_live.next = self.pair[0].is_live.val() && !self.at_end.val();
            if self.pair[self.oldest.index()].is_live.val()
                && !self.pair[self.oldest.index() - 1].is_live.val()
            {
                self.span.next = self.span.val() << 1;
                self.pair[0].is_live.next = !self.span.val().get_bit(self.top.val());
                self.is_computing.next = !self.span.val().get_bit(self.top.val());
                self.has_computed.next = self.span.val().get_bit(self.top.val());
            }
        }
        self.is_unloading.next = self.has_computed.val()
            || (self.is_unloading.val() && !(self.ticks.val() && self.is_last.val()));

        self.write.next = self.has_loaded.val()
            || (self.write_sum.cue.now.val()
                && self.pair[self.write_sum.age.index()].is_live.val())
            || (self.write_difference.cue.now.val()
                && self.pair[self.write_difference.age.index()].is_live.val());
        self.reversed_count.forwards.next = self.position.val();
        if self.is_computing.val() {
            if self.read_b.cue.now.val() {
                self.address.next =
                    self.pair[self.read_b.age.index()].address.val() | self.span.val();
            } else if self.read_a.cue.now.val() {
                self.address.next = self.pair[self.read_a.age.index()].address.val();
            } else if self.write_sum.cue.now.val() {
                self.address.next = self.pair[self.write_sum.age.index()].address.val();
            } else {
                self.address.next =
                    self.pair[self.write_difference.age.index()].address.val() | self.span.val();
            }
        } else if self.has_loaded.val() {
            self.address.next = self.reversed_count.backwards.val();
            if self.input_is_reversed.val() {
                self.address.next = self.position.val();
            }
        } else if self.ticks.val() {
            self.address.next = self.position.val() ^ self.first_bin.val();
            if self.output_is_reversed.val() {
                self.address.next = self.reversed_count.backwards.val();
            }
        }
    }
}
