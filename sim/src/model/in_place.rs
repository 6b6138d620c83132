//! The transform that one butterfly makes, pass by pass.

use std::f64::consts::{SQRT_2, TAU};

use num_complex::Complex;
use pipefft_hdl::steps::InPlace;
use pipefft_hdl::steps::in_place::Arithmetic;
use pipefft_hdl::stream::{Axis, Digits};

use super::flow::Operation;

/// The twiddle for `-exponent / points` turns, with one more fraction bit than its table has.
fn twiddle(plan: &InPlace, exponent: i64, points: i64) -> Complex<i128> {
    // Every angle is taken from the nearer end of the real axis, so that symmetric twiddles round alike.
    let cosine = |amplitude: f64, angle: i64| {
        let half_turns = (angle + points / 4).div_euclid(points / 2);
        let near = (angle - half_turns * (points / 2)).abs();
        let magnitude =
            amplitude * plan.precision.one() * libm::cos(TAU * near as f64 / points as f64);
        magnitude.round() as i128 * if half_turns % 2 == 0 { 1 } else { -1 }
    };
    match plan.arithmetic {
        Arithmetic::Multiplier => {
            Complex::new(cosine(1.0, exponent), cosine(1.0, exponent + points / 4)) * 2
        }
        Arithmetic::Distributed => {
            let [sum, difference] =
                [-1, 1].map(|eighths| cosine(SQRT_2, exponent + eighths * points / 8));
            Complex::new(sum + difference, difference - sum)
        }
    }
}

/// `value / 2^drop`, rounded to nearest with ties to odd.
#[inline(always)]
fn round_ties_to_odd(value: i128, drop: u32) -> i64 {
    let raised = value + (1 << (drop - 1));
    let is_tie = raised as u64 & ((1 << drop) - 1) == 0;
    let up = (raised >> drop) as i64;
    up - i64::from(is_tie && up % 2 == 0)
}

pub fn transform(plan: &InPlace, input: &Digits, output: &Digits) -> Operation {
    let (size, bins, precision) = (input.size(), output.indices(), plan.precision);
    let arrivals = input.reversed(Axis::Columns).indices();
    let twiddles: Vec<_> = (0..size as i64 / 2)
        .map(|at| twiddle(plan, at, size as i64))
        .collect();
    let point = precision.fraction_bits() + 1;
    Box::new(move |flow| {
        // The orders at the input are their own inverses.
        flow.gather(arrivals.iter().copied());
        flow.change_parts(|part| part << precision.extra_bits);
        for span in (0..size.ilog2()).map(|pass| 1 << pass) {
            for group in flow.samples.chunks_exact_mut(2 * span) {
                let (first, second) = group.split_at_mut(span);
                for ((a, b), w) in first
                    .iter_mut()
                    .zip(second)
                    .zip(twiddles.iter().step_by(size / 2 / span))
                {
                    let plain = Complex::new(i128::from(a.re) << point, i128::from(a.im) << point);
                    let turned = Complex::new(i128::from(b.re), i128::from(b.im)) * w;
                    [*a, *b] = [plain + turned, plain - turned].map(|z| {
                        Complex::new(
                            round_ties_to_odd(z.re, point + 1),
                            round_ties_to_odd(z.im, point + 1),
                        )
                    });
                }
            }
        }
        flow.gather(bins.iter().copied());
    })
}
