//! The multiplexers and the negation of some quarter turns.

use pipefft_rtl::*;

use super::{CoprimeTurn, DECISION_LATENCY};
use crate::parts::{Adder, Numbering, Reversal};
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet};
use crate::target::AdderOp;

bundle! {
    struct Part {
        inverts: Reg<bool>,
        inverted: Reg,
        carry: Reg<bool>,
        negation: Adder,
    }
}

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    lower_at: Const<u32>,
    upper_at: Const<u32>,
    per_bin: Numbering,
    reversal: Reversal,
    bin: Delay,
    quarters: Reg,
    exchanges: Reg<bool>,
    part: Vec<Part>,
}

impl Hardware {
    pub fn new(plan: &CoprimeTurn, site: &Site) -> Self {
        let (digits, split, shape) = (&site.input.digits, &plan.split, site.output.format.part);
        let (wait, bin) = (
            site.input.lookahead - DECISION_LATENCY,
            unsigned(split.upper.len() as u32),
        );
        let part = || Part {
            inverts: Reg::flag(),
            inverted: Reg::new(shape),
            carry: Reg::flag(),
            negation: Adder::new(site.family(), AdderOp::Sum, shape),
        };
        Self {
            label: site.label(
                "Multiplies by a power of -j, which joins two transforms of coprime lengths.",
            ),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            lower_at: Const::new(digits.bits_below(split.lower.start)),
            upper_at: Const::new(digits.bits_below(split.upper.start)),
            per_bin: Numbering::new(site.family(), &plan.numbering, wait),
            reversal: Reversal::new(bin.bits),
            bin: Delay::new(bin, wait),
            quarters: Reg::new(unsigned(2)),
            exchanges: Reg::flag(),
            part: many(2, part),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.outlet.control.whole().next = self.inlet.control.val();
        self.per_bin.position.next = self.inlet.control.position.val() >> self.lower_at.val();
        self.reversal.forwards.next = self.inlet.control.position.val() >> self.upper_at.val();
        self.bin.next = self.reversal.backwards.val();
        self.quarters.next = (self.per_bin.number.val() & -(self.bin.val() & 1))
            ^ ((self.per_bin.number.val() << 1) & self.bin.val());

        self.exchanges.next = self.quarters.val().get_bit(0);
        self.part[0].inverts.next = self.quarters.val().get_bit(1);
        self.part[1].inverts.next = self.quarters.val().get_bit(1) ^ self.quarters.val().get_bit(0);
        if self.exchanges.val() {
            self.part[0].inverted.next =
                self.inlet.data[0].im.val() ^ -unsigned_cast(self.part[0].inverts.val());
            self.part[1].inverted.next =
                self.inlet.data[0].re.val() ^ -unsigned_cast(self.part[1].inverts.val());
        } else {
            self.part[0].inverted.next =
                self.inlet.data[0].re.val() ^ -unsigned_cast(self.part[0].inverts.val());
            self.part[1].inverted.next =
                self.inlet.data[0].im.val() ^ -unsigned_cast(self.part[1].inverts.val());
        }
        for i in 0_usize..2_usize {
            self.part[i].carry.next = self.part[i].inverts.val();
            self.part[i].negation.a.next = self.part[i].inverted.val();
            self.part[i].negation.carry.next = self.part[i].carry.val();
        }
        self.outlet.data[0].re.next = self.part[0].negation.q.val();
        self.outlet.data[0].im.next = self.part[1].negation.q.val();
    }
}
