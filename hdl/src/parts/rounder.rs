//! Dropping the lowest bits of a word.

use pipefft_rtl::*;

use super::adder::Adder;
use crate::config::Rounding;
use crate::target::{AdderOp, Family};

/// One part without its lowest `drop` bits, [`Rounder::latency`] clocks later.
///
/// Rounding to even is rounding half up, with the lowest bit cleared on a tie. That keeps the
/// dropped bits out of the carry chain.
#[derive(LogicBlock)]
pub struct Rounder {
    pub exact: In,
    pub rounded: Out,
    drop: Const<u32>,
    half_at: Const<u32>,
    ties_to_even: Const<bool>,
    has_half: Const<bool>,
    below_half: Wire,
    lowest: Reg<bool>,
    adder: Maybe<Adder>,
}

impl Rounder {
    pub fn latency(rounding: Rounding) -> u32 {
        Adder::LATENCY * u32::from(rounding != Rounding::Truncate)
    }

    pub fn new(
        family: &Family,
        exact: Shape,
        rounded: Shape,
        drop: u32,
        rounding: Rounding,
    ) -> Self {
        let adds = Self::latency(rounding) > 0 && rounded.bits > 0;
        Self {
            has_half: Const::new(false),
            adder: Maybe::when(adds, || Adder::new(family, AdderOp::Sum, rounded)),
            ..Self::behind_half(exact, rounded, drop, rounding)
        }
    }

    /// For a word to which the half has been added. It takes no clock.
    pub fn behind_half(exact: Shape, rounded: Shape, drop: u32, rounding: Rounding) -> Self {
        Self {
            exact: In::new(exact),
            rounded: Out::new(rounded),
            drop: Const::new(drop),
            half_at: Const::new(drop - 1),
            ties_to_even: Const::new(rounding == Rounding::Convergent),
            has_half: Const::new(true),
            below_half: Wire::new(unsigned(drop - 1)),
            lowest: Reg::flag(),
            adder: Maybe::new(None),
        }
    }
}

impl Logic for Rounder {
    #[hdl_gen]
    fn update(&mut self) {
        self.rounded.next = self.exact.val() >> self.drop.val();
        self.below_half.next = self.exact.val();
        if self.has_half.val() && self.ties_to_even.val() {
            self.rounded.next = (((self.exact.val() >> self.drop.val()) >> 1) << 1)
                | unsigned_cast(
                    self.exact.val().get_bit(self.drop.val())
                        && (self.exact.val().get_bit(self.half_at.val())
                            || self.below_half.val().any()),
                );
        }
        if self.adder.present.val() {
            self.adder.a.next = self.exact.val() >> self.drop.val();
            self.adder.carry.next = self.exact.val().get_bit(self.half_at.val());
            self.rounded.next = self.adder.q.val();
            if self.ties_to_even.val() {
                self.lowest.next = self.exact.val().get_bit(self.drop.val());
                if self.exact.val().get_bit(self.half_at.val()) {
                    self.lowest.next =
                        !self.exact.val().get_bit(self.drop.val()) && self.below_half.val().any();
                }
                self.rounded.next =
                    ((self.adder.q.val() >> 1) << 1) | unsigned_cast(self.lowest.val());
            }
        }
    }
}
