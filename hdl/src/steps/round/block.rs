//! A rounder for each part.

use pipefft_rtl::*;

use super::Round;
use crate::parts::Rounder;
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet};

bundle! {
    struct Lane {
        re: Rounder,
        im: Rounder,
        saturated: Delay<bool>,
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
    pub fn new(plan: &Round, site: &Site) -> Self {
        let Round {
            drop,
            rounding,
            has_half,
            has_ties,
        } = *plan;
        let (from, to) = (site.input.format.sample(), site.output.format.sample());
        let rounder = |from, to| match has_half {
            true => Rounder::behind_half(from, to, drop, plan.rounding_left()),
            false => Rounder::new(site.family(), from, to, drop, rounding),
        };
        let adding = if has_half {
            0
        } else {
            Rounder::latency(rounding)
        };
        let lane = || Lane {
            re: rounder(from.re, to.re),
            im: rounder(from.im, to.im),
            saturated: Delay::flag_if(to.saturated, adding),
        };
        let half = match (has_half, has_ties) {
            (_, true) => "\nThe butterfly in front has added the half, and dealt with ties.",
            (true, false) => "\nThe butterfly in front has added the half.",
            (false, false) => "",
        };
        let purpose = format!(
            "Drops the lowest {drop} of each part's bits; the rounding is {rounding}.{half}"
        );
        Self {
            label: site.label(purpose),
            inlet: site.inlet(),
            outlet: site.outlet(plan.latency() - adding),
            lane: many(site.output.lanes(), lane),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.outlet.control.whole().next = self.inlet.control.val();
        for i in 0_usize..self.lane.len() {
            self.lane[i].re.exact.next = self.inlet.data[i].re.val();
            self.lane[i].im.exact.next = self.inlet.data[i].im.val();
            self.lane[i].saturated.next = self.inlet.data[i].saturated.val();
            self.outlet.data[i].re.next = self.lane[i].re.rounded.val();
            self.outlet.data[i].im.next = self.lane[i].im.rounded.val();
            self.outlet.data[i].saturated.next = self.lane[i].saturated.val();
        }
    }
}
