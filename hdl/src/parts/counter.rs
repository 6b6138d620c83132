//! Counting round a ring of any length.

use pipefft_rtl::*;

/// The address that follows another round a ring, with no clock.
#[derive(LogicBlock)]
pub struct Onward {
    pub address: In,
    pub is_last: In<bool>,
    pub following: Out,
    pub will_be_last: Out<bool>,
    has_one_word: Const<bool>,
    is_power_of_two: Const<bool>,
    /// No smaller address has all the bits of the one before the last.
    before_last: Const,
}

impl Onward {
    pub fn new(words: usize) -> Self {
        Self {
            address: In::new(Shape::counting_to(words - 1)),
            is_last: In::flag(),
            following: Out::new(Shape::counting_to(words - 1)),
            will_be_last: Out::flag(),
            has_one_word: Const::new(words == 1),
            is_power_of_two: Const::new(words.is_power_of_two()),
            before_last: Const::new(words.saturating_sub(2) as i128),
        }
    }
}

impl Logic for Onward {
    #[hdl_gen]
    fn update(&mut self) {
        self.following.next = self.address.val() + 1;
        if self.is_last.val() && !self.is_power_of_two.val() {
            self.following.next = 0;
        }
        self.will_be_last.next = self.has_one_word.val()
            || (!self.is_last.val()
                && self.address.val() & self.before_last.val() == self.before_last.val());
    }
}

/// Counts from reset, and comes back to zero after so many steps.
#[derive(LogicBlock)]
pub struct Counter {
    pub advances: In<bool>,
    pub value: OutReg,
    pub is_last: OutReg<bool>,
    onward: Onward,
}

impl Counter {
    pub fn new(steps: usize) -> Self {
        Self {
            advances: In::flag(),
            value: OutReg::new(Shape::counting_to(steps - 1)).reset_to(0),
            is_last: OutReg::flag().reset_to(steps == 1),
            onward: Onward::new(steps),
        }
    }
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        self.onward.address.next = self.value.val();
        self.onward.is_last.next = self.is_last.val();
        if self.advances.val() {
            self.value.next = self.onward.following.val();
            self.is_last.next = self.onward.will_be_last.val();
        }
    }
}
