//! Predicts the error that the pipeline adds, and holds it against the contract's promises.

use super::Node;
use super::twiddle::half_plane;
use crate::config::{Config, Rounding};

/// The variance of one rounding, in LSB².
const ROUNDING: f64 = 1.0 / 12.0;
/// The noise that may be added, as a share of the floor. The contract allows 0.26; the rest is for
/// what this model leaves out.
const AUTO_BUDGET: f64 = 0.22;
/// The mean of |cos| + |sin|: what an input that is matched to the twiddles' errors gains.
const MATCHED_GAIN: f64 = 1.28;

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

/// What a multiplying step does to the signal and its error.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scaling {
    pub power_gain: f64,
    /// The mean squared error of a coefficient.
    pub coefficient_error: f64,
    /// The noise of cutting the products, counted in roundings.
    pub roundings: f64,
}

impl Scaling {
    /// A rotator, for frames of `2^size_bits` samples.
    pub fn rotation(node: Node, size_bits: u32, fraction_bits: u32) -> Self {
        let (row_bits, column_bits) = match node {
            Node::Stage { low, cut, high } => (high.min(size_bits).saturating_sub(cut), cut - low),
            Node::Split { order } => (1, order - 1),
        };
        let (order, scale) = (row_bits + column_bits, (1_u64 << fraction_bits) as f64);
        let mut sum = Self {
            power_gain: 1.0,
            coefficient_error: 0.0,
            roundings: 0.0,
        };
        if row_bits == 0 || order <= 2 {
            return sum;
        }
        if order > 6 {
            let turned =
                (1.0 - 0.5_f64.powi(row_bits as i32)) * (1.0 - 0.5_f64.powi(column_bits as i32));
            let coefficient_error = turned * 2.0 * ROUNDING / (scale * scale);
            return Self {
                coefficient_error,
                roundings: 2.0 * turned,
                ..sum
            };
        }
        let share = 0.5_f64.powi(order as i32);
        for exponent in
            (0..1 << row_bits).flat_map(|row| (0..1 << column_bits).map(move |n| row * n))
        {
            let (cos, sin, _) = half_plane(exponent, order, fraction_bits);
            let (exact_cos, exact_sin, _) = half_plane(exponent, order, 52);
            let error =
                |kept: i128, exact: i128| kept as f64 / scale - exact as f64 / 2.0_f64.powi(52);
            sum.coefficient_error +=
                share * (error(cos, exact_cos).powi(2) + error(sin, exact_sin).powi(2));
            // On a diagonal one product is zero, which leaves the other's bias in one part.
            sum.roundings += share
                * if cos * sin == 0 {
                    0.0
                } else if cos == sin.abs() {
                    3.0
                } else {
                    2.0
                };
        }
        sum
    }

    /// An eighth turn of one sample in four, if the frame has both bits of `mask`.
    pub fn eighth_turn(mask: u32, size_bits: u32, fraction_bits: u32) -> Self {
        let share = if mask >> size_bits == 0 { 0.25 } else { 0.0 };
        let kept = half_plane(1, 3, fraction_bits).0 as f64 / (1_u64 << fraction_bits) as f64;
        let error = kept - std::f64::consts::FRAC_1_SQRT_2;
        Self {
            power_gain: 1.0,
            coefficient_error: share * 2.0 * error * error,
            roundings: share,
        }
    }
}

/// The error of a part so far, for one frame size, in units of the stream's lowest bit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Accuracy {
    pub size_bits: u32,
    signal: f64,
    rounding_noise: f64,
    coefficient_noise: f64,
    /// The sum of the squares of what each rounding can do, where it errs alike on all samples.
    rounding_peak: f64,
    /// The sum of the coefficients' mean squared errors.
    coefficient_error: f64,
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
            rounding_peak: 0.0,
            coefficient_error: 0.0,
            zero_bits: 0,
        }
    }

    /// Power grows by `power`, and the square of an error common to all samples by `coherent`.
    pub fn grow(&mut self, power: f64, coherent: f64) {
        self.signal *= power;
        self.rounding_noise *= power;
        self.coefficient_noise *= power;
        self.rounding_peak *= coherent;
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
        self.rounding_peak += if noise > 0.0 { 0.25 } else { 0.0 };
    }

    pub fn scale(&mut self, scaling: Scaling, extra_bits: u32) {
        self.shift_left(extra_bits as i32);
        let coefficient_noise = self.signal * scaling.coefficient_error;
        self.grow(scaling.power_gain, 1.0);
        self.coefficient_noise += coefficient_noise;
        self.coefficient_error += scaling.coefficient_error;
        self.rounding_noise += scaling.roundings * ROUNDING;
        self.rounding_peak += scaling.roundings * 0.125;
        if scaling.roundings > 0.0 {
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
        let full_scale = MATCHED_GAIN * gain * 2.0_f64.powi(config.input_width as i32 - 1);
        let peak = self.rounding_peak + counted * self.coefficient_error * full_scale * full_scale;
        let allowed = (1.5 + gain / 2.0).powi(2) * budget(config) / AUTO_BUDGET;
        Load {
            noise: noise / (budget(config) * floor),
            peak: peak / allowed,
        }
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

    /// The root mean square of a part of the test signal.
    pub fn signal_level(&self) -> f64 {
        self.signal.sqrt()
    }
}
