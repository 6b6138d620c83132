//! Orders the radices of an axis and splits them, by rough prices. The best few ways are then costed in full.

use std::collections::HashMap;

use super::binary_joints::{self, ROTATOR_PRICES, TABLE_PRICE};
use super::grouping::{Grouping, Joint};
use crate::config::{self, BinOrder, Config, RADICES, Radix};
use crate::steps::reorder::MAX_CYCLED_POINTS;
use crate::steps::rotator::MAX_CONSTANT_POINTS;

/// How many groupings each set of prices passes on.
const SHORTLIST: usize = 2;

// Rough prices in LUTs, for 16-bit words.

/// What it adds to a rotator that its points are no power of two.
const MIXED_ANGLE_PRICE: usize = 100;
/// A coprime joint, for each length that its upper transform can have: first by quarter turns, and
/// then by moving a butterfly's inputs round.
const COPRIME_PRICES: [(usize, usize); 5] = [(2, 100), (4, 100), (3, 280), (5, 750), (7, 1050)];
/// Each delay line of an odd butterfly adds about this much for each bit that the words have grown by.
const GROWTH_PRICE: usize = 10;
/// A delay line in LUT RAM, for each 16 words, and in block RAM, for each 512.
const LUT_LINE_PRICE: usize = 70;
const BLOCK_LINE_PRICE: usize = 150;
const MAX_LUT_LINE: usize = 32;
/// An odd butterfly with shorter lines than this needs twice as many.
const MIN_SHARED_LINE: usize = 12;

/// The transform over some neighbouring digits, which have so many points below them in their axis.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Piece {
    below: usize,
    points: usize,
}

/// The points of the lower transform, and whether the joint is a coprime one.
type Split = (usize, bool);

struct Factoring<'a> {
    axis: &'a AxisOfFrame,
    prices: (usize, usize),
    /// The points that may lie below a joint.
    boundaries: Vec<usize>,
    allows_coprime: bool,
    /// The price and the joints of each number of binary digits, from one up.
    binary: Vec<(usize, Vec<Joint>)>,
    known: HashMap<Piece, (usize, Split)>,
}

/// The length of a transform, and the samples that lie between two of its own.
pub struct AxisOfFrame {
    pub points: usize,
    pub spacing: usize,
    /// Whether it is also laid the other way round, which a coprime joint cannot be.
    pub is_retraced: bool,
}

impl Piece {
    fn halves(self, lower: usize) -> [Self; 2] {
        [
            Self {
                points: lower,
                ..self
            },
            Self {
                below: self.below * lower,
                points: self.points / lower,
            },
        ]
    }

    /// Whether it is one odd digit, or binary ones only.
    fn is_whole(self) -> bool {
        self.points.is_power_of_two() || RADICES.iter().any(|&radix| radix as usize == self.points)
    }
}

impl Factoring<'_> {
    fn butterfly_price(&self, below: usize, radix: usize) -> usize {
        let depth = below * self.axis.spacing;
        let line = match depth {
            ..=MAX_LUT_LINE => LUT_LINE_PRICE * depth.div_ceil(16),
            _ => BLOCK_LINE_PRICE * depth.next_power_of_two().div_ceil(512),
        };
        let growth = (self.axis.points / below / radix).ilog2() as usize / 2;
        match radix {
            2 => line,
            _ => {
                (radix - 1)
                    * (line * (1 + usize::from(depth < MIN_SHARED_LINE)) + GROWTH_PRICE * growth)
            }
        }
    }

    fn price(&mut self, piece: Piece) -> usize {
        if piece.points.is_power_of_two() {
            let digits = piece.points.ilog2() as usize;
            let butterflies =
                (0..digits).map(|digit| self.butterfly_price(piece.below << digit, 2));
            return butterflies.sum::<usize>() + self.binary[digits - 1].0;
        }
        match piece.is_whole() {
            true => self.butterfly_price(piece.below, piece.points),
            false => self.best(piece).0,
        }
    }

    fn best(&mut self, piece: Piece) -> (usize, Split) {
        if let Some(&known) = self.known.get(&piece) {
            return known;
        }
        let best = self
            .splits(piece)
            .into_iter()
            .min()
            .expect("more than one digit");
        self.known.insert(piece, best);
        best
    }

    /// Each way to split a piece, with its least price.
    fn splits(&mut self, piece: Piece) -> Vec<(usize, Split)> {
        let Piece { below, points } = piece;
        let rotator = match points {
            ..=MAX_CONSTANT_POINTS => self.prices.1,
            _ => self.prices.0 + TABLE_PRICE + MIXED_ANGLE_PRICE + points.isqrt(),
        };
        let inside = self
            .boundaries
            .iter()
            .filter(|&&at| at > below && at < below * points && at % below == 0);
        let lowers: Vec<usize> = inside
            .map(|at| at / below)
            .filter(|lower| points % lower == 0)
            .collect();
        let mut splits = Vec::new();
        for lower in lowers {
            let [of_lower, of_upper] = piece.halves(lower).map(|half| self.price(half));
            let is_coprime = |upper: usize| {
                upper == points / lower && lower % if upper == 4 { 2 } else { upper } != 0
            };
            let coprime = COPRIME_PRICES
                .iter()
                .find(|(upper, _)| self.allows_coprime && is_coprime(*upper));
            splits.push((of_lower + of_upper + rotator, (lower, false)));
            splits.extend(coprime.map(|(_, joint)| (of_lower + of_upper + joint, (lower, true))));
        }
        splits
    }

    /// Appends a piece's digits and the joints among them. Without a `split`, it takes the best.
    fn unfold(
        &mut self,
        piece: Piece,
        split: Option<Split>,
        radices: &mut Vec<u32>,
        joints: &mut Vec<Joint>,
    ) {
        let low = radices.len();
        if piece.is_whole() {
            radices.extend(config::radices(piece.points).into_iter().flatten());
            let inside = self
                .binary
                .get(radices.len() - low - 1)
                .into_iter()
                .flat_map(|binary| &binary.1);
            return joints.extend(inside.map(|joint| joint.raised(low)));
        }
        let (lower, is_coprime) = split.unwrap_or_else(|| self.best(piece).1);
        let [lower, upper] = piece.halves(lower);
        let high = low + config::radices(piece.points).map_or(0, |all| all.len());
        self.unfold(lower, None, radices, joints);
        joints.push(if is_coprime {
            Joint::Coprime { low, high }
        } else {
            Joint::Rotator { low, high }
        });
        self.unfold(upper, None, radices, joints);
    }

    /// The best grouping for each way to split the whole axis, with its price.
    fn groupings(mut self) -> Vec<(usize, Grouping)> {
        let whole = Piece {
            below: 1,
            points: self.axis.points,
        };
        let mut splits = self.splits(whole);
        splits.sort_unstable();
        let grouping = |(price, split): (usize, Split)| {
            let (mut radices, mut joints) = (Vec::new(), Vec::new());
            self.unfold(whole, Some(split), &mut radices, &mut joints);
            (price, Grouping::new(radices, joints))
        };
        splits.into_iter().take(SHORTLIST).map(grouping).collect()
    }
}

/// The orders of some radices that are the same from both ends, but for at most one digit of each.
fn palindromes(radices: &[u32], is_centered: bool) -> Vec<Vec<u32>> {
    let runs = || radices.chunk_by(|a, b| a == b);
    let ascending: Vec<u32> = runs()
        .flat_map(|run| &run[..run.len() / 2])
        .copied()
        .collect();
    let middle: Vec<u32> = runs()
        .filter(|run| run.len() % 2 == 1)
        .map(|run| run[0])
        .collect();
    let both_ways = |list: Vec<u32>| [list.iter().rev().copied().collect(), list];
    let halves = both_ways(ascending)
        .into_iter()
        .filter(|half| !is_centered || half.first() == Some(&2));
    let whole = |half: Vec<u32>| {
        both_ways(middle.clone()).map(|middle| {
            half.iter()
                .chain(&middle)
                .chain(half.iter().rev())
                .copied()
                .collect()
        })
    };
    halves.flat_map(whole).collect()
}

/// The groupings of an axis that are worth costing.
pub fn candidates(config: &Config, axis: &AxisOfFrame, is_reordered: bool) -> Vec<Grouping> {
    let (points, radices) = (
        axis.points,
        config::radices(axis.points).expect("a length that the configuration allows"),
    );
    if points.is_power_of_two() || radices.len() == 1 {
        let all = binary_joints::candidates(config, radices.len());
        return all
            .into_iter()
            .map(|joints| Grouping::new(radices.clone(), joints))
            .collect();
    }
    // One frame of memory can reorder a palindrome, and a short axis in any order.
    let orders = if is_reordered {
        palindromes(&radices, config.bin_order() == BinOrder::Centered)
    } else {
        Vec::new()
    };
    let products = |order: &Vec<u32>| {
        (1..order.len())
            .map(|at| order[..at].iter().map(|&radix| radix as usize).product())
            .collect()
    };
    let fixed: Vec<(Vec<usize>, bool)> = orders
        .iter()
        .map(|order| (products(order), false))
        .collect();
    let is_free = orders.is_empty() || points <= MAX_CYCLED_POINTS;
    let free = is_free.then(|| {
        (
            (2..points).filter(|&factor| points % factor == 0).collect(),
            config.radix == Radix::Auto && !axis.is_retraced,
        )
    });

    let mut candidates = Vec::new();
    for prices in ROTATOR_PRICES {
        let digits = 1..=points.trailing_zeros() as usize;
        let binary: Vec<_> = digits
            .map(|digits| binary_joints::cheapest(config, digits, prices))
            .collect();
        for orders in [&fixed[..], free.as_slice()] {
            let of_order = |(boundaries, allows_coprime): &(Vec<usize>, bool)| {
                Factoring {
                    axis,
                    prices,
                    boundaries: boundaries.clone(),
                    allows_coprime: *allows_coprime,
                    binary: binary.clone(),
                    known: HashMap::new(),
                }
                .groupings()
            };
            let mut priced: Vec<_> = orders.iter().flat_map(of_order).collect();
            priced.sort_by_key(|entry| entry.0);
            priced.dedup();
            for (_, grouping) in priced.into_iter().take(SHORTLIST) {
                if !candidates.contains(&grouping) {
                    candidates.push(grouping);
                }
            }
        }
    }
    candidates
}
