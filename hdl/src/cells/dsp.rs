//! One hard multiplier.

use crate::config::Target;
use crate::rtl::*;

/// The signed product of `a` and `b`, [`Dsp::latency`] enabled clocks later.
#[derive(LogicBlock)]
pub struct Dsp {
    label: Label,
    pub a: In,
    pub b: In,
    pub product: OutReg,
    inside: Delay,
}

impl Dsp {
    /// The width of each operand.
    pub fn width(target: Target) -> u32 {
        if target == Target::Ice40 { 16 } else { 18 }
    }

    pub fn latency(target: Target) -> u32 {
        // Yosys loses an iCE40 multiplier that has two registers behind it.
        if target == Target::Ecp5 { 3 } else { 2 }
    }

    pub fn new(target: Target) -> Self {
        let text = match target {
            Target::Generic => include_str!("verilog/dsp_generic.v"),
            Target::Ecp5 => include_str!("verilog/dsp_ecp5.v"),
            Target::Ice40 => include_str!("verilog/dsp_ice40.v"),
        };
        let (operand, product) = (signed(Self::width(target)), signed(2 * Self::width(target)));
        Self {
            label: Label::cell("dsp", &[], text),
            a: In::new(operand),
            b: In::new(operand),
            product: OutReg::new(product),
            inside: Delay::new(product, Self::latency(target) - 1),
        }
    }
}

impl Logic for Dsp {
    fn update(&mut self) {
        self.inside.next = self.a.val() * self.b.val();
        self.product.next = self.inside.val();
    }
}
