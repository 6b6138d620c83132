//! The hardware that clamps.

use pipefft_rtl::*;

use super::Saturate;
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet};

/// One part clamped to fewer bits. `overflows` is a tick ahead of it.
#[derive(LogicBlock)]
struct Clamp {
    wide: In,
    overflows: Out<bool>,
    clamped: OutReg,
    sign_at: Const<u32>,
    kept_sign_at: Const<u32>,
    min: Const,
    max: Const,
    top: Wire,
    /// The sign is kept in any case, so `low` has only the bits below it.
    negative: Delay<bool>,
    low: Delay,
    is_too_wide: Delay<bool>,
}

impl Clamp {
    fn new(wide: Shape, narrow: Shape, finding: u32) -> Self {
        Self {
            wide: In::new(wide),
            overflows: Out::flag(),
            clamped: OutReg::new(narrow),
            sign_at: Const::new(wide.bits - 1),
            kept_sign_at: Const::new(narrow.bits - 1),
            min: Const::new(narrow.min()),
            max: Const::new(narrow.max()),
            top: Wire::new(signed(wide.bits - narrow.bits + 1)),
            negative: Delay::flag(finding),
            low: Delay::new(unsigned(narrow.bits - 1), finding),
            is_too_wide: Delay::flag(finding),
        }
    }
}

impl Logic for Clamp {
    #[hdl_gen]
    fn update(&mut self) {
        // A value fits if the bits to be lost all equal the sign that is kept.
        self.top.next = self.wide.val() >> self.kept_sign_at.val();
        self.is_too_wide.next = self.top.val().any() && self.top.val() != -1;
        self.overflows.next = self.is_too_wide.val();
        self.negative.next = self.wide.val().get_bit(self.sign_at.val());
        self.low.next = self.wide.val();
        if !self.is_too_wide.val() {
            self.clamped.next =
                self.low.val() | (unsigned_cast(self.negative.val()) << self.kept_sign_at.val());
        } else if self.negative.val() {
            self.clamped.next = self.min.val();
        } else {
            self.clamped.next = self.max.val();
        }
    }
}

bundle! {
    struct Lane {
        re: Clamp,
        im: Clamp,
        saturated: Reg<bool>,
    }
}

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    lane: Vec<Lane>,
}

impl Hardware {
    pub fn new(plan: &Saturate, site: &Site) -> Self {
        let clamp = || {
            Clamp::new(
                site.input.format.part,
                site.output.format.part,
                plan.finding,
            )
        };
        let lane = || Lane {
            re: clamp(),
            im: clamp(),
            saturated: Reg::flag(),
        };
        Self {
            label: site.label("Clamps to the output's range, and marks where it did."),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            lane: many(site.output.lanes(), lane),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.outlet.control.whole().next = self.inlet.control.val();
        for i in 0_usize..self.lane.len() {
            self.lane[i].re.wide.next = self.inlet.data[i].re.val();
            self.lane[i].im.wide.next = self.inlet.data[i].im.val();
            self.lane[i].saturated.next =
                self.lane[i].re.overflows.val() || self.lane[i].im.overflows.val();
            self.outlet.data[i].re.next = self.lane[i].re.clamped.val();
            self.outlet.data[i].im.next = self.lane[i].im.clamped.val();
            self.outlet.data[i].saturated.next = self.lane[i].saturated.val();
        }
    }
}
