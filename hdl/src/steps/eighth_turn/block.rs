//! The adders and constant multipliers of an eighth turn.

use pipefft_rtl::*;

use super::EighthTurn;
use crate::parts::multiplier::Scaler;
use crate::parts::{Adder, Condition};
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet, Sample};
use crate::target::AdderOp;

bundle! {
    struct Turning {
        sum: Adder,
        difference: Adder,
        scaler: Scaler,
    }
}

bundle! {
    struct Lane {
        turning: Maybe<Turning>,
        idle: Maybe<Sample<Delay>>,
    }
}

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    condition: Condition,
    extra_bits: Const<u32>,
    one: Const,
    root_half: Const,
    turn: Delay<bool>,
    coefficient: Reg,
    lane: Vec<Lane>,
}

impl Hardware {
    pub fn new(plan: &EighthTurn, site: &Site) -> Self {
        let condition = Condition::new(&site.input.digits, plan.places);
        let multiplier = plan.bank.multiplier(0);
        let adder = |op| Adder::new(site.family(), op, plan.widths.pre_sum);
        let turning = || Turning {
            sum: adder(AdderOp::GatedSum),
            difference: adder(AdderOp::GatedDifference),
            scaler: Scaler::new(&site.context, &plan.bank, false),
        };
        let idle = || site.input.format.sample().delay(plan.latency());
        let lane = |turns: &Const<bool>| Lane {
            turning: Maybe::when(turns.val(), turning),
            idle: Maybe::when(!turns.val(), idle),
        };
        let purpose = "Turns a quarter of the samples by -45 degrees.\n\
                       That makes a + jb into (a + b) + j(b - a), times the square root of a half.";
        Self {
            label: site.label(purpose),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            extra_bits: Const::new(plan.widths.precision.extra_bits),
            one: Const::new(multiplier.encode(plan.coefficients[0])),
            root_half: Const::new(multiplier.encode(plan.coefficients[1])),
            turn: Delay::flag(site.input.lookahead),
            coefficient: Reg::new(multiplier.product.coefficient),
            lane: condition.lane_meets.iter().map(lane).collect(),
            condition,
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.outlet.control.whole().next = self.inlet.control.val();
        self.turn.next =
            !(!self.inlet.control.position.val() & self.condition.beat_bits.val()).any();
        if self.turn.val() {
            self.coefficient.next = self.root_half.val();
        } else {
            self.coefficient.next = self.one.val();
        }
        for i in 0_usize..self.lane.len() {
            if self.lane[i].turning.present.val() {
                self.lane[i].turning.sum.a.next = self.inlet.data[i].re.val();
                self.lane[i].turning.sum.b.next = self.inlet.data[i].im.val();
                self.lane[i].turning.sum.control.next = self.turn.val();
                self.lane[i].turning.difference.a.next = self.inlet.data[i].im.val();
                self.lane[i].turning.difference.b.next = self.inlet.data[i].re.val();
                self.lane[i].turning.difference.control.next = self.turn.val();
                self.lane[i].turning.scaler.parts[0].next = self.lane[i].turning.sum.q.val();
                self.lane[i].turning.scaler.parts[1].next = self.lane[i].turning.difference.q.val();
                self.lane[i].turning.scaler.coefficient.next = self.coefficient.val();
                self.outlet.data[i].re.next = self.lane[i].turning.scaler.scaled[0].val();
                self.outlet.data[i].im.next = self.lane[i].turning.scaler.scaled[1].val();
            } else {
                self.lane[i].idle.whole().next = self.inlet.data[i].val();
                self.outlet.data[i].re.next = self.lane[i].idle.re.val() << self.extra_bits.val();
                self.outlet.data[i].im.next = self.lane[i].idle.im.val() << self.extra_bits.val();
            }
        }
    }
}
