//! Multiplying a sample by a real coefficient.

use pipefft_rtl::*;

use super::bank::Bank;
use super::bank_plan::BankPlan;
use super::widths::ROUNDING_BITS;
use crate::config::Rounding;
use crate::parts::context::Context;
use crate::parts::rounder::Rounder;

/// Multiplies the parts of a sample by one coefficient and rounds them, in
/// [`Scaler::latency`] ticks.
#[derive(LogicBlock)]
pub struct Scaler {
    pub parts: Vec<In>,
    pub coefficient: In,
    pub scaled: Vec<Out>,
    bank: Bank,
    /// Only one of these is there.
    rounders: Vec<Rounder>,
    odd: Vec<Delay>,
}

impl Scaler {
    pub fn latency(plan: &BankPlan) -> u32 {
        plan.latency + Rounder::latency(Rounding::Convergent)
    }

    /// It rounds to even, unless the products are rounded `to_odd` already.
    pub fn new(context: &Context, plan: &BankPlan, to_odd: bool) -> Self {
        let product = plan.multiplier(0).product;
        let (spare_bits, rounders) = if to_odd {
            (0, 0)
        } else {
            (ROUNDING_BITS, plan.products)
        };
        let (exact, scaled) = (product.result, signed(product.result.bits - spare_bits));
        let rounder = || {
            Rounder::new(
                context.family,
                exact,
                scaled,
                ROUNDING_BITS,
                Rounding::Convergent,
            )
        };
        Self {
            parts: many(plan.products, || In::new(product.data)),
            coefficient: In::new(product.coefficient),
            scaled: many(plan.products, || Out::new(scaled)),
            bank: Bank::new(context, plan),
            rounders: many(rounders, rounder),
            odd: many(plan.products - rounders, || {
                Delay::new(scaled, Rounder::latency(Rounding::Convergent))
            }),
        }
    }
}

impl Logic for Scaler {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0_usize..self.parts.len() {
            self.bank.data[i].next = self.parts[i].val();
            self.bank.coefficient[i].next = self.coefficient.val();
        }
        for i in 0_usize..self.odd.len() {
            self.odd[i].next = self.bank.product[i].val();
            self.scaled[i].next = self.odd[i].val();
        }
        for i in 0_usize..self.rounders.len() {
            self.rounders[i].exact.next = self.bank.product[i].val();
            self.scaled[i].next = self.rounders[i].rounded.val();
        }
    }
}
