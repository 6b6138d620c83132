//! The widths of a step that multiplies by coefficients.

use pipefft_rtl::{Shape, signed};
use serde::Serialize;

use super::plan::Product;

/// The bits that rounding to even needs below the result's lowest: the half, and the sticky bit.
pub(super) const ROUNDING_BITS: u32 = 2;

/// What the planner chooses for such a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Precision {
    pub coefficient_width: u32,
    /// Bits that the output has below the input's lowest.
    pub extra_bits: u32,
}

impl Precision {
    /// A coefficient has a sign and one more bit above its binary point, so that it can be one.
    pub const WHOLE_BITS: u32 = 2;

    /// The bits of a coefficient below its binary point.
    pub fn fraction_bits(self) -> u32 {
        self.coefficient_width - Self::WHOLE_BITS
    }

    /// A coefficient of one, as an integer.
    pub fn one(self) -> f64 {
        (1_u64 << self.fraction_bits()) as f64
    }

    /// The furthest that rounding both of its parts moves a coefficient.
    pub fn largest_miss(self) -> f64 {
        std::f64::consts::FRAC_1_SQRT_2 / self.one() + 4.0 * f64::EPSILON
    }

    /// The bits of a product that lie below the output's lowest.
    pub fn drop(self) -> u32 {
        self.fraction_bits() - self.extra_bits
    }

    /// The most extra bits that leave a product enough to round by.
    pub fn max_extra_bits(coefficient_width: u32) -> u32 {
        coefficient_width - Self::WHOLE_BITS - ROUNDING_BITS
    }
}

/// A precision, with the shapes that follow from it and from the stream's bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Widths {
    #[serde(flatten)]
    pub precision: Precision,
    #[serde(skip)]
    pub input: Shape,
    /// Holds the sum or difference of a sample's two parts.
    #[serde(skip)]
    pub pre_sum: Shape,
    #[serde(skip)]
    pub output: Shape,
}

impl Widths {
    /// A product with `spare_bits` below the output's lowest.
    fn product(self, data: Shape, coefficient_limit: i128, spare_bits: u32) -> Product {
        Product {
            data,
            coefficient: signed(self.precision.coefficient_width),
            coefficient_limit,
            drop: self.precision.drop() - spare_bits,
            result: signed(self.output.bits + spare_bits),
        }
    }

    /// A product that is truncated to the output's lowest bit, above a sticky bit.
    pub fn truncated(self, data: Shape, coefficient_limit: i128) -> Product {
        self.product(data, coefficient_limit, 1)
    }

    /// A product whose sticky bit is the output's lowest, which rounds it to odd.
    pub fn to_odd(self, data: Shape, coefficient_limit: i128) -> Product {
        self.product(data, coefficient_limit, 0)
    }

    /// A product for a [`Scaler`](super::Scaler) to round.
    pub fn to_round(self, data: Shape, coefficient_limit: i128) -> Product {
        self.product(data, coefficient_limit, ROUNDING_BITS)
    }
}
