//! The model's operations that need no coefficient.

use std::ops::{Add, BitAnd, Shl, Shr, Sub};

use num_complex::Complex;
use pipefft_hdl::config::Rounding;

use super::Sample;

/// `value / 2^drop`, rounded.
#[inline(always)]
pub fn round<T>(value: T, drop: u32, rounding: Rounding) -> T
where
    T: Copy + From<bool> + PartialOrd + Add<Output = T> + Sub<Output = T> + BitAnd<Output = T>,
    T: Shl<u32, Output = T> + Shr<u32, Output = T>,
{
    let (one, floor) = (T::from(true), value >> drop);
    let (twice_rest, whole) = ((value - (floor << drop)) << 1, one << drop);
    let up = match rounding {
        Rounding::Convergent => twice_rest + (floor & one) > whole,
        Rounding::HalfUp => twice_rest >= whole,
        Rounding::Truncate => false,
    };
    floor + T::from(up)
}

pub fn round_to_even(samples: &mut [Sample], drop: u32) {
    for z in samples {
        let [re, im] = [z.re, z.im].map(|part| round(part, drop, Rounding::Convergent));
        *z = Complex::new(re, im);
    }
}

pub fn butterflies(samples: &mut [Sample], span: usize) {
    for group in samples.chunks_exact_mut(2 * span) {
        let (first, second) = group.split_at_mut(span);
        for (a, b) in first.iter_mut().zip(second) {
            (*a, *b) = (*a + *b, *a - *b);
        }
    }
}

/// Multiplies by -j where the position has both bits of `mask`, which are neighbours.
pub fn quarter_turn(samples: &mut [Sample], mask: usize) {
    for group in samples.chunks_exact_mut(mask / 3 * 4) {
        for z in &mut group[mask..] {
            *z = Complex::new(z.im, -z.re);
        }
    }
}

/// The smallest shift that brings every part below seven eighths of the output's range.
pub fn block_shift(samples: &[Sample], fraction_bits: u32, output_width: u32) -> u32 {
    let magnitude = |part: i64| if part < 0 { !part } else { part };
    let peak = samples
        .iter()
        .map(|z| magnitude(z.re).max(magnitude(z.im)))
        .max()
        .unwrap_or(0);
    let fits = |shift: &u32| i128::from(peak) < 7 << (output_width - 4 + fraction_bits + shift);
    (0..).find(fits).expect("some shift fits")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_follow_the_rounding() {
        let halves = [-5_i64, -3, -1, 1, 3, 5];
        let rounded = |rounding| halves.map(|value| round(value, 1, rounding));
        assert_eq!(rounded(Rounding::Convergent), [-2, -2, 0, 0, 2, 2]);
        assert_eq!(rounded(Rounding::HalfUp), [-2, -1, 0, 1, 2, 3]);
        assert_eq!(rounded(Rounding::Truncate), [-3, -2, -1, 0, 1, 2]);
    }

    #[test]
    fn dropping_no_bits_changes_nothing() {
        for rounding in [Rounding::Convergent, Rounding::HalfUp, Rounding::Truncate] {
            assert_eq!(
                [-3_i64, 2, 7].map(|value| round(value, 0, rounding)),
                [-3, 2, 7]
            );
        }
    }
}
