//! The hardware that clamps a request.

use pipefft_rtl::*;

use super::{Request, SIZE_LATENCY};
use crate::steps::site::Site;
use crate::stream::{Control, Inlet, Outlet};

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    max_halvings: Const,
    shortest_limit: Const,
    /// Each number of halvings, and the longest prefix that it allows.
    choices: Vec<Const>,
    limits: Vec<Const>,
    waiting: Control<Delay>,
    halvings: Reg,
    halvings_waiting: Delay,
    too_short: Delay<bool>,
    prefix_bits: Const<u32>,
    /// The bits that a prefix within the limit can have, and whether any other is set: among the next
    /// four, and above. That leaves one LUT between a port and a register, for most limits.
    asked_prefix: Reg,
    excess: Wire,
    is_large: Reg<bool>,
    is_huge: Reg<bool>,
    limit: Reg,
    candidates: Vec<Reg>,
    too_long: Reg<bool>,
    prefix: Reg,
    was_too_long: Reg<bool>,
}

impl Hardware {
    pub fn new(plan: &Request, site: &Site) -> Self {
        let (digits, tags, latency) = (site.input.digits, site.output.tags, plan.latency);
        let limit = |halvings| plan.max_prefix.min(digits.halved(halvings).size()) as i128;
        let has_prefix = tags.prefix.bits > 0;
        Self {
            label: site.label("Clamps the size and the prefix that s_axis_tuser asks for."),
            inlet: site.inlet(),
            outlet: site.outlet(latency),
            max_halvings: Const::new(digits.max_halvings.into()),
            shortest_limit: Const::new(limit(digits.max_halvings)),
            choices: consts((0..=digits.max_halvings).map(i128::from)),
            limits: consts((0..=digits.max_halvings).map(limit)),
            waiting: site.output.control().delayed(latency),
            halvings: Reg::new(tags.halvings),
            halvings_waiting: Delay::new(tags.halvings, latency.saturating_sub(SIZE_LATENCY)),
            too_short: Delay::flag_if(digits.max_halvings > 0, latency),
            prefix_bits: Const::new(tags.prefix.bits),
            asked_prefix: Reg::new(tags.prefix),
            excess: Wire::new(site.input.tags.prefix),
            is_large: Reg::flag_if(has_prefix),
            is_huge: Reg::flag_if(has_prefix),
            limit: Reg::new(tags.prefix),
            candidates: many(2, || Reg::new(tags.prefix)),
            too_long: Reg::flag_if(has_prefix),
            prefix: Reg::new(tags.prefix),
            was_too_long: Reg::flag_if(has_prefix),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.too_short.next = self.inlet.control.tags.halvings.val() > self.max_halvings.val();
        self.halvings.next = self.max_halvings.val();
        self.limit.next = self.shortest_limit.val();
        for i in 0_usize..self.choices.len() {
            if self.inlet.control.tags.halvings.val() == self.choices[i].val() {
                self.halvings.next = self.choices[i].val();
                self.limit.next = self.limits[i].val();
            }
        }
        self.halvings_waiting.next = self.halvings.val();

        self.asked_prefix.next = self.inlet.control.tags.prefix.val();
        self.excess.next = self.inlet.control.tags.prefix.val() >> self.prefix_bits.val();
        self.is_large.next = (self.excess.val() & 15).any();
        self.is_huge.next = (self.excess.val() >> 4).any();
        self.too_long.next =
            self.is_large.val() || self.is_huge.val() || self.asked_prefix.val() > self.limit.val();
        self.candidates[0].next = self.asked_prefix.val();
        self.candidates[1].next = self.limit.val();
        self.was_too_long.next = self.too_long.val();
        if self.too_long.val() {
            self.prefix.next = self.candidates[1].val();
        } else {
            self.prefix.next = self.candidates[0].val();
        }

        self.waiting.whole().next = self.inlet.control.val();
        self.outlet.control.whole().next = self.waiting.val();
        self.outlet.control.tags.halvings.next = self.halvings_waiting.val();
        self.outlet.control.tags.prefix.next = self.prefix.val();
        self.outlet.control.tags.clamped.next = self.too_short.val() || self.was_too_long.val();
        for i in 0_usize..self.outlet.data.len() {
            self.outlet.data[i].whole().next = self.inlet.data[i].val();
        }
    }
}
