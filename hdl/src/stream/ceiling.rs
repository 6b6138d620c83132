//! A proved limit on the words of a convolver's inverse transform, and on its error.
//!
//! By intervals alone each butterfly would add a bit. But every exact word in that transform is a
//! mean of outputs, each turned by some angle, and so no longer than the longest output. Its error
//! is no longer than that of its whole frame, taken as a vector, which butterflies only scale.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

/// Makes up for the rounding of the floats here, and of the exact coefficients.
const OUTWARDS: f64 = 1.0 + 1e-9;

/// All lengths are in units of the stream's lowest bit.
#[derive(Clone, Copy, Debug)]
pub struct Ceiling {
    /// Bounds on the root mean square of a frame's exact samples, and on that of their errors.
    pub signal: f64,
    pub error: f64,
    points: f64,
    /// No exact sample is longer. It is known only from the kernel on.
    pub longest: f64,
}

/// The most that a step with coefficients can do.
#[derive(Clone, Copy, Debug)]
pub struct Extremes {
    /// The longest exact coefficient, and the longest error of a rounded one.
    pub gain: f64,
    pub miss: f64,
    /// How far shortening the products moves a part.
    pub moved: f64,
}

impl Ceiling {
    pub fn new(longest_sample: f64, points: usize) -> Self {
        Self {
            signal: longest_sample,
            error: 0.0,
            points: points as f64,
            longest: f64::INFINITY,
        }
    }

    /// Multiplies the samples and their errors, but not the limit on them.
    pub fn scale(&mut self, gain: f64) {
        self.signal *= gain;
        self.error *= gain;
    }

    fn shift_left(&mut self, bits: i32) {
        self.scale(2.0_f64.powi(bits));
        self.longest *= 2.0_f64.powi(bits);
    }

    pub fn round(&mut self, drop: u32) {
        self.shift_left(-(drop as i32));
        self.error += FRAC_1_SQRT_2;
    }

    pub fn multiply(&mut self, Extremes { gain, miss, moved }: Extremes, extra_bits: u32) {
        self.shift_left(extra_bits as i32);
        self.error = self.error * (gain + miss) + self.signal * miss + SQRT_2 * moved;
        self.signal *= gain;
        self.longest *= gain;
    }

    /// No sample is further from its exact value.
    pub fn worst_error(&self) -> f64 {
        self.error * self.points.sqrt() * OUTWARDS
    }

    pub fn limit(&self) -> f64 {
        self.longest * OUTWARDS + self.worst_error()
    }
}
