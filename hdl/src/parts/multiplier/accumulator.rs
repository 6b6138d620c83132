//! The sum of terms that come one after another, each of more weight than the last.

use pipefft_rtl::*;

use crate::cost::{Cost, LUT_INPUTS};
use crate::parts::adder::Adder;
use crate::target::{AdderOp, Family};

/// What an [`Accumulator`] must add up.
#[derive(Clone, Copy, Debug)]
pub struct Series {
    pub addend: Shape,
    /// Holds any term, and the sum so far at the weight of the latest one.
    pub partial: Shape,
    /// Each term weighs so many bits more than the one before.
    pub shift: u32,
    pub terms: u32,
    /// The result lacks so many of the sum's lowest bits.
    pub drop: u32,
    pub result: Shape,
}

/// The registered flags that go with a term, and the one for the bits that were lost.
const FLAGS: u32 = 3;

impl Series {
    /// The bits of the sum that lie below the last term.
    fn shifted_bits(self) -> u32 {
        self.shift * (self.terms - 1)
    }

    /// Those of them that are kept in a register, and not only in the sticky bit.
    fn kept_bits(self) -> u32 {
        self.shifted_bits()
            .saturating_sub(self.drop)
            .next_multiple_of(self.shift.max(1))
    }

    /// The lowest bits of the registers, which the result lacks.
    fn last_drop(self) -> u32 {
        self.drop + self.kept_bits() - self.shifted_bits()
    }

    pub fn cost(self, family: &Family) -> Cost {
        Cost::registered_luts(self.partial.bits + FLAGS)
            + family.adder(AdderOp::GatedSum, self.partial.bits)
            + family.registers(self.kept_bits())
            + Cost::luts(self.last_drop().div_ceil(LUT_INPUTS - 1))
    }
}

/// Takes a term on each enabled clock: `addend`, as the flags change it. `result` shows the sum
/// [`Accumulator::LATENCY`] clocks after its last term, with its lowest bit set if a dropped bit was.
#[derive(LogicBlock)]
pub struct Accumulator {
    pub addend: In,
    pub is_zero: In<bool>,
    pub doubles: In<bool>,
    pub negates: In<bool>,
    /// Forgets the sum so far. This term must not be negated, and with a shift it must be a zero that
    /// goes before the series.
    pub restarts: In<bool>,
    pub result: Out,
    shift: Const<u32>,
    kept_bits: Const<u32>,
    last_drop: Const<u32>,
    /// A negated term is only inverted, and gets its one as a carry.
    term: Reg,
    carry: Reg<bool>,
    adds: Reg<bool>,
    adder: Adder,
    kept: Reg,
    has_lost: Reg<bool>,
    whole: Wire,
    falling: Wire,
    dropped: Wire,
}

impl Accumulator {
    pub const LATENCY: u32 = 1 + Adder::LATENCY;

    pub fn new(family: &Family, series: Series) -> Self {
        let (kept_bits, last_drop) = (series.kept_bits(), series.last_drop());
        Self {
            addend: In::new(series.addend),
            is_zero: In::flag(),
            doubles: In::flag().optional(),
            negates: In::flag(),
            restarts: In::flag(),
            result: Out::new(series.result),
            shift: Const::new(series.shift),
            kept_bits: Const::new(kept_bits),
            last_drop: Const::new(last_drop),
            term: Reg::new(series.partial),
            carry: Reg::flag(),
            adds: Reg::flag(),
            adder: Adder::new(family, AdderOp::GatedSum, series.partial),
            kept: Reg::new(unsigned(kept_bits)),
            has_lost: Reg::flag_if(series.shifted_bits() > kept_bits),
            whole: Wire::new(signed(series.partial.bits + kept_bits)),
            falling: Wire::new(unsigned(series.shift)),
            dropped: Wire::new(unsigned(last_drop)),
        }
    }
}

impl Logic for Accumulator {
    #[hdl_gen]
    fn update(&mut self) {
        if self.is_zero.val() {
            self.term.next = 0;
        } else if self.doubles.val() {
            self.term.next = (self.addend.val() << 1) ^ -unsigned_cast(self.negates.val());
        } else {
            self.term.next = self.addend.val() ^ -unsigned_cast(self.negates.val());
        }
        self.carry.next = self.negates.val() && !self.is_zero.val();
        self.adds.next = !self.restarts.val();

        self.adder.a.next = self.term.val();
        self.adder.b.next = self.adder.q.val() >> self.shift.val();
        self.adder.carry.next = self.carry.val();
        self.adder.control.next = self.adds.val();
        self.whole.next = (self.adder.q.val() << self.kept_bits.val()) | self.kept.val();
        self.falling.next = self.whole.val();
        if self.adds.val() {
            self.kept.next = self.whole.val() >> self.shift.val();
            self.has_lost.next = self.has_lost.val() || self.falling.val().any();
        } else {
            self.kept.next = 0;
            self.has_lost.next = false;
        }

        self.dropped.next = self.whole.val();
        self.result.next = (self.whole.val() >> self.last_drop.val())
            | unsigned_cast(self.has_lost.val() || self.dropped.val().any());
    }
}
