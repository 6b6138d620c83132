//! The steps that shorten words.

use std::ops::{Add, BitAnd, Shl, Shr, Sub};

use pipefft_hdl::config::Rounding;
use pipefft_hdl::steps::{FindShift, Round};
use pipefft_rtl::Shape;

use super::flow::{Operation, Sample};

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

pub fn round_all(&Round { drop, rounding, .. }: &Round) -> Operation {
    Box::new(move |flow| {
        // With the rounding known inside its loop, the usual one is quicker.
        match rounding {
            Rounding::Convergent => {
                flow.change_parts(|part| round(part, drop, Rounding::Convergent))
            }
            Rounding::HalfUp | Rounding::Truncate => {
                flow.change_parts(|part| round(part, drop, rounding))
            }
        }
        (flow.powers.iter_mut()).for_each(|power| *power = round(*power, drop, rounding));
    })
}

pub fn widen(bits: u32) -> Operation {
    Box::new(move |flow| flow.change_parts(|part| part << bits))
}

pub fn saturate(part: Shape) -> Operation {
    let (min, max) = (part.min() as i64, part.max() as i64);
    Box::new(move |flow| {
        let overflows = |z: &Sample| !(min..=max).contains(&z.re) | !(min..=max).contains(&z.im);
        if flow.samples.iter().any(overflows) {
            flow.saturated.extend(flow.samples.iter().map(overflows));
            flow.change_parts(|part| part.clamp(min, max));
        }
    })
}

/// The smallest shift that brings every part below seven eighths of its room.
pub fn find_shift(&FindShift { room }: &FindShift) -> Operation {
    Box::new(move |flow| {
        let magnitude = |part: i64| if part < 0 { !part } else { part };
        let magnitudes = flow
            .samples
            .iter()
            .map(|z| magnitude(z.re).max(magnitude(z.im)));
        let peak = i128::from(magnitudes.max().unwrap_or(0));
        let fits = |shift: &i32| 8 * peak < 7 << (room as i32 - 1 + shift);
        flow.more_shift = (0..).find(fits).expect("some shift fits");
    })
}

/// Keeps the first bit that is lost, and below it whether any other was set.
pub fn apply_shift() -> Operation {
    Box::new(|flow| {
        let shift = flow.more_shift;
        flow.change_parts(|part| {
            let halves = (2 * part) >> shift;
            2 * halves + i64::from(halves << shift != 2 * part)
        });
    })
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
