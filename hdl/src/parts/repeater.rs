//! A register that stays a separate copy.

use pipefft_rtl::*;

use crate::target::Family;

/// One of several registers with the same input, each placed near what it drives. Low in reset.
///
/// In a family whose clock is too slow to need the copies, synthesis may merge them.
#[derive(LogicBlock)]
pub struct Repeater {
    label: Label,
    pub d: In,
    pub q: OutReg,
}

impl Repeater {
    pub fn new(family: &Family, shape: Shape) -> Self {
        let cell = |text| Label::cell("repeater", &[("WIDTH", shape.bits.into())], text);
        Self {
            label: family.fabric.repeater.map_or(Label::inline(), cell),
            d: In::new(shape),
            q: OutReg::new(shape).reset_to(0),
        }
    }
}

impl Logic for Repeater {
    #[hdl_gen]
    fn update(&mut self) {
        self.q.next = self.d.val();
    }
}
