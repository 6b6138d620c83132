//! The input of a core whose steps tick faster than its samples may come.

use pipefft_rtl::*;

use super::buffers::ThrottlePlan;
use super::section::Boundary;
use crate::stream::{Inlet, Outlet};

/// Takes no beat for a while after each. It counts only the clocks on which the section runs, so that
/// the steps have their time for every frame, however they are stalled.
#[derive(LogicBlock)]
pub struct Throttle {
    label: Label,
    run: LinkIn<bool>,
    inlet: Inlet,
    inlet_ready: LinkOut<bool>,
    outlet: Outlet,
    outlet_ready: LinkIn<bool>,
    first_count: Const,
    top: Const<u32>,
    /// Counts up from a beat until its highest bit is set.
    count: Reg,
    is_open: Wire<bool>,
}

impl Throttle {
    pub fn new(
        plan: &ThrottlePlan,
        (entry, exit): (&Boundary, &Boundary),
        run: &Link<bool>,
    ) -> Self {
        let wait = plan.clocks - 1;
        let open = wait.next_power_of_two();
        let purpose = format!("Leaves {} clocks from one beat to the next.", plan.clocks);
        Self {
            label: Label::module("throttle", purpose),
            run: run.receiver(),
            inlet: entry.stream.inlet(),
            inlet_ready: entry.ready.sender(0),
            outlet: exit.stream.outlet(0, 0),
            outlet_ready: exit.ready.receiver(),
            first_count: Const::new((open - wait).into()),
            top: Const::new(open.ilog2()),
            count: Reg::new(Shape::counting_to(open as usize)).reset_to(open.into()),
            is_open: Wire::flag(),
        }
    }
}

impl Logic for Throttle {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_open.next = self.run.val() && self.count.val().get_bit(self.top.val());
        self.inlet_ready.next = self.is_open.val() && self.outlet_ready.val();
        if self.inlet_ready.val() && self.inlet.control.valid.val() {
            self.count.next = self.first_count.val();
        } else if self.run.val() && !self.count.val().get_bit(self.top.val()) {
            self.count.next = self.count.val() + 1;
        }
        self.outlet.control.whole().next = self.inlet.control.val();
        self.outlet.control.valid.next = self.inlet.control.valid.val() && self.is_open.val();
        for i in 0_usize..self.outlet.data.len() {
            self.outlet.data[i].whole().next = self.inlet.data[i].val();
        }
    }
}
