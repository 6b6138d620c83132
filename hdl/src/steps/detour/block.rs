//! The two ends of a detour, which move on the same ticks.

use pipefft_rtl::*;

use crate::parts::memory::{MemoryPlan, Ram};
use crate::steps::site::Site;
use crate::stream::{Control, Inlet, Outlet};

#[derive(LogicBlock)]
pub struct Start {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    detour: Control<LinkOut>,
}

impl Start {
    pub fn new(site: &Site) -> Self {
        Self {
            label: site.label("Sends the tags round the steps that do not read them."),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            detour: site.core.detour.sender(0),
        }
    }
}

impl Logic for Start {
    #[hdl_gen]
    fn update(&mut self) {
        self.detour.whole().next = self.inlet.control.val();
        self.outlet.control.whole().next = self.inlet.control.val();
        for i in 0_usize..self.outlet.data.len() {
            self.outlet.data[i].whole().next = self.inlet.data[i].val();
        }
    }
}

#[derive(LogicBlock)]
pub struct End {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    detour: Control<LinkIn>,
    write_at: Reg,
    read_at: Reg,
    ram: Ram,
}

impl End {
    pub fn new(memory: &MemoryPlan, site: &Site) -> Self {
        let pointer = || Reg::new(Shape::counting_to(memory.depth - 1)).reset_to(0);
        Self {
            label: site
                .label("Keeps the tags of the frames in flight, and gives each its own back."),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            detour: site.core.detour.receiver(),
            write_at: pointer(),
            read_at: pointer(),
            ram: Ram::new(site.family(), memory.storage, memory.depth, memory.width),
        }
    }
}

impl Logic for End {
    #[hdl_gen]
    fn update(&mut self) {
        // Every beat writes, since a channel can answer before the whole frame is in.
        self.ram.write.next = self.detour.valid.val();
        self.ram.write_address.next = self.write_at.val();
        self.ram.write_data.next = self.detour.tags.packed().word;
        if self.detour.valid.val() && self.detour.last.val() {
            self.write_at.next = self.write_at.val() + 1;
        }
        self.ram.read_address.next = self.read_at.val();
        if self.inlet.control.valid.val() && self.inlet.control.last.val() {
            self.read_at.next = self.read_at.val() + 1;
        }
        self.outlet.control.whole().next = self.inlet.control.val();
        self.outlet.control.tags.unpacked().next = self.ram.read_data.val();
        for i in 0_usize..self.outlet.data.len() {
            self.outlet.data[i].whole().next = self.inlet.data[i].val();
        }
    }
}
