//! The two ways to make a complex product of real ones.

use serde::Serialize;

use super::{Product, Widths};
use crate::parts::Adder;

/// How `(a + jb)(c + js)` is made. Each part is the difference of two truncated products, so their
/// biases cancel and no adder is spent on rounding.
///
/// Where one product is exact, as on a diagonal or with a cosine that rounds to one, nothing would
/// cancel the other's bias. The part then takes the odd one of its two nearest values if the first
/// product lost bits, and the even one if the second did. So a negated sample gives exactly the
/// negated result, and noise leaves no offset in any bin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Form {
    /// `c(a + b) - b(c + s)` and `c(a + b) - a(c - s)`
    ThreeProducts,
    /// `ac - bs` and `as - b(-c)`
    FourProducts,
}

/// The number of `a + b` among the operands `[a, b, a + b]`.
const PRE_SUM: usize = 2;

impl Form {
    pub fn coefficients(self, cos: i128, sin: i128) -> [i128; 3] {
        match self {
            Self::ThreeProducts => [cos, cos + sin, cos - sin],
            Self::FourProducts => [cos, sin, -cos],
        }
    }

    /// For each product, which of `[a, b, a + b]` and which of the three coefficients it takes.
    pub fn factors(self) -> &'static [(usize, usize)] {
        match self {
            Self::ThreeProducts => &[(PRE_SUM, 0), (1, 1), (0, 2)],
            Self::FourProducts => &[(0, 0), (1, 1), (0, 1), (1, 2)],
        }
    }

    /// The first product that takes one of the three coefficients.
    pub fn first_product_with(self, coefficient: usize) -> usize {
        let first = self.factors().iter().position(|pair| pair.1 == coefficient);
        first.expect("one of three coefficients")
    }

    /// For the real and the imaginary part, the product to take and the one to subtract.
    pub fn differences(self) -> [[usize; 2]; 2] {
        match self {
            Self::ThreeProducts => [[0, 1], [0, 2]],
            Self::FourProducts => [[0, 1], [2, 3]],
        }
    }

    /// Ticks spent on `a + b`.
    pub fn pre_add_latency(self) -> u32 {
        Adder::LATENCY * u32::from(self == Self::ThreeProducts)
    }

    /// For coefficients that are no longer than `longest`.
    pub fn products(self, widths: Widths, longest: i128) -> Vec<Product> {
        let widest = 1 << (widths.precision.coefficient_width - 1);
        let product = |&(operand, coefficient): &(usize, usize)| {
            let is_sum = self == Self::ThreeProducts && coefficient > 0;
            // 23/16 is a little over the square root of two.
            let limit = if is_sum { longest * 23 / 16 } else { longest }.min(widest);
            let data = if operand == PRE_SUM {
                widths.pre_sum
            } else {
                widths.input
            };
            widths.truncated(data, limit)
        };
        self.factors().iter().map(product).collect()
    }
}
