//! The wires that append zeros.

use pipefft_rtl::*;

use super::Widen;
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet};

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    bits: Const<u32>,
}

impl Hardware {
    pub fn new(plan: &Widen, site: &Site) -> Self {
        Self {
            label: site.label("Appends zeros to each part."),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            bits: Const::new(plan.bits),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.outlet.control.whole().next = self.inlet.control.val();
        self.outlet.data[0].re.next = self.inlet.data[0].re.val() << self.bits.val();
        self.outlet.data[0].im.next = self.inlet.data[0].im.val() << self.bits.val();
    }
}
