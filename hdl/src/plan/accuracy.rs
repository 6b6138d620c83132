//! Predicts the error that the pipeline adds, and holds it against the contract's promises.

use super::scaling::Scaling;
use crate::config::{Config, Rounding};

/// The variance of one rounding, in LSB².
pub(super) const ROUNDING: f64 = 1.0 / 12.0;
/// The noise that may be added, as a share of the floor. The contract allows 0.26; the rest is for
/// what this model leaves out.
const AUTO_BUDGET: f64 = 0.22;
/// The largest mean of |cos| + |sin| over the twiddles of one bin: what errors in both parts gain
/// when they match the rotators after them.
const MATCHED_GAIN: f64 = 1.31;
/// The share of the roundings' summed worst cases that the widths allow for in a long frame, where
/// the whole sum would cost the default core a block RAM. The tests' search for a worst input stays
/// within the bound at this value. In a short frame it comes close, so there the whole sum counts.
const ALIGNMENT: f64 = 0.55;
const SHORT_FRAME_BITS: u32 = 7;
/// How many times the contract's bound a core may err by if the user has set its guard bits.
const RELAXED_BOUND: f64 = 4.0;

/// The noise that may be added, as a share of the floor.
pub(super) fn budget(config: &Config) -> f64 {
    config
        .guard_bits
        .map_or(AUTO_BUDGET, |bits| 0.25_f64.powi(bits as i32))
}

/// The variance of a part of uniform noise at half of full scale.
pub(super) fn test_signal(config: &Config) -> f64 {
    4.0_f64.powi(config.input_width as i32 - 2) / 3.0
}

/// The error of a part so far, for one frame size, in units of the stream's lowest bit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Accuracy {
    pub size_bits: u32,
    signal: f64,
    rounding_noise: f64,
    coefficient_noise: f64,
    /// The sum of the most that each rounding can do, if an input makes all samples err alike:
    /// for those before the latest rotator, and for those after it.
    turned_peak: f64,
    rounding_peak: f64,
    /// The relative errors of the coefficients in the worst bin: the part that is common to its
    /// samples, and the mean square of the rest.
    common_error: f64,
    scattered_error: f64,
    /// How many of the lowest bits are always zero.
    zero_bits: u32,
}

/// How much of what the contract allows is used. Up to one is within it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Load {
    pub noise: f64,
    pub peak: f64,
}

impl Accuracy {
    pub fn new(config: &Config, size_bits: u32) -> Self {
        Self {
            size_bits,
            signal: test_signal(config),
            rounding_noise: 0.0,
            coefficient_noise: 0.0,
            turned_peak: 0.0,
            rounding_peak: 0.0,
            common_error: 0.0,
            scattered_error: 0.0,
            zero_bits: 0,
        }
    }

    /// Power grows by `power`, and the square of an error common to all samples by `coherent`.
    pub fn grow(&mut self, power: f64, coherent: f64) {
        self.signal *= power;
        self.rounding_noise *= power;
        self.coefficient_noise *= power;
        self.turned_peak *= coherent.sqrt();
        self.rounding_peak *= coherent.sqrt();
    }

    pub fn shift_left(&mut self, bits: i32) {
        let gain = 4.0_f64.powi(bits);
        self.grow(gain, gain);
        self.zero_bits = self.zero_bits.saturating_add_signed(bits);
    }

    /// The noise of dropping bits. Ties make it worse than that of rounding a real number.
    fn rounding(&self, drop: u32) -> f64 {
        match drop.saturating_sub(self.zero_bits) {
            0 => 0.0,
            bits => ROUNDING * (1.0 + 2.0 * 0.25_f64.powi(bits as i32)),
        }
    }

    pub fn round(&mut self, drop: u32) {
        let noise = self.rounding(drop);
        self.shift_left(-(drop as i32));
        self.rounding_noise += noise;
        self.rounding_peak += if noise > 0.0 { 0.5 } else { 0.0 };
    }

    pub fn scale(&mut self, scaling: Scaling, extra_bits: u32) {
        self.shift_left(extra_bits as i32);
        let coefficient_noise = self.signal * scaling.coefficient_error;
        self.grow(scaling.power_gain, 1.0);
        self.coefficient_noise += coefficient_noise;
        let worst = scaling.worst_bin;
        self.common_error += worst.common_error;
        self.scattered_error += worst.squared_error - worst.common_error.powi(2);
        self.rounding_noise += scaling.roundings * ROUNDING;
        if scaling.roundings > 0.0 {
            self.turned_peak += self.rounding_peak;
            self.rounding_peak = worst.cut;
            self.zero_bits = 0;
        }
    }

    /// The load after the output's rounding has dropped `drop` bits, for a gain of `2^-shift`.
    pub fn load(mut self, config: &Config, drop: u32, shift: u32) -> Load {
        if self.rounding_noise == 0.0 {
            return Load::default();
        }
        let last_rounding = self.rounding(drop);
        self.shift_left(-(drop as i32));
        // A user who sets the twiddles' width has accepted their error.
        let counted = f64::from(u8::from(config.twiddle_width.is_none()));
        let gain = 2.0_f64.powi(self.size_bits as i32 - shift as i32);
        let floor = ROUNDING * (1.0 + gain * 0.5_f64.powi(shift as i32));
        let noise =
            self.rounding_noise + counted * self.coefficient_noise + last_rounding - ROUNDING;
        // The output's own rounding takes half an LSB of the bound.
        let bound = (2.0 + gain / 2.0) * config.guard_bits.map_or(1.0, |_| RELAXED_BOUND);
        let peak = self.worst_error(config, gain, counted) / (bound - 0.5);
        Load {
            noise: noise / (budget(config) * floor),
            peak: peak * peak,
        }
    }

    /// The worst input has each sample in the corner that adds most to the coefficients' error, and
    /// low bits that line up all roundings.
    fn worst_error(&self, config: &Config, gain: f64, counted: f64) -> f64 {
        // Squared, what |re| + |im| of an error is to its magnitude: at most two, and 4/π in the
        // mean of errors that are normally distributed.
        let (common, scattered) = match config.real_input {
            true => (1.0, 1.0),
            false => (2.0, 1.5),
        };
        let relative = common * self.common_error.powi(2) + scattered * self.scattered_error;
        let full_scale = gain * 2.0_f64.powi(config.input_width as i32 - 1);
        let is_short = self.size_bits <= SHORT_FRAME_BITS;
        let share = if is_short { 1.0 } else { ALIGNMENT };
        let roundings = share * (MATCHED_GAIN * self.turned_peak + self.rounding_peak);
        roundings + counted * relative.sqrt() * full_scale
    }

    pub fn sqnr_db(mut self, drop: u32, rounding: Rounding) -> f64 {
        let step = 0.5_f64.powi(drop.saturating_sub(self.zero_bits) as i32);
        let last_rounding = match rounding {
            Rounding::Convergent | Rounding::HalfUp => self.rounding(drop),
            Rounding::Truncate => ROUNDING * (1.0 - step * step) + (1.0 - step).powi(2) / 4.0,
        };
        self.shift_left(-(drop as i32));
        // An exact result is given the precision of the golden model, since JSON has no infinity.
        let least = self.signal * f64::EPSILON * f64::EPSILON;
        let noise = (self.rounding_noise + self.coefficient_noise + last_rounding).max(least);
        10.0 * libm::log10(self.signal / noise)
    }

    /// With block floating point: the noise at each shift, by the chance that a frame takes it.
    /// That is the first shift at which all of its normally distributed parts are within 7/8 of
    /// the output's range.
    pub fn floating_sqnr_db(self, config: &Config, fraction_bits: u32) -> f64 {
        let (mut fitted, mut noise) = (0.0, 0.0);
        for drop in fraction_bits..=fraction_bits + config.input_width + self.size_bits {
            let limit = 7.0 * 2.0_f64.powi((config.output_width + drop) as i32 - 4);
            let part_fits = libm::erf(limit / (2.0 * self.signal).sqrt());
            let fits = libm::pow(part_fits, 2.0 * config.size as f64);
            noise += (fits - fitted) * libm::exp10(-self.sqnr_db(drop, config.rounding) / 10.0);
            fitted = fits;
        }
        -10.0 * libm::log10(noise)
    }
}
