//! The transform of a kernel. It gives the same bits on every computer, as the tables made from it must.

use std::f64::consts::TAU;

use num_complex::Complex;

/// The point so many `turns` round the unit circle.
pub fn phasor(turns: f64) -> Complex<f64> {
    let (sin, cos) = libm::sincos(TAU * turns);
    Complex::new(cos, sin)
}

pub fn magnitude(value: &Complex<f64>) -> f64 {
    libm::hypot(value.re, value.im)
}

/// The forward transform of `samples`, with zeros up to `size`, whose prime factors must be small.
pub fn dft(samples: &[Complex<f64>], size: usize) -> Vec<Complex<f64>> {
    let twiddles: Vec<_> = (0..size)
        .map(|at| phasor(-(at as f64) / size as f64))
        .collect();
    of_every(1, samples, &twiddles)
}

/// The transform of every `stride`th sample.
fn of_every(
    stride: usize,
    samples: &[Complex<f64>],
    twiddles: &[Complex<f64>],
) -> Vec<Complex<f64>> {
    let size = twiddles.len() / stride;
    if samples.len() <= stride {
        return vec![samples.first().copied().unwrap_or_default(); size];
    }
    let radix = (2..)
        .find(|&radix| size.is_multiple_of(radix))
        .expect("a size divides itself");
    let parts: Vec<_> = (0..radix)
        .map(|part| {
            of_every(
                stride * radix,
                samples.get(part * stride..).unwrap_or_default(),
                twiddles,
            )
        })
        .collect();
    let bin = |k: usize| {
        parts
            .iter()
            .enumerate()
            .map(|(n, part)| part[k % part.len()] * twiddles[k * n % size * stride])
            .sum()
    };
    (0..size).map(bin).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_equals_the_sum_that_defines_it() {
        for (count, size) in [(1, 1), (1, 8), (2, 7), (3, 60), (16, 16), (104, 105)] {
            let samples: Vec<_> = (0..count)
                .map(|n| Complex::new(f64::from(n * n % 7), f64::from(n % 3 - 1)))
                .collect();
            for (bin, k) in dft(&samples, size).into_iter().zip(0..) {
                let sum: Complex<f64> = samples
                    .iter()
                    .zip(0..)
                    .map(|(sample, n)| sample * phasor(-f64::from(k * n) / size as f64))
                    .sum();
                assert!(magnitude(&(bin - sum)) < 1e-9, "bin {k} of {size}");
            }
        }
    }
}
