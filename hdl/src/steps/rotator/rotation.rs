//! Which twiddle each sample of a frame is multiplied by.

use std::f64::consts::TAU;
use std::ops::Range;

use serde::Serialize;

use crate::stream::{Axis, Digits};

/// The twiddles that join a transform over some digits to one over their neighbours. A sample is
/// turned by `-stride * count / points` turns, where `points` are those of all these digits.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Rotation {
    /// The places of the digits that make the stride, and the count.
    pub stride: Range<usize>,
    pub count: Range<usize>,
    /// What each of the stride's digits adds to it. Binary ones are just read backwards.
    pub weights: Vec<u32>,
    /// Whether the stride's digits have been transformed already, so that they are the same for all
    /// the samples that feed one bin. If not, the count's have.
    pub stride_is_of_bin: bool,
}

impl Rotation {
    pub fn places(&self) -> Range<usize> {
        self.stride.start.min(self.count.start)..self.stride.end.max(self.count.end)
    }

    /// The stride for each value of its digits.
    pub fn strides(&self, digits: &Digits) -> Vec<usize> {
        let own = Digits::natural(digits.radices(self.stride.clone()))
            .weighted(Axis::Columns, self.weights.iter().copied());
        own.sums(own.places())
    }

    /// Takes what belongs to the stride and to the count, and gives that of the bin first.
    pub(super) fn bin_first<T>(&self, of_stride: T, of_count: T) -> (T, T) {
        match self.stride_is_of_bin {
            true => (of_stride, of_count),
            false => (of_count, of_stride),
        }
    }
}

/// Into how many steps a turn is divided for a rotation of so many points. A quarter turn is always
/// a whole number of them.
pub fn steps_of_a_turn(points: usize) -> usize {
    points << 2_u32.saturating_sub(points.trailing_zeros())
}

/// The twiddles of one lane. From bit `low` of a beat's number come the count's bits, and then the
/// stride's. The lane's digits add the two constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Angles {
    /// The steps of a turn, in which the stride is counted.
    pub points: u32,
    pub low: u32,
    pub count_bits: u32,
    pub count_shift: u32,
    pub count_constant: u32,
    pub stride_bits: u32,
    pub stride_constant: u32,
    /// Unless all are binary: the count's digits as columns, and the stride's as rows with their weights.
    #[serde(skip)]
    pub mixed: Option<Digits>,
}

impl Angles {
    pub(super) fn of(rotation: &Rotation, digits: &Digits, lane: usize) -> Self {
        let Rotation { stride, count, .. } = rotation;
        let bits =
            |places: &Range<usize>| digits.bits_below(places.end) - digits.bits_below(places.start);
        let backwards = |value, at| value * 2 + digits.value(lane, at..at + 1) as u32;
        let points = digits.points(rotation.places());
        let scale = (steps_of_a_turn(points) / points) as u32;
        let mixed = || {
            let of_beat = stride.clone().filter(|&at| !digits.is_lane_digit(at));
            let both = Digits::natural(digits.radices(count.clone()))
                .below(Axis::Rows, of_beat.map(|at| digits.as_slice()[at].radix));
            both.weighted(
                Axis::Rows,
                rotation.weights.iter().map(|weight| weight * scale),
            )
        };
        Self {
            points: steps_of_a_turn(points) as u32,
            mixed: (!points.is_power_of_two()).then(mixed),
            low: digits.bits_below(count.start),
            count_bits: bits(count),
            count_shift: digits
                .points(count.start..digits.lane_digits.into())
                .ilog2(),
            count_constant: digits.value(lane, count.clone()) as u32,
            stride_bits: bits(stride),
            stride_constant: stride.clone().fold(0, backwards) * scale,
        }
    }

    pub fn address_bits(&self) -> u32 {
        self.count_bits + self.stride_bits
    }

    /// The words of a table of the first octant. Where the diagonal would double its depth, it lacks that.
    pub(super) fn folded_words(&self) -> usize {
        self.points as usize / 8 + usize::from(self.mixed.is_some())
    }

    /// Whether every twiddle is one.
    pub(super) fn is_idle(&self) -> bool {
        self.stride_bits + self.stride_constant == 0 || self.count_bits + self.count_constant == 0
    }

    /// The twiddle for each address.
    pub(super) fn twiddles(&self, fraction_bits: u32) -> Vec<Twiddle> {
        let digits = self.mixed.unwrap_or_else(|| {
            let bits = |count| (0..count).map(|_| 2);
            Digits::natural(bits(self.count_bits))
                .below(Axis::Rows, bits(self.stride_bits))
                .reversed(Axis::Rows)
        });
        let (strides, counts) = (
            digits.sums(digits.places_of(Axis::Rows)),
            digits.points(digits.places_of(Axis::Columns)),
        );
        let mut twiddles =
            vec![Twiddle::new(0, self.points, fraction_bits); 1 << self.address_bits()];
        for beat in 0..digits.size() {
            let stride = strides[beat / counts] as u32 + self.stride_constant;
            let count = (((beat % counts) as u32) << self.count_shift) + self.count_constant;
            twiddles[digits.on_wires(beat) as usize] =
                Twiddle::new(stride * count, self.points, fraction_bits);
        }
        twiddles
    }
}

/// A rounded twiddle as `cos + j sin` with no negative cosine, or the negative of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Twiddle {
    pub cos: i128,
    pub sin: i128,
    pub is_negated: bool,
}

impl Twiddle {
    /// For an angle of `-exponent / points` turns. Angles past a diagonal are taken from the other
    /// axis, so that symmetric twiddles round alike.
    pub fn new(exponent: u32, points: u32, fraction_bits: u32) -> Self {
        let quarter = points / 4;
        let (quadrant, rest) = (exponent / quarter % 4, exponent % quarter);
        let (cos, sin) = if 2 * rest <= quarter {
            rounded(rest, points, fraction_bits)
        } else {
            let (sin, cos) = rounded(quarter - rest, points, fraction_bits);
            (cos, sin)
        };
        let (cos, sin) = if quadrant % 2 == 0 {
            (cos, -sin)
        } else {
            (sin, cos)
        };
        let is_negated = matches!(quadrant, 1 | 2);
        Self {
            cos,
            sin,
            is_negated,
        }
    }
}

fn rounded(exponent: u32, points: u32, fraction_bits: u32) -> (i128, i128) {
    let (sin, cos) = libm::sincos(TAU * f64::from(exponent) / f64::from(points));
    let one = (1_u64 << fraction_bits) as f64;
    ((cos * one).round() as i128, (sin * one).round() as i128)
}

/// Cosine and sine of each angle from none to an eighth of a turn, both included.
pub(super) fn octant(points: u32, fraction_bits: u32) -> Vec<(i128, i128)> {
    (0..=points / 8)
        .map(|exponent| rounded(exponent, points, fraction_bits))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_lane_has_the_twiddles_of_its_own_positions() {
        let rotation = Rotation {
            stride: 3..6,
            count: 1..3,
            weights: vec![4, 2, 1],
            stride_is_of_bin: true,
        };
        for lane_digits in 0..=4 {
            let mut digits = Digits::natural([2; 6]);
            digits.lane_digits = lane_digits;
            let strides = rotation.strides(&digits);
            for position in 0..64 {
                let (beat, lane) = (position / digits.lanes(), position % digits.lanes());
                let angles = Angles::of(&rotation, &digits, lane);
                let exponent = strides[position / 8] * (position / 2 % 4);
                let wanted = Twiddle::new(exponent as u32, 32, 10);
                assert_eq!(angles.twiddles(10)[beat >> angles.low], wanted);
            }
        }
    }

    #[test]
    fn a_twiddle_has_no_negative_cosine() {
        let of = |exponent| {
            let Twiddle {
                cos,
                sin,
                is_negated,
            } = Twiddle::new(exponent, 8, 4);
            (cos, sin, is_negated)
        };
        assert_eq!(
            [0, 1, 2, 3, 4].map(of),
            [
                (16, 0, false),
                (11, -11, false),
                (0, 16, true),
                (11, 11, true),
                (16, 0, true)
            ]
        );
    }
}
