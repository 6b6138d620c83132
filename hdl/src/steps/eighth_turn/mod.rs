//! The constant rotator of radix 2^3. It turns a sample by an eighth of a turn, as `(a + b, b - a)`
//! times the square root of a half, from shifts and adds.

mod block;

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
use std::sync::Arc;

use pipefft_rtl::AnyBlock;
use serde::Serialize;

use super::plan_cache::Options;
use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::parts::multiplier::{BankPlan, MultiplierPlan, Precision, Scaler, Widths};
use crate::parts::{Adder, Condition};
use crate::stream::{Digits, ErrorBound, Loss, Stream, WorstBin};
use crate::target::{AdderOp, Family};

#[derive(Clone, Debug, Serialize)]
pub struct EighthTurn {
    /// A sample is turned if these two digits of its position are both one.
    pub places: [usize; 2],
    #[serde(flatten)]
    pub widths: Widths,
    /// The coefficient for a sample that passes, and for one that is turned.
    pub coefficients: [i128; 2],
    pub bank: BankPlan,
}

impl EighthTurn {
    pub fn options(at: &mut Planning, places: [usize; 2], precision: Precision) -> Options<Self> {
        let digits = at.stream.digits;
        let widths = at.turn(precision, |_, halvings| {
            match digits.halved(halvings).places().contains(&places[1]) {
                true => loss(precision),
                false => Loss::NONE,
            }
        });
        let (family, clocks) = (at.family(), at.stream.rate.clocks_per_beat());
        let only = |_: &mut _| vec![Self::new(family, &digits, clocks, places, widths)];
        at.cache.options((places, widths, digits, clocks), only)
    }

    fn new(
        family: &Family,
        digits: &Digits,
        clocks: u32,
        places: [usize; 2],
        widths: Widths,
    ) -> (Self, Cost) {
        let coefficients = coefficients(widths.precision);
        let product = widths.to_round(widths.pre_sum, coefficients[0]);
        let multiplier = Arc::new(MultiplierPlan::constant(family, product, &coefficients));
        let multipliers = vec![multiplier; if clocks > 1 { 1 } else { 2 }];
        let bank = BankPlan::new(family, multipliers.into(), 2, clocks);
        let turning = family.adder(AdderOp::GatedSum, widths.pre_sum.bits)
            + family.adder(AdderOp::GatedDifference, widths.pre_sum.bits)
            + family.adder(AdderOp::Sum, widths.output.bits) * 2
            + bank.cost;
        let plan = Self {
            places,
            widths,
            coefficients,
            bank,
        };
        let idle = family.registers(2 * widths.input.bits * plan.latency());
        let turned = Condition::lanes(digits, places);
        (
            plan,
            turning * turned + idle * (digits.lanes() as u32 - turned),
        )
    }

    fn latency(&self) -> u32 {
        Adder::LATENCY + Scaler::latency(&self.bank)
    }
}

fn coefficients(precision: Precision) -> [i128; 2] {
    [1.0, FRAC_1_SQRT_2].map(|exact| (exact * precision.one()).round() as i128)
}

/// One sample in four is turned, so half of the bins get half of their samples turned.
fn loss(precision: Precision) -> Loss {
    let kept = coefficients(precision)[1] as f64 / precision.one();
    let error = (kept / FRAC_1_SQRT_2 - 1.0).abs();
    Loss {
        power_gain: 1.0,
        coefficient_error: error * error / 4.0,
        gain_error: 0.0,
        roundings: 0.25,
        worst_bin: WorstBin {
            squared_error: error * error / 2.0,
            common_error: error / 2.0,
            rounding_peak: 0.25,
        },
    }
}

impl StepPlan for EighthTurn {
    fn job(&self) -> String {
        "eighth_turn".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::passing(self.latency(), 1)
    }

    fn position_bits(&self, input: &Stream, wanted: u32) -> u32 {
        wanted.max(input.digits.bits_below(self.places[1] + 1))
    }

    fn bound_error(&self, _: &Stream, bound: &mut ErrorBound) {
        let (one, extra_bits) = (
            self.widths.precision.one(),
            self.widths.precision.extra_bits,
        );
        let miss = (SQRT_2 * self.coefficients[1] as f64 / one - 1.0).abs();
        // Of the samples that feed a bin, at most half are turned.
        let mean_error = |sample, moved| (sample * miss + moved) / 2.0;
        bound.multiply(1.0 + 1.0 / one, (extra_bits, 0.5), mean_error);
    }

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
