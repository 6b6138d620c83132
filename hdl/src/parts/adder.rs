//! An adder fused with the multiplexer that would follow it, and with its register.

use pipefft_rtl::*;

use crate::target::{AdderKind, AdderOp, Family};

/// Loads the result of its [`AdderOp`] into `q` on every enabled clock without `hold`. The inputs
/// that a kernel leaves open are low.
///
/// The kernel keeps `a` as it is in front of the carry chain and does the rest behind it, where a
/// LUT has an input to spare.
#[derive(LogicBlock)]
pub struct Adder {
    label: Label,
    pub a: In,
    pub b: In,
    pub c: In,
    pub flip: In<bool>,
    pub carry: In<bool>,
    pub control: In<bool>,
    pub hold: In<bool>,
    pub q: OutReg,
    op: Const<AdderOp>,
    offset: Const,
    is_gated: Const<bool>,
    subtracts: Const<bool>,
    result: Wire,
}

impl Adder {
    /// From the operands to `q`.
    pub const LATENCY: u32 = 1;

    pub fn new(family: &Family, op: AdderOp, shape: Shape) -> Self {
        Self::special(family, op, shape, false, None)
    }

    /// Any adder obeys `hold`, but a family may have a smaller cell for one that `holds`. A feedback
    /// adder can add a one at `offset_bit` to what it passes.
    pub fn special(
        family: &Family,
        op: AdderOp,
        shape: Shape,
        holds: bool,
        offset_bit: Option<u32>,
    ) -> Self {
        use AdderOp::*;
        let bits = shape.bits;
        let kind = AdderKind {
            op,
            bits,
            holds,
            offset_bit,
        };
        let cell = (family.fabric.adder)(kind).filter(|_| bits > 0);
        Self {
            label: cell.unwrap_or(Label::inline()),
            a: In::new(shape).optional(),
            b: In::new(shape).optional(),
            c: In::new(if op == ChoosingSum {
                shape
            } else {
                unsigned(0)
            })
            .optional(),
            flip: In::flag_if(op == ReversibleFeedback).optional(),
            carry: In::flag().optional(),
            control: In::flag().optional(),
            hold: In::flag().optional(),
            q: OutReg::new(shape),
            op: Const::new(op),
            offset: Const::new(offset_bit.map_or(0, |bit| 1 << bit)),
            is_gated: Const::new(matches!(
                op,
                GatedSum | GatedDifference | Feedback | ChoosingSum | ReversibleFeedback
            )),
            subtracts: Const::new(matches!(op, Difference | GatedDifference)),
            result: Wire::new(shape),
        }
    }
}

impl Logic for Adder {
    #[hdl_gen]
    fn update(&mut self) {
        // A carry enters as an extra lowest bit, so that synthesis sees only two words. The inverse
        // of `a - b - 1` is `b - a`, and so is that of `a + !b`.
        match self.op.val() {
            AdderOp::Feedback => {
                self.result.next = !(((self.a.val() << 1)
                    - ((self.b.val() << 1) | unsigned_cast(!self.carry.val())))
                    >> 1);
            }
            AdderOp::Reversible => {
                self.result.next = (((self.a.val() << 1)
                    - ((self.b.val() << 1) | unsigned_cast(self.control.val())))
                    >> 1)
                    ^ -unsigned_cast(self.control.val());
            }
            AdderOp::ReversibleFeedback => {
                self.result.next = self.a.val() - self.b.val();
                if self.flip.val() {
                    self.result.next = self.b.val() - self.a.val();
                }
            }
            AdderOp::SignedSum => {
                self.result.next = (self.a.val()
                    + (self.b.val() ^ -unsigned_cast(self.control.val())))
                    ^ -unsigned_cast(self.control.val());
            }
            _ => {
                if self.subtracts.val() {
                    self.result.next = ((self.a.val() << 1)
                        - ((self.b.val() << 1) | unsigned_cast(self.carry.val())))
                        >> 1;
                } else {
                    self.result.next = (((self.a.val() << 1) | 1)
                        + ((self.b.val() << 1) | unsigned_cast(self.carry.val())))
                        >> 1;
                }
            }
        }
        if !self.hold.val() {
            if self.is_gated.val() && !self.control.val() {
                self.q.next = (self.a.val() ^ -unsigned_cast(self.flip.val()))
                    + self.c.val()
                    + self.offset.val();
            } else {
                self.q.next = self.result.val();
            }
        }
    }
}
