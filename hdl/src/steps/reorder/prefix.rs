//! Finds the position at which a cyclic prefix starts, where no subtraction would give its digits.

use pipefft_rtl::*;

use crate::stream::{Axis, Digits};

/// Watches a frame go by. With its last beat, `first` is the position that has `length` samples of each
/// channel from there to the end, or zero for none.
#[derive(LogicBlock)]
pub struct PrefixStart {
    pub taking: In<bool>,
    pub closing: In<bool>,
    pub position: In,
    pub length: In,
    pub first: Out,
    last_channel: Const,
    most_left: Const,
    /// The samples of one channel that follow this beat's.
    left: Reg,
    is_here: Reg<bool>,
    seen: Reg,
}

impl PrefixStart {
    pub fn new(digits: &Digits, length: Shape) -> Self {
        let (position, most_left) = (
            unsigned(digits.beat_bits()),
            digits.size() / digits.channels() - 1,
        );
        Self {
            taking: In::flag(),
            closing: In::flag(),
            position: In::new(position),
            length: In::new(length),
            first: Out::new(position),
            last_channel: Const::new(digits.largest_below(digits.places_of(Axis::Channels).end)),
            most_left: Const::new(most_left as i128),
            left: Reg::new(Shape::counting_to(most_left)).reset_to(most_left as i128),
            is_here: Reg::flag().reset_to(false),
            seen: Reg::new(position).reset_to(0),
        }
    }
}

impl Logic for PrefixStart {
    #[hdl_gen]
    fn update(&mut self) {
        self.first.next = self.seen.val();
        if self.is_here.val() {
            self.first.next = self.position.val();
        }
        if self.taking.val() {
            self.seen.next = self.first.val();
            self.is_here.next = false;
            if self.position.val() & self.last_channel.val() == self.last_channel.val() {
                self.is_here.next = self.left.val() == self.length.val();
                self.left.next = self.left.val() - 1;
            }
        }
        if self.closing.val() {
            self.seen.next = 0;
            self.left.next = self.most_left.val();
        }
    }
}
