//! An adder fused with the multiplexer that would follow it, and with its register.

use crate::config::Target;
use crate::rtl::*;

/// What an [`Adder`] loads. `carry` is one more unit of an operand, as left by negating it with
/// an inverter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AdderOp {
    /// `a + (b + carry)`
    Sum,
    /// `a - (b + carry)`
    Difference,
    /// `a + (b + carry)` with `control`, else `a`
    GatedSum,
    /// `a - (b + carry)` with `control`, else `a`
    GatedDifference,
    /// `b - (a + carry)` with `control`, else `a`
    Feedback,
    /// `b - a` with `control`, else `a - b`
    Reversible,
    /// `b - a` with `control`, else `b + a`
    SignedSum,
}

/// An operation as `(a ^ flip_a) + ((b ^ flip_b) & keep_b) + carry_in`. Bit 0 of a mask applies
/// without `control` and bit 1 with it; `carry_in` is a truth table of `{control, carry}`.
struct Masks {
    flip_a: i64,
    flip_b: i64,
    keep_b: i64,
    carry_in: i64,
}

impl AdderOp {
    fn masks(self) -> Masks {
        let (flip_a, flip_b, keep_b, carry_in) = match self {
            Self::Sum => (0b00, 0b00, 0b11, 0b1010),
            Self::Difference => (0b00, 0b11, 0b11, 0b0101),
            Self::GatedSum => (0b00, 0b00, 0b10, 0b1000),
            Self::GatedDifference => (0b00, 0b10, 0b10, 0b0100),
            Self::Feedback => (0b10, 0b00, 0b10, 0b0100),
            Self::Reversible => (0b10, 0b01, 0b11, 0b1111),
            Self::SignedSum => (0b10, 0b00, 0b11, 0b1100),
        };
        Masks {
            flip_a,
            flip_b,
            keep_b,
            carry_in,
        }
    }

    /// LUTs for each bit. The iCE40's carry chain takes its operands as they are, so inverting one
    /// costs a LUT of its own.
    pub fn luts_per_bit(self, target: Target) -> u32 {
        match (target, self) {
            (Target::Ecp5, _) | (Target::Ice40, Self::Sum | Self::GatedSum) => 1,
            (Target::Generic, Self::Sum | Self::Difference) => 1,
            _ => 2,
        }
    }
}

/// Loads the result of its [`AdderOp`] into `q` on every enabled clock without `hold`. The inputs that a
/// kernel leaves open are low.
///
/// The kernel keeps `a` as it is in front of the carry chain and does the rest behind it, where
/// the LUT of an iCE40 has an input to spare.
#[derive(LogicBlock)]
pub struct Adder {
    label: Label,
    pub a: In,
    pub b: In,
    pub carry: In<bool>,
    pub control: In<bool>,
    pub hold: In<bool>,
    pub q: OutReg,
    subtracts: Const<bool>,
    control_subtracts: Const<bool>,
    control_negates: Const<bool>,
    control_gates: Const<bool>,
    takes_carry: Const<bool>,
    subtracting: Wire<bool>,
    negating: Wire<bool>,
    addend: Wire,
    total: Wire,
}

impl Adder {
    /// An [`AdderOp::Feedback`] whose `hold` is in use, which the iCE40 needs help with.
    pub fn holding_feedback(target: Target, shape: Shape) -> Self {
        let mut adder = Self::new(target, AdderOp::Feedback, shape);
        if target == Target::Ice40 {
            let text = include_str!("verilog/feedback_ice40.v");
            adder.label = Label::cell("feedback", &[("WIDTH", shape.bits.into())], text);
        }
        adder
    }

    pub fn new(target: Target, op: AdderOp, shape: Shape) -> Self {
        use AdderOp::*;
        let label = if target == Target::Ecp5 && shape.bits > 0 {
            let Masks {
                flip_a,
                flip_b,
                keep_b,
                carry_in,
            } = op.masks();
            let parameters = [
                ("WIDTH", shape.bits.into()),
                ("FLIP_A", flip_a),
                ("FLIP_B", flip_b),
                ("KEEP_B", keep_b),
                ("CARRY_IN", carry_in),
            ];
            Label::cell("adder", &parameters, include_str!("verilog/adder_ecp5.v"))
        } else {
            Label::inline()
        };
        let with_carry = Shape {
            bits: shape.bits + 1,
            ..shape
        };
        Self {
            label,
            a: In::new(shape).optional(),
            b: In::new(shape).optional(),
            carry: In::flag().optional(),
            control: In::flag().optional(),
            hold: In::flag().optional(),
            q: OutReg::new(shape),
            subtracts: Const::new(matches!(
                op,
                Difference | GatedDifference | Feedback | Reversible
            )),
            control_subtracts: Const::new(op == SignedSum),
            control_negates: Const::new(matches!(op, Feedback | Reversible | SignedSum)),
            control_gates: Const::new(matches!(op, GatedSum | GatedDifference | Feedback)),
            takes_carry: Const::new(!matches!(op, Reversible | SignedSum)),
            subtracting: Wire::flag(),
            negating: Wire::flag(),
            addend: Wire::new(with_carry),
            total: Wire::new(with_carry),
        }
    }
}

impl Logic for Adder {
    #[hdl_gen]
    fn update(&mut self) {
        self.subtracting.next =
            self.subtracts.val() || (self.control_subtracts.val() && self.control.val());
        // Behind a gate, only the path with `control` is used.
        self.negating.next =
            self.control_negates.val() && (self.control_gates.val() || self.control.val());
        // The carry enters as an extra lowest bit, so that this stays a sum of two words.
        // Negating a difference is inverting it, once its carry is the other way round.
        self.addend.next = ((self.b.val() ^ -self.subtracting.val().to_bits()) << 1)
            | ((self.takes_carry.val() && self.carry.val())
                ^ self.subtracting.val()
                ^ self.negating.val())
            .to_bits();
        self.total.next = ((self.a.val() << 1) | 1) + self.addend.val();
        if !self.hold.val() {
            if self.control_gates.val() && !self.control.val() {
                self.q.next = self.a.val();
            } else {
                self.q.next = (self.total.val() >> 1) ^ -self.negating.val().to_bits();
            }
        }
    }
}
