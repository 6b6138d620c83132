//! The hardware that holds each pair while its parts leave.

use pipefft_rtl::*;

use crate::steps::site::Site;
use crate::stream::{Control, Inlet, Outlet};

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    input_tick: LinkIn<bool>,
    control: Control<Reg>,
    is_odd: Reg<bool>,
    sample: Reg,
    odd_sample: Reg,
}

impl Hardware {
    pub fn new(site: &Site) -> Self {
        Self {
            label: site.label("Makes an even and an odd real sample of each complex one."),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            input_tick: site.input_tick.receiver(),
            control: site.input.control().held(),
            is_odd: Reg::flag(),
            sample: Reg::new(site.output.format.part),
            odd_sample: Reg::new(site.output.format.part),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_odd.next = !self.input_tick.val();
        self.odd_sample.next = self.inlet.data[0].im.val();
        self.sample.next = self.odd_sample.val();
        if self.input_tick.val() {
            self.control.whole().next = self.inlet.control.val();
            self.sample.next = self.inlet.data[0].re.val();
        }
        self.outlet.control.whole().next = self.control.val();
        self.outlet.control.last.next = self.control.last.val() && self.is_odd.val();
        self.outlet.control.position.next =
            (self.control.position.val() << 1) | unsigned_cast(self.is_odd.val());
        self.outlet.data[0].re.next = self.sample.val();
    }
}
