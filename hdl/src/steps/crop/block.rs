//! The count of the beats that are kept.

use pipefft_rtl::*;

use super::Crop;
use crate::parts::Successor;
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet};

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    before_first: Const,
    keeping: Reg<bool>,
    position: Reg,
    count: Successor,
}

impl Hardware {
    pub fn new(plan: &Crop, site: &Site) -> Self {
        let (all, kept) = (&site.input.digits, &site.output.digits);
        Self {
            label: site.label(format!(
                "Keeps {} beats of each frame, after the first {}.",
                kept.beats(),
                plan.skipped
            )),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            before_first: Const::new(all.on_wires((plan.skipped + all.beats() - 1) % all.beats())),
            keeping: Reg::flag().reset_to(plan.skipped == 0),
            position: Reg::new(unsigned(kept.beat_bits())).reset_to(0),
            count: Successor::new(kept, kept.beat_bits()),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.count.position.next = self.position.val();
        self.count.mask.next = -1;
        if self.inlet.control.valid.val() {
            if self.keeping.val() {
                self.position.next = self.count.following.val();
            }
            self.keeping.next = (self.keeping.val() && !self.count.is_last.val())
                || self.inlet.control.position.val() == self.before_first.val();
        }
        self.outlet.control.whole().next = self.inlet.control.val();
        self.outlet.control.valid.next = self.inlet.control.valid.val() && self.keeping.val();
        self.outlet.control.last.next = self.count.is_last.val();
        self.outlet.control.position.next = self.position.val();
        self.outlet.data[0].whole().next = self.inlet.data[0].val();
    }
}
