//! Turns b with no multiplier, by distributed arithmetic: one bit of both of its parts on each clock.
//!
//! Read as -1 and +1, a bit of x and a bit of y make one of the four diagonals, ±1 ± j. Either part of
//! that times c - js is ±(c + s) or ±(c - s), and these sums are what the table holds. A word whose
//! bits are read so comes to twice its value and one more, so each series starts with a term for two
//! clear bits, which takes that one away.

use pipefft_rtl::*;

use super::InPlace;
use super::cosine::{Cosine, CosinePlan};
use super::cue::Cue;
use super::timetable::Turning;
use crate::cost::Cost;
use crate::parts::multiplier::{Accumulator, Series};
use crate::stream::{Format, Sample};
use crate::target::Family;

/// Before the bits of a part, one clock clears the sum and one adds the starting term.
const STARTING_CLOCKS: u32 = 2;
/// From the memory to the registers that offer the bits, and on to their diagonal's angle.
const ANGLE_LATENCY: u32 = 2;
/// The angle of a diagonal, its logic, and the flags that tell the parts and the terms apart.
const CONTROL_BITS: u32 = 12;

fn series(part: Shape, cosines: &CosinePlan) -> Series {
    Series {
        addend: cosines.word,
        partial: signed(cosines.word.bits + 2),
        shift: 1,
        terms: part.bits + 1,
        // The sum is four times the product, of which one bit below the point is kept.
        drop: cosines.fraction_bits + 1,
        result: signed(part.bits + 1),
    }
}

/// A wait only makes the period longer.
pub(super) fn timing(part: Shape, cosines: &CosinePlan, wait: u32) -> Turning {
    let terms = STARTING_CLOCKS + part.bits;
    Turning {
        period: 2 * (terms + wait),
        exponent: ANGLE_LATENCY as i32,
        real_part: ANGLE_LATENCY + cosines.latency + terms + wait - 1 + Accumulator::LATENCY,
    }
}

pub(super) fn cost(family: &Family, part: Shape, cosines: &CosinePlan) -> Cost {
    Cost::registered_luts(2 * (STARTING_CLOCKS + part.bits) + CONTROL_BITS)
        + series(part, cosines).cost(family)
}

#[derive(LogicBlock)]
pub struct Distributed {
    label: Label,
    pub phase: In,
    pub exponent: In,
    pub takes: In<bool>,
    pub b: Sample<In>,
    /// A part of the product, above a sticky bit.
    pub turned: Out,
    half_range: Const,
    lowest_at: Const<u32>,
    top: Const<u32>,
    /// The parts go round once for the real part of the product, and once for the imaginary one.
    x: Reg,
    y: Reg,
    halfway: Cue,
    is_imaginary: Reg<bool>,
    eighths: Reg,
    cosine: Cosine,
    restarts: Delay<bool>,
    doubles: Reg<bool>,
    sum: Accumulator,
}

impl Distributed {
    pub fn new(plan: &InPlace, format: Format, family: &Family) -> Self {
        let (timetable, part) = (&plan.timetable, plan.part);
        let (cosine, series) = (
            Cosine::new(family, &plan.cosines, plan.arithmetic),
            series(part, &plan.cosines),
        );
        let ring = unsigned(timetable.period / 2);
        let purpose = "Turns x + jy by c - js, from one bit of x and of y on each clock.\n\
                       Those choose c + s or c - s from the table, and its sign.";
        Self {
            label: Label::module("rotator", purpose),
            phase: In::new(Cue::phase_shape(timetable)),
            exponent: In::new(cosine.exponent.shape()),
            takes: In::flag(),
            b: format.input(),
            turned: Out::new(series.result).with_point(format.fraction_bits + 1),
            half_range: Const::new(part.min()),
            lowest_at: Const::new(ring.bits - part.bits),
            top: Const::new(ring.bits - 1),
            x: Reg::new(ring),
            y: Reg::new(ring),
            halfway: Cue::new(timetable, timetable.take_b + ring.bits),
            is_imaginary: Reg::flag(),
            eighths: Reg::new(unsigned(3)),
            cosine,
            restarts: Delay::flag(ANGLE_LATENCY + plan.cosines.latency + timetable.wait),
            doubles: Reg::flag(),
            sum: Accumulator::new(family, series),
        }
    }
}

impl Logic for Distributed {
    #[hdl_gen]
    fn update(&mut self) {
        self.halfway.phase.next = self.phase.val();
        if self.takes.val() {
            // The sign is inverted, which gives it the same weight as a bit would have.
            self.x.next = (self.b.re.val() ^ self.half_range.val()) << self.lowest_at.val();
            self.y.next = (self.b.im.val() ^ self.half_range.val()) << self.lowest_at.val();
            self.is_imaginary.next = false;
        } else {
            self.x.next = (self.x.val() >> 1) | (self.x.val() << self.top.val());
            self.y.next = (self.y.val() >> 1) | (self.y.val() << self.top.val());
            self.is_imaginary.next = self.is_imaginary.val() || self.halfway.now.val();
        }

        // Minus the diagonal's angle, and a quarter turn more for the imaginary part.
        self.eighths.next = ((unsigned_cast(self.y.val().get_bit(0)) << 2)
            | (unsigned_cast(self.x.val().get_bit(0) == self.y.val().get_bit(0)) << 1)
            | 1)
            + (unsigned_cast(self.is_imaginary.val()) << 1);
        self.cosine.exponent.next = self.exponent.val();
        self.cosine.eighths.next = self.eighths.val();

        self.restarts.next = self.takes.val() || self.halfway.now.val();
        self.doubles.next = self.restarts.val();
        self.sum.addend.next = self.cosine.word.val();
        self.sum.is_zero.next = self.restarts.val() || self.cosine.is_zero.val();
        self.sum.doubles.next = self.doubles.val();
        self.sum.negates.next = self.cosine.is_negative.val();
        self.sum.restarts.next = self.restarts.val();
        self.turned.next = self.sum.result.val();
    }
}
