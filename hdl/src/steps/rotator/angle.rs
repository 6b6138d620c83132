//! The angle of each twiddle, where all digits are binary.

use pipefft_rtl::*;

use super::rotation::Angles;
use crate::cost::Cost;
use crate::parts::{Adder, Reversal};
use crate::target::{AdderOp, Family};

/// Gives a position's angle [`Angle::LATENCY`] ticks later, folded into the first octant.
#[derive(LogicBlock)]
pub struct Angle {
    pub valid: In<bool>,
    pub position: In,
    pub octant: Out,
    /// It comes a tick after the others, for it is the table's address register.
    pub folded: Out,
    /// The one angle that `folded` has no room for.
    pub is_diagonal: Out<bool>,
    stride_at: Const<u32>,
    reversal: Reversal,
    stride_constant: Const,
    count_shift: Const<u32>,
    count_constant_bits: Vec<Const<u32>>,
    below_count: Const,
    count_mask: Const,
    octant_at: Const<u32>,
    stride_now: Wire,
    start_now: Wire,
    stride: Reg,
    start: Reg,
    advance: Reg<bool>,
    restart: Reg<bool>,
    /// The stride times the count, kept as a running sum.
    exponent: Reg,
    offset: Wire,
    folding: Adder,
}

impl Angle {
    /// One tick takes the stride from the position, and one adds it to the exponent.
    pub const LATENCY: u32 = 2;

    pub fn cost(family: &Family, angles: &Angles) -> Cost {
        Cost::counter(angles.points.ilog2()) * 2 + family.registers(angles.stride_bits)
    }

    pub fn new(family: &Family, angles: &Angles) -> Self {
        let exponent = Shape::counting_to(angles.points as usize - 1);
        let offset = Shape::counting_to(angles.points as usize / 8 - 1);
        let stride =
            Shape::counting_to((1 << angles.stride_bits) - 1 + angles.stride_constant as usize);
        let top = angles.low + angles.address_bits();
        let count_constant_bits =
            (0..exponent.bits).filter(|bit| angles.count_constant >> bit & 1 == 1);
        Self {
            valid: In::flag(),
            position: In::new(unsigned(top)),
            octant: Out::new(unsigned(3)),
            folded: Out::new(offset),
            is_diagonal: Out::flag(),
            stride_at: Const::new(top - angles.stride_bits),
            reversal: Reversal::new(angles.stride_bits),
            stride_constant: Const::new(angles.stride_constant.into()),
            count_shift: Const::new(angles.count_shift),
            count_constant_bits: consts(count_constant_bits),
            below_count: Const::new(low_mask(angles.low)),
            count_mask: Const::new(low_mask(angles.count_bits) << angles.low),
            octant_at: Const::new(offset.bits),
            stride_now: Wire::new(stride),
            start_now: Wire::new(exponent),
            stride: Reg::new(stride),
            start: Reg::new(if angles.count_constant == 0 {
                unsigned(0)
            } else {
                exponent
            }),
            advance: Reg::flag(),
            restart: Reg::flag(),
            exponent: Reg::new(exponent),
            offset: Wire::new(offset),
            folding: Adder::new(family, AdderOp::SignedSum, offset),
        }
    }
}

impl Logic for Angle {
    #[hdl_gen]
    fn update(&mut self) {
        self.reversal.forwards.next = self.position.val() >> self.stride_at.val();
        self.stride_now.next = self.stride_constant.val() | self.reversal.backwards.val();
        self.start_now.next = 0;
        for i in 0_usize..self.count_constant_bits.len() {
            self.start_now.next =
                self.start_now.val() + (self.stride_now.val() << self.count_constant_bits[i].val());
        }
        self.stride.next = self.stride_now.val();
        self.start.next = self.start_now.val();
        self.advance.next =
            self.valid.val() && !(self.position.val() & self.below_count.val()).any();
        self.restart.next = !(self.position.val() & self.count_mask.val()).any();
        if self.advance.val() {
            if !self.count_mask.val().any() || self.restart.val() {
                self.exponent.next = self.start.val();
            } else {
                self.exponent.next =
                    self.exponent.val() + (self.stride.val() << self.count_shift.val());
            }
        }

        // Odd octants are counted backwards.
        self.octant.next = self.exponent.val() >> self.octant_at.val();
        self.offset.next = self.exponent.val();
        self.folding.a.next = self.offset.val();
        self.folding.control.next = self.octant.val().get_bit(0);
        self.folded.next = self.folding.q.val();
        self.is_diagonal.next = self.octant.val().get_bit(0) && !self.offset.val().any();
    }
}
