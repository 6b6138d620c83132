//! The error that the steps so far have added to a stream, as the planner predicts it.

use super::filtering::Filtering;

/// The variance of one rounding, in LSB².
pub const ROUNDING_NOISE: f64 = 1.0 / 12.0;

/// The variance of rounding away so many random bits. Ties make it worse than that of a real number.
pub fn noise_of_dropping(bits: u32) -> f64 {
    match bits {
        0 => 0.0,
        _ => ROUNDING_NOISE * (1.0 + 2.0 * 0.25_f64.powi(bits as i32)),
    }
}

/// The signal and the error of a part, for frames of one size and for one kernel, in units of the
/// stream's lowest bit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Noise {
    /// How often those frames have been halved.
    pub halvings: u8,
    /// Only in a convolver.
    pub filtering: Option<Filtering>,
    /// These three are variances.
    pub signal: f64,
    pub from_rounding: f64,
    pub from_coefficients: f64,
    /// The sum of the most that each rounding can do, if an input makes all samples err alike:
    /// for those before the latest rotator, and for those after it.
    pub rotated_peak: f64,
    pub unrotated_peak: f64,
    /// The relative errors of the coefficients in the worst bin: the part that is common to its
    /// samples, and the mean square of the rest.
    pub common_error: f64,
    pub scattered_error: f64,
    /// The sum of the steps' [`Loss::gain_error`].
    pub gain_error: f64,
    /// How many of the lowest bits are always zero.
    pub zero_bits: u32,
    /// How much likelier the lowest of the other bits is to be clear than set, as it is after rounding
    /// to even. That makes more ties for the next rounding.
    pub even_excess: f64,
}

/// What a step that multiplies by coefficients does to the signal and to its error.
#[derive(Clone, Copy, Debug)]
pub struct Loss {
    pub power_gain: f64,
    /// The mean squared error of a coefficient.
    pub coefficient_error: f64,
    /// Its mean relative error, where like steps have the same, so that theirs add up in amplitude.
    pub gain_error: f64,
    /// The noise of shortening the products, counted in roundings.
    pub roundings: f64,
    pub worst_bin: WorstBin,
}

/// Means over the samples that go into one bin, for the bin that fares worst.
#[derive(Clone, Copy, Debug, Default)]
pub struct WorstBin {
    /// The squared relative error of a coefficient.
    pub squared_error: f64,
    /// The magnitude of the mean relative error, which adds linearly to that of other steps.
    pub common_error: f64,
    /// The most that shortening the products can move a part.
    pub rounding_peak: f64,
}

impl WorstBin {
    pub fn max(self, other: Self) -> Self {
        Self {
            squared_error: self.squared_error.max(other.squared_error),
            common_error: self.common_error.max(other.common_error),
            rounding_peak: self.rounding_peak.max(other.rounding_peak),
        }
    }
}

impl Loss {
    pub const NONE: Self = Self {
        power_gain: 1.0,
        coefficient_error: 0.0,
        gain_error: 0.0,
        roundings: 0.0,
        worst_bin: WorstBin {
            squared_error: 0.0,
            common_error: 0.0,
            rounding_peak: 0.0,
        },
    };
}

impl Noise {
    /// Uniform noise at half of the full scale of a word of so many bits, with no error yet.
    pub fn of_test_signal(bits: u32) -> Self {
        Self {
            signal: 4.0_f64.powi(bits as i32 - 2) / 3.0,
            ..Self::default()
        }
    }

    /// Power grows by `power`, and the square of an error common to all samples by `coherent`.
    pub fn grow(&mut self, power: f64, coherent: f64) {
        self.signal *= power;
        self.from_rounding *= power;
        self.from_coefficients *= power;
        self.rotated_peak *= coherent.sqrt();
        self.unrotated_peak *= coherent.sqrt();
    }

    /// Each sample becomes the sum of so many that have nothing to do with each other.
    pub fn sum(&mut self, terms: f64) {
        let peak = self
            .filtering
            .as_mut()
            .map_or(terms, |filtering| filtering.pass_butterfly(terms));
        self.grow(terms, peak * peak);
        self.even_excess = self.even_excess.powi(terms as i32);
    }

    pub fn shift_left(&mut self, bits: i32) {
        let gain = 4.0_f64.powi(bits);
        self.grow(gain, gain);
        self.zero_bits = self.zero_bits.saturating_add_signed(bits);
    }

    /// The noise that dropping bits of this stream adds.
    pub fn of_rounding(&self, drop: u32) -> f64 {
        let bits = drop.saturating_sub(self.zero_bits);
        (1.0 - self.even_excess) * noise_of_dropping(bits)
            + self.even_excess * noise_of_dropping(bits.saturating_sub(1))
    }

    pub fn round(&mut self, drop: u32) {
        let noise = self.of_rounding(drop);
        if drop > self.zero_bits {
            self.even_excess = 0.5_f64.powi((drop - self.zero_bits) as i32);
        }
        self.shift_left(-(drop as i32));
        self.from_rounding += noise;
        self.unrotated_peak += if noise > 0.0 { 0.5 } else { 0.0 };
    }

    /// The products keep `extra_bits` below the stream's lowest.
    pub fn multiply(&mut self, loss: Loss, extra_bits: u32) {
        self.shift_left(extra_bits as i32);
        let from_coefficients =
            self.signal * (loss.coefficient_error + 2.0 * self.gain_error * loss.gain_error);
        self.gain_error += loss.gain_error;
        self.grow(loss.power_gain, 1.0);
        self.from_coefficients += from_coefficients;
        let worst = loss.worst_bin;
        let (common, scattered) = match self.filtering.map(|filtering| filtering.shares()) {
            None => (
                worst.common_error,
                worst.squared_error - worst.common_error.powi(2),
            ),
            Some((common, scattered)) => (
                worst.common_error * common.sqrt(),
                worst.squared_error * scattered,
            ),
        };
        self.common_error += common;
        self.scattered_error += scattered;
        self.from_rounding += loss.roundings * ROUNDING_NOISE;
        if loss.roundings > 0.0 {
            self.rotated_peak += self.unrotated_peak;
            self.unrotated_peak = worst.rounding_peak;
            (self.zero_bits, self.even_excess) = (0, 0.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropping_bits_that_are_always_zero_adds_no_noise() {
        let mut noise = Noise::of_test_signal(16);
        noise.shift_left(3);
        noise.round(3);
        assert_eq!(noise.from_rounding, 0.0);
        // One dropped bit errs by a half in half of all cases.
        noise.round(1);
        assert_eq!(noise.from_rounding, 0.125);
    }

    #[test]
    fn two_roundings_in_a_row_add_what_they_do_to_every_word() {
        for (first, second) in [(1, 3), (2, 1), (3, 2)] {
            let mut noise = Noise::of_test_signal(16);
            noise.round(first);
            noise.round(second);
            let [first, second] = [first, second].map(|bits| f64::from(1 << bits));
            let squared_error = |word: i32| {
                let exact = f64::from(word) / first;
                ((exact.round_ties_even() / second).round_ties_even() - exact / second).powi(2)
            };
            assert!(
                (noise.from_rounding - (0..64).map(squared_error).sum::<f64>() / 64.0).abs()
                    < 1e-12
            );
        }
    }

    #[test]
    fn a_sum_adds_noise_in_power_and_peaks_in_amplitude() {
        let mut noise = Noise::of_test_signal(16);
        noise.round(1);
        noise.sum(2.0);
        assert_eq!((noise.from_rounding, noise.unrotated_peak), (0.25, 1.0));
    }
}
