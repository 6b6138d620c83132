//! Where each frame lies in the memory of a reordering.

use pipefft_rtl::*;

use super::Reorder;
use crate::parts::Reversal;

/// Each lane's address for a position, in the pattern of frame number `frame`.
#[derive(LogicBlock)]
pub struct Addresses {
    pub position: In,
    pub frame: In,
    pub address: Vec<OutReg>,
    halvings: LinkIn,
    /// A bit for each number of halvings. Choosing by these takes a LUT less in a row than a shifter.
    /// After a stall they may be a tick late for a frame's first position, which is zero at any size.
    is_halved: Delay,
    sizes: Vec<Const<u32>>,
    shifted: Wire,
    kept: Const,
    flips: Vec<Const>,
    /// Whether reversal moves the flipped bit, which is then the highest, to the bottom.
    reverses_flip: Const<bool>,
    reversal: Reversal,
    plain: Delay,
    reversed: Delay,
    pattern: Delay,
    unflipped: Wire,
    flip: Vec<Wire>,
    reversed_flip: Vec<Wire>,
}

impl Addresses {
    /// The patterns repeat after four frames.
    pub const FRAME: Shape = unsigned(2);

    pub fn new(plan: &Reorder, address: Shape, (halvings, most): (&Link, u32)) -> Self {
        let (lanes, wait) = (plan.flips.len(), plan.address_latency - 1);
        Self {
            position: In::new(address),
            frame: In::new(Self::FRAME),
            address: many(lanes, || OutReg::new(address)),
            halvings: halvings.receiver(),
            is_halved: Delay::new(unsigned(most + 1), (most > 0).into()),
            sizes: consts(0..=most),
            shifted: Wire::new(address),
            kept: Const::new(address.max() & !low_mask(plan.reversed_bits)),
            flips: consts(plan.flips.iter().map(|&flip| i128::from(flip))),
            reverses_flip: Const::new(plan.reversed_bits == address.bits),
            reversal: Reversal::new(plan.reversed_bits),
            plain: Delay::new(address, wait),
            reversed: Delay::new(address, wait),
            pattern: Delay::new(Self::FRAME, wait),
            unflipped: Wire::new(address),
            flip: many(lanes, || Wire::new(address)),
            reversed_flip: many(lanes, || Wire::new(address)),
        }
    }
}

impl Logic for Addresses {
    #[hdl_gen]
    fn update(&mut self) {
        self.reversal.forwards.next = self.position.val();
        self.plain.next = self.position.val();
        self.is_halved.next = 1 << self.halvings.val();
        self.shifted.next = 0;
        for i in 0_usize..self.sizes.len() {
            self.shifted.next = self.shifted.val()
                | ((self.reversal.backwards.val() >> self.sizes[i].val())
                    & -unsigned_cast(self.is_halved.val().get_bit(self.sizes[i].val())));
        }
        self.reversed.next = self.shifted.val() | (self.position.val() & self.kept.val());
        self.pattern.next = self.frame.val();
        if self.pattern.val().get_bit(0) {
            self.unflipped.next = self.reversed.val();
        } else {
            self.unflipped.next = self.plain.val();
        }
        for i in 0_usize..self.flips.len() {
            self.flip[i].next = self.flips[i].val() >> self.halvings.val();
            if self.reverses_flip.val() {
                self.reversed_flip[i].next = unsigned_cast(self.flips[i].val().any());
            } else {
                self.reversed_flip[i].next = self.flip[i].val();
            }
            // Four frames in a row take neither flip, the reversed one, both, and the plain one.
            self.address[i].next = self.unflipped.val()
                ^ (self.flip[i].val() & -unsigned_cast(self.pattern.val().get_bit(1)))
                ^ (self.reversed_flip[i].val()
                    & -unsigned_cast(
                        self.pattern.val().get_bit(0) ^ self.pattern.val().get_bit(1),
                    ));
        }
    }
}
