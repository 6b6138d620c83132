//! Two squares and their sum, for each lane.

use pipefft_rtl::*;

use super::Power;
use crate::parts::Adder;
use crate::parts::multiplier::Bank;
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet};
use crate::target::AdderOp;

bundle! {
    struct Lane {
        squares: Bank,
        sum: Adder,
        saturated: Delay<bool>,
    }
}

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    is_complex: Const<bool>,
    lane: Vec<Lane>,
}

impl Hardware {
    pub fn new(plan: &Power, site: &Site) -> Self {
        let format = site.output.format;
        let lane = || Lane {
            squares: Bank::new(&site.context, &plan.bank),
            sum: Adder::new(site.family(), AdderOp::Sum, format.part),
            saturated: Delay::flag_if(format.can_be_saturated, plan.latency()),
        };
        Self {
            label: site.label("Adds the squares of each bin's two parts."),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            is_complex: Const::new(site.input.format.is_complex),
            lane: many(site.output.lanes(), lane),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.outlet.control.whole().next = self.inlet.control.val();
        for i in 0_usize..self.lane.len() {
            self.lane[i].squares.data[0].next = self.inlet.data[i].re.val();
            self.lane[i].squares.coefficient[0].next = self.inlet.data[i].re.val();
            self.lane[i].sum.a.next = self.lane[i].squares.product[0].val();
            if self.is_complex.val() {
                self.lane[i].squares.data[1].next = self.inlet.data[i].im.val();
                self.lane[i].squares.coefficient[1].next = self.inlet.data[i].im.val();
                self.lane[i].sum.b.next = self.lane[i].squares.product[1].val();
            }
            self.lane[i].saturated.next = self.inlet.data[i].saturated.val();
            self.outlet.data[i].re.next = self.lane[i].sum.q.val();
            self.outlet.data[i].saturated.next = self.lane[i].saturated.val();
        }
    }
}
