//! Counts through a stored frame.

use crate::rtl::*;

/// From the clock after `start`, gives one position each clock: the last `prefix` of a frame, and
/// then all of it. The next `start` may come with the last position.
#[derive(LogicBlock)]
pub struct Sweep {
    pub start: In<bool>,
    pub prefix: In,
    /// The frame's last position, which is at least one.
    pub mask: In,
    pub valid: OutReg<bool>,
    pub position: OutReg,
    pub in_prefix: OutReg<bool>,
    pub last: Out<bool>,
    at_end: Reg<bool>,
}

impl Sweep {
    pub fn new(position_bits: u32, prefix_bits: u32) -> Self {
        Self {
            start: In::flag(),
            prefix: In::new(unsigned(prefix_bits)),
            mask: In::new(unsigned(position_bits)),
            valid: OutReg::flag().reset_to(false),
            position: OutReg::new(unsigned(position_bits)),
            in_prefix: OutReg::flag_if(prefix_bits > 0).reset_to(false),
            last: Out::flag(),
            at_end: Reg::flag(),
        }
    }
}

impl Logic for Sweep {
    #[hdl_gen]
    fn update(&mut self) {
        self.last.next = self.at_end.val() && !self.in_prefix.val();
        // While nothing is being read, the next frame's first position waits here.
        if !self.valid.val() || self.last.val() {
            self.valid.next = self.start.val();
            self.in_prefix.next = self.start.val() && self.prefix.val().any();
            self.position.next = -self.prefix.val() & self.mask.val();
            self.at_end.next = self.prefix.val() == 1;
        } else {
            self.in_prefix.next = self.in_prefix.val() && !self.at_end.val();
            self.position.next = (self.position.val() + 1) & self.mask.val();
            self.at_end.next = (self.position.val() ^ 1) == self.mask.val();
        }
    }
}
