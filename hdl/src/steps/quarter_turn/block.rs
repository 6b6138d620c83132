//! The hardware of a quarter turn.

use pipefft_rtl::*;

use super::{LATENCY, QuarterTurn};
use crate::parts::{Condition, Fanout};
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet};

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    condition: Condition,
    turn: Fanout,
}

impl Hardware {
    pub fn new(plan: &QuarterTurn, site: &Site) -> Self {
        let purpose = "Multiplies a quarter of the samples by -j.\n\
                       It only inverts the part to negate; the carry asks the next butterfly for the missing one.";
        Self {
            label: site.label(purpose),
            inlet: site.inlet(),
            outlet: site.outlet(LATENCY),
            condition: Condition::new(&site.input.digits, plan.places),
            turn: Fanout::new(
                site.family(),
                unsigned(1),
                site.input.lookahead,
                site.input.lanes(),
            ),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.outlet.control.whole().next = self.inlet.control.val();
        self.turn.d.next = unsigned_cast(
            !(!self.inlet.control.position.val() & self.condition.beat_bits.val()).any(),
        );
        for i in 0_usize..self.outlet.data.len() {
            self.outlet.data[i].whole().next = self.inlet.data[i].val();
            self.outlet.data[i].carry.next =
                self.condition.lane_meets[i].val() && self.turn.of_lane[i].val().get_bit(0);
            if self.condition.lane_meets[i].val() && self.turn.of_lane[i].val().get_bit(0) {
                self.outlet.data[i].re.next = self.inlet.data[i].im.val();
                self.outlet.data[i].im.next = !self.inlet.data[i].re.val();
            }
        }
    }
}
