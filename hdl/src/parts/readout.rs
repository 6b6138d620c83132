//! Counts through a stored frame.

use pipefft_rtl::*;

use super::position::Successor;
use crate::stream::Digits;

/// From the clock after `start`, gives one position each clock: the last `prefix` of a frame, and
/// then all of it. The next `start` may come with the last position.
#[derive(LogicBlock)]
pub struct Readout {
    pub start: In<bool>,
    pub prefix: In,
    /// Where the digits are not binary: the position at which the prefix starts.
    pub first: In,
    /// The bits that the frame's positions have, which are at least one.
    pub mask: In,
    pub valid: OutReg<bool>,
    pub position: OutReg,
    pub in_prefix: OutReg<bool>,
    pub last: Out<bool>,
    is_binary: Const<bool>,
    has_one_channel: Const<bool>,
    at_end: Reg<bool>,
    count: Successor,
}

impl Readout {
    pub fn new(digits: &Digits, prefix: Shape) -> Self {
        let position = unsigned(digits.beat_bits());
        Self {
            start: In::flag(),
            prefix: In::new(prefix),
            first: In::new(position).optional(),
            is_binary: Const::new(digits.is_binary()),
            has_one_channel: Const::new(digits.channels() == 1),
            mask: In::new(position),
            valid: OutReg::flag().reset_to(false),
            position: OutReg::new(position),
            in_prefix: OutReg::flag_if(prefix.bits > 0).reset_to(false),
            last: Out::flag(),
            at_end: Reg::flag(),
            count: Successor::new(digits, position.bits),
        }
    }
}

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        self.count.position.next = self.position.val();
        self.count.mask.next = self.mask.val();
        self.last.next = self.at_end.val() && !self.in_prefix.val();
        // While nothing is being read, the next frame's first position waits here.
        if !self.valid.val() || self.last.val() {
            self.valid.next = self.start.val();
            self.in_prefix.next = self.start.val() && self.prefix.val().any();
            self.position.next = -self.prefix.val() & self.mask.val();
            if !self.is_binary.val() {
                self.position.next = self.first.val();
            }
            self.at_end.next = self.has_one_channel.val() && self.prefix.val() == 1;
        } else {
            self.in_prefix.next = self.in_prefix.val() && !self.at_end.val();
            self.position.next = self.count.following.val();
            self.at_end.next = self.count.is_before_last.val();
        }
    }
}
