//! A register that stays a separate copy.

use crate::config::Target;
use crate::rtl::*;

/// One of several registers with the same input, each placed near what it drives. Low in reset.
///
/// Only the ECP5's clock is quick enough to need the copies; elsewhere synthesis may merge them.
#[derive(LogicBlock)]
pub struct Repeater {
    label: Label,
    pub d: In<bool>,
    pub q: OutReg<bool>,
}

impl Repeater {
    pub fn new(target: Target) -> Self {
        let label = match target {
            Target::Ecp5 => Label::cell("repeater", &[], include_str!("verilog/repeater.v")),
            Target::Generic | Target::Ice40 => Label::inline(),
        };
        Self {
            label,
            d: In::flag(),
            q: OutReg::flag().reset_to(false),
        }
    }
}

impl Logic for Repeater {
    #[hdl_gen]
    fn update(&mut self) {
        self.q.next = self.d.val();
    }
}
