//! The error that a rotator adds: as the planner predicts it, and as it can be proved.

use std::f64::consts::TAU;

use super::rotation::{Rotation, Twiddle, octant, steps_of_a_turn};
use crate::parts::multiplier::Precision;
use crate::stream::{Digits, Loss, ROUNDING_NOISE, WorstBin};

/// Up to this many points, every twiddle is a multiple of a quarter turn.
const MAX_EXACT_POINTS: usize = 4;
/// The errors of a larger rotator's twiddles are taken as random, and not added up one by one.
const MAX_SUMMED_POINTS: usize = 64;
/// The fraction bits of a twiddle that is as good as exact.
const EXACT_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// No twiddle's squared error is more than this many times the mean.
const WORST_OVER_MEAN: f64 = 3.0;

/// The two factors of each angle, for frames that were halved so many times: that which belongs to
/// the bin, and that of the sample. Their product counts the steps of a turn.
fn factors(rotation: &Rotation, digits: &Digits, halvings: u8) -> (Vec<usize>, Vec<usize>) {
    let (frame, points) = (digits.halved(halvings), digits.points(rotation.places()));
    let mut strides = rotation.strides(digits);
    strides.truncate(frame.points(rotation.stride.clone()));
    strides.sort_unstable();
    let counts = (0..frame.points(rotation.count.clone()))
        .map(|count| count * (steps_of_a_turn(points) / points));
    rotation.bin_first(strides, counts.collect())
}

pub fn loss(rotation: &Rotation, digits: &Digits, halvings: u8, fraction_bits: u32) -> Loss {
    let frame = digits.halved(halvings);
    let [strides, counts] =
        [&rotation.stride, &rotation.count].map(|places| frame.points(places.clone()));
    let (bins, samples) = rotation.bin_first(strides, counts);
    match bins * samples {
        points if bins == 1 || samples == 1 || points <= MAX_EXACT_POINTS => Loss::NONE,
        ..=MAX_SUMMED_POINTS => summed(
            factors(rotation, digits, halvings),
            steps_of_a_turn(digits.points(rotation.places())),
            fraction_bits,
        ),
        _ => random(bins as f64, samples as f64, fraction_bits),
    }
}

fn random(bins: f64, samples: f64, fraction_bits: u32) -> Loss {
    // A factor of zero leaves the sample as it is.
    let turned_share = |values: f64| 1.0 - 1.0 / values;
    let turned = turned_share(bins) * turned_share(samples);
    let squared_error = 2.0 * ROUNDING_NOISE * 0.25_f64.powi(fraction_bits as i32);
    // The fewer twiddles a bin meets, the worse they can all be.
    let spread = (1.0 / samples).sqrt();
    let excess = (1.0 + WORST_OVER_MEAN * spread).min(WORST_OVER_MEAN);
    let worst = squared_error * turned_share(samples) * excess;
    Loss {
        power_gain: 1.0,
        coefficient_error: turned * squared_error,
        gain_error: 0.0,
        roundings: 2.0 * turned,
        worst_bin: WorstBin {
            squared_error: worst,
            common_error: worst.sqrt() * spread,
            rounding_peak: turned_share(samples),
        },
    }
}

fn summed((bins, samples): (Vec<usize>, Vec<usize>), steps: usize, fraction_bits: u32) -> Loss {
    let twiddle = |exponent: usize, bits: u32| {
        let Twiddle { cos, sin, .. } = Twiddle::new((exponent % steps) as u32, steps as u32, bits);
        let scale = 0.5_f64.powi(bits as i32);
        (cos as f64 * scale, sin as f64 * scale)
    };
    let (of_all, of_bin) = (
        1.0 / (bins.len() * samples.len()) as f64,
        1.0 / samples.len() as f64,
    );
    let mut sum = Loss::NONE;
    let count = bins.len() as f64;
    for bin in bins {
        let (mut this_bin, mut common) = (WorstBin::default(), (0.0, 0.0));
        for exponent in samples.iter().map(|sample| bin * sample) {
            let ((cos, sin), exact) = (
                twiddle(exponent, fraction_bits),
                twiddle(exponent, EXACT_BITS),
            );
            if cos * sin == 0.0 {
                continue;
            }
            let error = (cos - exact.0, sin - exact.1);
            let squared_error = error.0 * error.0 + error.1 * error.1;
            sum.coefficient_error += of_all * squared_error;
            // Where just one product is exact, a part errs by up to a whole bit. That is so on a
            // diagonal for one part, and often for both with a coefficient of a half.
            sum.roundings += of_all
                * match (cos == sin.abs(), cos == 0.5 || sin.abs() == 0.5) {
                    (true, _) => 3.0,
                    (_, true) => 4.0,
                    _ => 2.0,
                };
            this_bin.squared_error += of_bin * squared_error;
            this_bin.rounding_peak += of_bin;
            common.0 += of_bin * (error.0 * exact.0 + error.1 * exact.1);
            common.1 += of_bin * (error.1 * exact.0 - error.0 * exact.1);
        }
        // These twiddles are the constants of the odd butterflies.
        if !steps.is_power_of_two() {
            sum.gain_error += common.0 / count;
        }
        this_bin.common_error = libm::hypot(common.0, common.1);
        sum.worst_bin = sum.worst_bin.max(this_bin);
    }
    sum
}

/// The local error for each angle of a quarter turn, after which they repeat. No sample is longer
/// than `sample`, and truncation moves none further than `moved`.
pub fn local_errors(points: usize, precision: Precision, sample: f64, moved: f64) -> Vec<f64> {
    if points <= MAX_EXACT_POINTS {
        return vec![0.0];
    }
    let points = steps_of_a_turn(points);
    let local_error = |(exponent, (cos, sin)): (u32, (i128, i128))| {
        let (exact_sin, exact_cos) = libm::sincos(TAU * f64::from(exponent) / points as f64);
        let one = precision.one();
        let miss = libm::hypot(cos as f64 / one - exact_cos, sin as f64 / one - exact_sin);
        // The exact twiddle is itself a rounded number here.
        sample * (miss + f64::EPSILON) + moved
    };
    let table = octant(points as u32, precision.fraction_bits());
    let mut octant: Vec<f64> = (0..).zip(table).map(local_error).collect();
    octant[0] = 0.0;
    (0..points / 4)
        .map(|angle| octant[angle.min(points / 4 - angle)])
        .collect()
}

/// The mean of `errors` over the twiddles that one bin meets, for the worst bin of frames that were
/// halved so many times.
pub fn worst_mean(rotation: &Rotation, digits: &Digits, halvings: u8, errors: &[f64]) -> f64 {
    let (bins, samples) = factors(rotation, digits, halvings);
    let sum = |bin: usize| -> f64 {
        let met = samples
            .iter()
            .map(|sample| errors[bin * sample % errors.len()]);
        met.sum()
    };
    bins.into_iter().map(sum).fold(0.0, f64::max) / samples.len() as f64
}
