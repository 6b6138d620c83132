//! A list of complex coefficients, scaled so that they fill their words.

use std::sync::Arc;

use num_complex::Complex;

use crate::dft::magnitude;
use crate::parts::multiplier::Precision;
use crate::stream::{Loss, WorstBin};

/// The sum of the parts of a longer coefficient might not fit below two.
const LONGEST: f64 = 1.375;

#[derive(Debug)]
pub struct Factors {
    /// One for each position of one channel, times 2^-scale. What a frame has beyond them is zero,
    /// or is not used.
    pub exact: Vec<Complex<f64>>,
    pub scale: i32,
    pub longest: f64,
}

impl Factors {
    /// The scale is no less than `least_scale`, below which no bit would reach the output.
    pub fn new(values: impl IntoIterator<Item = Complex<f64>>, least_scale: i32) -> Arc<Self> {
        let mut exact: Vec<_> = values.into_iter().collect();
        let longest = exact.iter().map(magnitude).fold(0.0, f64::max);
        let scale = (libm::log2(longest / LONGEST).ceil() as i32).max(least_scale);
        let gain = 0.5_f64.powi(scale);
        exact.iter_mut().for_each(|value| *value *= gain);
        Arc::new(Self {
            exact,
            scale,
            longest: longest * gain,
        })
    }

    pub fn rounded(&self, precision: Precision) -> impl Iterator<Item = Complex<f64>> {
        let one = precision.one();
        self.exact
            .iter()
            .map(move |value| Complex::new((value.re * one).round(), (value.im * one).round()))
    }

    pub(super) fn loss(&self, precision: Precision) -> Loss {
        let count = self.exact.len() as f64;
        let errors = self
            .rounded(precision)
            .zip(&self.exact)
            .map(|(kept, exact)| (kept / precision.one() - exact).norm_sqr());
        let power_gain = self.exact.iter().map(Complex::norm_sqr).sum::<f64>() / count;
        let coefficient_error = errors.sum::<f64>() / count;
        product_loss(
            power_gain,
            coefficient_error,
            coefficient_error / power_gain,
        )
    }
}

/// Each part of a complex product is the difference of two truncated ones.
pub(super) fn product_loss(power_gain: f64, coefficient_error: f64, squared_error: f64) -> Loss {
    Loss {
        power_gain,
        coefficient_error,
        gain_error: 0.0,
        roundings: 2.0,
        worst_bin: WorstBin {
            squared_error,
            common_error: 0.0,
            rounding_peak: 1.0,
        },
    }
}
