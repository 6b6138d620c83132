//! How the butterflies of one axis are ordered and joined.
//!
//! A transform over some digits splits into one over the upper digits and one over the lower, with a
//! *joint* between. Each of the two splits again, down to single digits.

use std::ops::Range;

use crate::stream::{Axis, Coprime, Digits};

/// What stands between the butterflies of two neighbouring digits. Places count from the lowest digit
/// of the transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joint {
    Quarter,
    /// A quarter turn, and the eighth turn of the three digits from `low`.
    Eighth {
        low: usize,
    },
    /// A rotator that joins the digits `low..high`.
    Rotator {
        low: usize,
        high: usize,
    },
    /// The same with no rotator, as [`Coprime`] describes it.
    Coprime {
        low: usize,
        high: usize,
    },
}

impl Joint {
    /// With so many more digits below it.
    pub fn raised(self, by: usize) -> Self {
        match self {
            Self::Quarter => self,
            Self::Eighth { low } => Self::Eighth { low: low + by },
            Self::Rotator { low, high } => Self::Rotator {
                low: low + by,
                high: high + by,
            },
            Self::Coprime { low, high } => Self::Coprime {
                low: low + by,
                high: high + by,
            },
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grouping {
    /// From the lowest digit up.
    pub radices: Vec<u32>,
    /// The joint below each digit but the lowest.
    pub joints: Vec<Joint>,
    /// What each digit adds to a bin's index.
    pub weights: Vec<u32>,
    /// For each joint, the same within the transform that lies above it.
    pub upper_weights: Vec<Vec<u32>>,
}

impl Grouping {
    pub fn new(radices: Vec<u32>, joints: Vec<Joint>) -> Self {
        let (digits, upper_weights) = (
            Digits::natural(radices.iter().copied()),
            vec![Vec::new(); joints.len()],
        );
        let mut grouping = Self {
            radices,
            joints,
            weights: Vec::new(),
            upper_weights,
        };
        grouping.weights = grouping.weigh(&digits, digits.places());
        grouping
    }

    /// The weights within the transform over some places. It notes those of the joints inside it.
    fn weigh(&mut self, digits: &Digits, places: Range<usize>) -> Vec<u32> {
        let joins_all = |&at: &usize| match self.joints[at - 1] {
            Joint::Rotator { low, high } | Joint::Coprime { low, high } => (low..high) == places,
            Joint::Quarter | Joint::Eighth { .. } => false,
        };
        let Some(at) = (places.start + 1..places.end).find(joins_all) else {
            let reversed = Digits::natural(digits.radices(places)).reversed(Axis::Columns);
            return reversed
                .as_slice()
                .iter()
                .map(|digit| digit.weight)
                .collect();
        };
        let split = Coprime {
            lower: places.start..at,
            upper: at..places.end,
        };
        let [lower, upper] =
            [&split.lower, &split.upper].map(|places| self.weigh(digits, places.clone()));
        // A coprime joint turns as a rotator would for this multiple of the upper bin, which names
        // the same bin.
        let of_upper = match self.joints[at - 1] {
            Joint::Coprime { .. } => split.inverse(digits) * digits.points(split.lower.clone()),
            _ => 1,
        };
        let (of_lower, points) = (digits.points(split.upper), digits.points(places));
        let times = |factor: usize| move |weight: &u32| (*weight as usize * factor % points) as u32;
        let weights = lower
            .iter()
            .map(times(of_lower))
            .chain(upper.iter().map(times(of_upper)))
            .collect();
        self.upper_weights[at - 1] = upper;
        weights
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rotators_reverse_the_digits_and_a_coprime_joint_leaves_each_bin_its_remainder() {
        let inner = Joint::Quarter;
        assert_eq!(
            Grouping::new(
                vec![2, 2, 3],
                vec![inner, Joint::Rotator { low: 0, high: 3 }]
            )
            .weights,
            [6, 3, 1]
        );
        assert_eq!(
            Grouping::new(
                vec![2, 2, 3],
                vec![inner, Joint::Coprime { low: 0, high: 3 }]
            )
            .weights,
            [6, 3, 4]
        );
    }
}
