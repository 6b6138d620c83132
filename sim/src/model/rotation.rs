//! The model's operations that multiply by coefficients.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use num_complex::Complex;
use pipefft_hdl::config::{Config, InputOrder};
use pipefft_hdl::plan::{Form, Node, RotatorPlan, Widths};

use super::{Sample, reverse};

fn fixed(value: f64, widths: Widths) -> i64 {
    (value * (1_u64 << widths.fraction_bits()) as f64).round() as i64
}

/// `(a * b) >> drop`, for factors of any size.
#[inline(always)]
fn wide_product(a: i64, b: i64, drop: u32) -> i64 {
    ((i128::from(a) * i128::from(b)) >> (drop % 64)) as i64
}

/// Multiplies both parts by a real coefficient, and rounds half up.
pub struct Scaling {
    coefficients: Vec<i64>,
    drop: u32,
    pub extra_bits: u32,
}

impl Scaling {
    fn new(exact: impl Iterator<Item = f64>, widths: Widths) -> Self {
        Self {
            coefficients: exact.map(|value| fixed(value, widths)).collect(),
            drop: widths.fraction_bits() - widths.extra_bits,
            extra_bits: widths.extra_bits,
        }
    }

    /// A coefficient for each position.
    pub fn window(config: &Config, widths: Widths) -> Self {
        let window = &config
            .window
            .as_ref()
            .expect("a core with a window")
            .coefficients;
        let sample = |position| match config.input_order {
            InputOrder::Natural => position,
            InputOrder::BitReversed => reverse(position, config.size),
        };
        Self::new(
            (0..config.size).map(|position| window[sample(position)]),
            widths,
        )
    }

    /// One, and the square root of a half.
    pub fn eighth(widths: Widths) -> Self {
        Self::new([1.0, FRAC_1_SQRT_2].into_iter(), widths)
    }

    pub fn apply(&self, z: Sample, coefficient: usize) -> Sample {
        let scaled =
            |part| (wide_product(part, self.coefficients[coefficient], self.drop - 1) + 1) >> 1;
        Complex::new(scaled(z.re), scaled(z.im))
    }
}

/// A twiddle as `sign * (cos + j sin)`. The hardware multiplies by the one of the two that lies from
/// a quarter turn behind, not included, to a quarter turn ahead, and truncation shows which it was.
#[derive(Clone, Copy)]
struct Twiddle {
    cos: i64,
    sin: i64,
    sign: i64,
}

impl Twiddle {
    /// For an angle of `-step / steps` turns.
    fn new(step: i64, steps: i64, widths: Widths) -> Self {
        let half_turns = (step + steps / 4) / (steps / 2);
        let behind = step - half_turns * (steps / 2);
        // Angles past the diagonal are taken from the other axis, so that symmetric twiddles
        // round alike.
        let near = behind.abs().min(steps / 4 - behind.abs());
        let (small, large) = libm::sincos(TAU * near as f64 / steps as f64);
        let (cos, sin) = if near == behind.abs() {
            (large, small)
        } else {
            (small, large)
        };
        let sign = if half_turns % 2 == 0 { 1 } else { -1 };
        Self {
            cos: fixed(cos, widths),
            sin: -behind.signum() * fixed(sin, widths),
            sign,
        }
    }
}

pub struct Rotation {
    /// Each serves `run` positions in a row, and then the list repeats.
    twiddles: Vec<Twiddle>,
    run: usize,
    form: Form,
    drop: u32,
    products_fit_64_bits: bool,
    pub extra_bits: u32,
}

impl Rotation {
    pub fn new(plan: &RotatorPlan) -> Self {
        let widths = plan.widths;
        let (run, steps, exponent): (usize, usize, &dyn Fn(usize) -> usize) = match plan.node {
            Node::Stage { low, cut, high } => (1 << low, 1 << (high - low), &move |at| {
                let columns = 1 << (cut - low);
                reverse(at / columns, 1 << (high - cut)) * (at % columns)
            }),
            Node::Split { order } => (1, 1 << order, &|at| at % 2 * (at / 2)),
        };
        let twiddle = |at| Twiddle::new(exponent(at) as i64, steps as i64, widths);
        Self {
            twiddles: (0..steps).map(twiddle).collect(),
            run,
            form: plan.form,
            drop: widths.fraction_bits() - widths.extra_bits,
            products_fit_64_bits: widths.input.bits + 1 + widths.coefficient_width <= 64,
            extra_bits: widths.extra_bits,
        }
    }

    pub fn apply(&self, samples: &mut [Sample]) {
        let drop = self.drop;
        if self.products_fit_64_bits {
            self.apply_with(samples, |a, b| (a * b) >> drop);
        } else {
            self.apply_with(samples, |a, b| wide_product(a, b, drop));
        }
    }

    fn apply_with(&self, samples: &mut [Sample], product: impl Fn(i64, i64) -> i64) {
        for (run, twiddle) in samples
            .chunks_mut(self.run)
            .zip(self.twiddles.iter().cycle())
        {
            let Twiddle { cos, sin, sign } = *twiddle;
            for z in run {
                let (a, b) = (z.re, z.im);
                let (re, im) = match self.form {
                    Form::ThreeProducts => {
                        let common = product(a + b, cos);
                        (
                            common - product(b, cos + sin),
                            common - product(a, cos - sin),
                        )
                    }
                    Form::FourProducts => (
                        product(a, cos) - product(b, sin),
                        product(a, sin) - product(b, -cos),
                    ),
                };
                *z = Complex::new(sign * re, sign * im);
            }
        }
    }
}
