//! The hardware of one port of a [`MixedOrder`](super::mixed_order::MixedOrder).

use pipefft_rtl::*;

use super::addresses::Addresses;
use super::cycles::{Cycles, CyclesPlan};
use super::mixed_order::PortPlan;
use crate::parts::Numbering;
use crate::target::Family;

bundle! {
    struct Source {
        in_even_frames: Const<u32>,
        in_odd_frames: Const<u32>,
    }
}

bundle! {
    struct Flip {
        frame: Const,
        bits: Const,
    }
}

bundle! {
    struct Middle {
        at: Const<u32>,
        cycles: Cycles,
    }
}

/// Gives a position's address so many ticks later, in the pattern of frame number `frame`. That number
/// moves on with `closing`.
#[derive(LogicBlock)]
pub struct MixedAddresses {
    pub position: In,
    pub frame: In,
    pub closing: In<bool>,
    pub address: Out,
    page_bits: Const<u32>,
    plain_bits: Const<u32>,
    sources: Vec<Source>,
    flips: Vec<Flip>,
    gathered: Wire,
    outer: Delay,
    middle: Vec<Middle>,
    lined_up: Wire,
    plain: Delay,
    numbering: Numbering,
}

impl MixedAddresses {
    pub fn new(
        family: &Family,
        plan: &PortPlan,
        (position, address): (Shape, Shape),
        latency: u32,
    ) -> Self {
        let (outer, lining) = (
            unsigned(plan.page_bits + plan.sources.len() as u32),
            plan.lining_latency(),
        );
        let mut bits = outer.bits;
        let middle = |plan: &CyclesPlan| {
            let (at, cycles) = (
                Const::new(bits),
                Cycles::new(family, plan, position, lining),
            );
            bits += cycles.slot.shape().bits;
            Middle { at, cycles }
        };
        let source = |&[even, odd]: &[u32; 2]| Source {
            in_even_frames: Const::new(even),
            in_odd_frames: Const::new(odd),
        };
        let flip = |(frame, bits)| Flip {
            frame: Const::new(frame),
            bits: Const::new(bits),
        };
        Self {
            position: In::new(position),
            frame: In::new(Addresses::FRAME),
            closing: In::flag(),
            address: Out::new(address),
            page_bits: Const::new(plan.page_bits),
            plain_bits: Const::new(plan.plain_bits),
            sources: plan.sources.iter().map(source).collect(),
            flips: (0..)
                .zip(plan.flips)
                .filter(|flip| flip.1 != 0)
                .map(flip)
                .collect(),
            gathered: Wire::new(outer),
            outer: Delay::new(outer, lining),
            middle: plan.cycles.iter().map(middle).collect(),
            lined_up: Wire::new(unsigned(bits)),
            plain: Delay::new(unsigned(plan.plain_bits), latency - lining),
            numbering: Numbering::new(family, &plan.numbering, latency - lining),
        }
    }
}

impl Logic for MixedAddresses {
    #[hdl_gen]
    fn update(&mut self) {
        self.gathered.next = 0;
        for i in 0_usize..self.sources.len() {
            self.gathered.next = self.gathered.val()
                | ((unsigned_cast(
                    (self
                        .position
                        .val()
                        .get_bit(self.sources[i].in_even_frames.val())
                        && !self.frame.val().get_bit(0))
                        || (self
                            .position
                            .val()
                            .get_bit(self.sources[i].in_odd_frames.val())
                            && self.frame.val().get_bit(0)),
                ) << i)
                    << self.page_bits.val());
        }
        for i in 0_usize..self.flips.len() {
            self.gathered.next = self.gathered.val()
                ^ (self.flips[i].bits.val()
                    & -unsigned_cast(self.frame.val() == self.flips[i].frame.val()));
        }
        self.outer.next = self.gathered.val();

        self.lined_up.next = self.outer.val();
        for i in 0_usize..self.middle.len() {
            self.middle[i].cycles.position.next = self.position.val();
            self.middle[i].cycles.closing.next = self.closing.val();
            self.lined_up.next =
                self.lined_up.val() | (self.middle[i].cycles.slot.val() << self.middle[i].at.val());
        }
        self.plain.next = self.lined_up.val();
        self.numbering.position.next = self.lined_up.val() >> self.plain_bits.val();
        self.address.next =
            (self.numbering.number.val() << self.plain_bits.val()) | self.plain.val();
    }
}
