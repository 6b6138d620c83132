//! The comparison that ends a frame early.

use pipefft_rtl::*;

use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet};

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    last_kept: Const,
}

impl Hardware {
    pub fn new(site: &Site) -> Self {
        let digits = &site.output.digits;
        Self {
            label: site.label("Ends each frame with its middle bin."),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            last_kept: Const::new(digits.on_wires(digits.beats() - 1)),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.outlet.control.whole().next = self.inlet.control.val();
        self.outlet.control.valid.next = self.inlet.control.valid.val()
            && self.inlet.control.position.val() <= self.last_kept.val();
        self.outlet.control.last.next = self.inlet.control.position.val() == self.last_kept.val();
        self.outlet.data[0].whole().next = self.inlet.data[0].val();
    }
}
