//! Interval bounds on the samples, from which every width follows: no word is narrower than what
//! any input can put in it.

use pipefft_rtl::{Shape, low_mask};

/// Bounds on each part of a sample, and on its complex magnitude. The magnitude is what lets one
/// bit of headroom serve all rotators.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    min: i128,
    max: i128,
    radius: i128,
}

/// At least `value` times the square root of two.
fn times_root_two(value: i128) -> i128 {
    /// With 32 bits below the binary point.
    const ROOT_TWO_ROUNDED_UP: i128 = 0x1_6a09_e668;
    // In two halves, since a sum of powers nearly fills the integer.
    let (upper, lower) = (value >> 32, value & low_mask(32));
    upper * ROOT_TWO_ROUNDED_UP + ((lower * ROOT_TWO_ROUNDED_UP) >> 32) + 1
}

impl Bounds {
    fn square(min: i128, max: i128) -> Self {
        Self {
            min,
            max,
            radius: times_root_two(max.max(-min)),
        }
    }

    fn circle(radius: i128) -> Self {
        Self {
            min: -radius,
            max: radius,
            radius,
        }
    }

    pub fn of(shape: Shape) -> Self {
        Self::square(shape.min(), shape.max())
    }

    pub fn shape(self) -> Shape {
        Shape::holding(self.min, self.max)
    }

    /// No sample is longer.
    pub fn radius(self) -> f64 {
        self.radius as f64
    }

    /// With the further knowledge that no sample is longer than `length`.
    pub fn within(self, length: f64) -> Self {
        let radius = self.radius.min((length as i128).saturating_add(1));
        Self {
            min: self.min.max(-radius),
            max: self.max.min(radius),
            radius,
        }
    }

    /// After each part has moved by at most `error`.
    pub fn widened(self, error: u32) -> Self {
        Self::square(self.min - i128::from(error), self.max + i128::from(error))
    }

    /// The sum or difference of two parts, of which one may have been negated before.
    fn sum(self, limit: i128) -> Self {
        let (min, max) = (
            self.min + self.min.min(-self.max),
            self.max + self.max.max(-self.min),
        );
        Self {
            min: min.max(-limit),
            max: max.min(limit),
            radius: limit,
        }
    }

    pub fn after_butterfly(self) -> Self {
        self.sum(2 * self.radius)
    }

    /// The shape of the sum of some samples' parts, less that of some others.
    pub fn signed_sum(self, added: u32, subtracted: u32) -> Shape {
        let (added, subtracted) = (i128::from(added), i128::from(subtracted));
        Shape::holding(
            added * self.min - subtracted * self.max,
            added * self.max - subtracted * self.min,
        )
    }

    /// After a linear map that makes no sample more than `gain` times longer, and moves each part by at
    /// most `error`.
    pub fn after_mixing(self, gain: f64, error: u32) -> Self {
        /// Makes up for the rounding of both floats.
        const OUTWARDS: f64 = 1.0 + 1e-12;
        Self::circle(
            (self.radius as f64 * gain * OUTWARDS) as i128 + times_root_two(error.into()) + 1,
        )
    }

    pub fn after_negation(self) -> Self {
        let max = self.max.max(-self.min);
        Self {
            min: -max,
            max,
            ..self
        }
    }

    /// The shape of the sum or difference of one sample's own two parts.
    pub fn pre_sum(self) -> Shape {
        self.sum(times_root_two(self.radius)).shape()
    }

    pub fn after_rounding(self, drop: u32) -> Self {
        let up = |value: i128| (value + low_mask(drop)) >> drop;
        Self {
            min: self.min >> drop,
            max: up(self.max),
            radius: up(self.radius) + 1,
        }
    }

    /// A rounded twiddle is longer than one by less than its last bit, and truncating the products
    /// moves each part by less than one.
    pub fn after_rotation(self, fraction_bits: u32, extra_bits: u32) -> Self {
        let radius = self.radius << extra_bits;
        Self::circle(radius + (radius >> fraction_bits) + 3)
    }

    pub fn shifted_left(self, bits: u32) -> Self {
        Self {
            min: self.min << bits,
            max: self.max << bits,
            radius: self.radius << bits,
        }
    }

    /// Half the sum or difference of one sample and another that was turned exactly by a rounded twiddle.
    /// Rounding moves it by less than one.
    pub fn after_halving_butterfly(self, fraction_bits: u32) -> Self {
        Self::circle(self.radius + (self.radius >> (fraction_bits + 1)) + 2)
    }

    /// After multiplying by a coefficient from `smallest` to `largest`, and rounding to nearest.
    pub fn after_scaling(self, smallest: i128, largest: i128, drop: u32) -> Self {
        let corners = [smallest, largest].map(|w| [self.min * w, self.max * w]);
        let half = 1 << (drop - 1);
        let rounded = corners
            .as_flattened()
            .iter()
            .map(|value| (value + half - 1 + (value >> drop & 1)) >> drop);
        Self::square(
            rounded.clone().min().unwrap_or(0).min(-1),
            rounded.max().unwrap_or(0).max(1),
        )
    }
}

#[cfg(test)]
mod tests {
    use pipefft_rtl::signed;

    use super::*;

    #[test]
    fn one_bit_of_headroom_serves_every_rotation() {
        let mut bounds = Bounds::of(signed(16));
        for stage in 1..=10 {
            bounds = bounds.after_butterfly().after_rotation(14, 0);
            assert_eq!(bounds.shape(), signed(16 + stage + 1));
        }
    }

    #[test]
    fn rounding_can_carry_into_another_bit() {
        assert_eq!(Bounds::of(signed(8)).after_rounding(3).shape(), signed(6));
    }
}
