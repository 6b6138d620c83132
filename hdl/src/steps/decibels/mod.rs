//! A power in decibels: 10 log10 of the integer, where zero counts as one.
//!
//! A few shifts split the power into an exponent and a short mantissa. Each has a table, and the level
//! is the sum of the two.

mod block;

use pipefft_rtl::{AnyBlock, Shape, unsigned};
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::config::DECIBEL_BITS;
use crate::cost::{Cost, LUT_INPUTS};
use crate::parts::Adder;
use crate::parts::memory::{Rom, cheapest_table, stored_bits};
use crate::stream::{ErrorBound, Stream};
use crate::target::{AdderOp, Storage};

#[derive(Clone, Debug, Serialize)]
pub struct Decibels {
    /// One shift finds each bit of the exponent.
    pub exponent_bits: u32,
    /// The tables of the exponent and of the mantissa.
    pub storage: [Storage; 2],
    /// That of the slower table.
    pub table_latency: u32,
}

impl Decibels {
    /// The bits of a level below its binary point.
    pub const FRACTION_BITS: u32 = 7;
    /// The bits of a power that count, below its highest one. With the rounding of both tables, a level
    /// then errs by at most 0.04 dB.
    pub const MANTISSA_BITS: u32 = 7;

    pub fn plan(at: &mut Planning) -> (Self, Cost) {
        let (prices, family, power) = (at.cache.prices, at.family(), at.stream.format.part);
        let exponent_bits = Shape::counting_to(power.bits as usize - 1).bits;
        let [exponent, mantissa] = at.cache.remembered(("decibels", exponent_bits), |_| {
            tables(exponent_bits).map(|(shape, words)| {
                cheapest_table(prices, words.len(), stored_bits(family, &words, shape.bits))
            })
        });
        let storage = [exponent.0, mantissa.0];
        let table_latency = Rom::latency(family, storage[0]).max(Rom::latency(family, storage[1]));
        let shift = |bit: u32| {
            let finding = Cost::luts((1_u32 << bit).div_ceil(LUT_INPUTS - 1));
            finding
                + Cost::registered_luts((1 << bit) + Self::MANTISSA_BITS)
                + family.registers(exponent_bits - bit)
        };
        let lane = (0..exponent_bits).map(shift).sum::<Cost>()
            + exponent.1
            + mantissa.1
            + family.adder(AdderOp::Sum, DECIBEL_BITS);
        at.set_shape(unsigned(DECIBEL_BITS));
        at.stream.format.fraction_bits = Self::FRACTION_BITS as i32;
        (
            Self {
                exponent_bits,
                storage,
                table_latency,
            },
            lane * at.stream.lanes() as u32,
        )
    }

    fn latency(&self) -> u32 {
        self.exponent_bits + self.table_latency + Adder::LATENCY
    }
}

/// The shape and the words of each table. A mantissa stands for the middle of the powers that have it,
/// but the first is zero, so that one and the powers of two read true.
fn tables(exponent_bits: u32) -> [(Shape, Vec<i128>); 2] {
    let level = |power: f64| {
        (libm::log10(power) * f64::from(10 << Decibels::FRACTION_BITS)).round() as i128
    };
    let steps = 1 << Decibels::MANTISSA_BITS;
    let middle = |mantissa: i32| 1.0 + (f64::from(mantissa) + 0.5) / f64::from(steps);
    let of_exponents = (0..1 << exponent_bits).map(|exponent| level(2.0_f64.powi(exponent)));
    let of_mantissas = [0].into_iter().chain((1..steps).map(middle).map(level));
    [Vec::from_iter(of_exponents), Vec::from_iter(of_mantissas)]
        .map(|words| (Shape::counting_to(words[words.len() - 1] as usize), words))
}

impl StepPlan for Decibels {
    fn job(&self) -> String {
        "decibels".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::passing(self.latency(), 0)
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
