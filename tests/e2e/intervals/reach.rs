//! The values that a word can take, and what arithmetic makes of them.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use pipefft_hdl::config::Rounding;
use pipefft_rtl::Shape;

/// Every part lies from `low` to `high`, and no sample is longer than `length`.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub low: i128,
    pub high: i128,
    pub length: f64,
}

pub type Verdict<T = ()> = Result<T, String>;

/// Makes up for the rounding of a few operations in f64.
pub fn outward(value: f64) -> f64 {
    value * (1.0 + 1e-14)
}

impl Reach {
    pub fn square(low: i128, high: i128) -> Self {
        let length = outward(SQRT_2 * high.max(-low) as f64);
        Self { low, high, length }
    }

    /// After a gain of at most `gain`, and an error of at most `error` in each part.
    pub fn turned(self, gain: f64, error: f64) -> Self {
        let exact = outward(self.length * gain);
        let high = (exact + error) as i128;
        let length = exact + SQRT_2 * error;
        Self {
            low: -high,
            high,
            length,
        }
    }

    /// One part plus or minus another, where the result cannot exceed `length`.
    pub fn combined(self, length: f64) -> Self {
        let limit = outward(length) as i128;
        Self {
            low: (self.low - self.high.max(-self.low)).max(-limit),
            high: (self.high + self.high.max(-self.low)).min(limit),
            length,
        }
    }

    /// The sum or difference of two samples.
    pub fn doubled(self) -> Self {
        self.combined(2.0 * self.length)
    }

    /// The sum or difference of one sample's own parts.
    pub fn own_parts(self) -> Self {
        self.combined(SQRT_2 * self.length)
    }

    pub fn rounded(self, drop: u32, rounding: Rounding) -> Self {
        let (half, error) = match rounding {
            Rounding::Truncate => (0, SQRT_2),
            Rounding::Convergent | Rounding::HalfUp => (1 << (drop - 1), FRAC_1_SQRT_2),
        };
        Self {
            low: self.low >> drop,
            high: (self.high + half) >> drop,
            length: outward(self.length / f64::from(drop).exp2() + error),
        }
    }

    pub fn within(self, length: f64) -> Self {
        Self {
            low: self.low.max(-length as i128),
            high: self.high.min(length as i128),
            length: self.length.min(length),
        }
    }

    pub fn must_fit(self, shape: Shape, word: &str) -> Verdict {
        match shape.min() <= self.low && self.high <= shape.max() {
            true => Ok(()),
            false => Err(format!("{word}, of {shape:?}, cannot hold {self:?}")),
        }
    }
}
