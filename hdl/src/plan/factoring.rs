//! Ways to group the butterflies.
//!
//! A transform over some position bits splits into one over the upper bits and one over the lower,
//! with a rotator between. The butterflies are the same however it is split, but a split of two bits
//! needs only -j, one of three an eighth turn, and one of four a few constants.

use std::collections::HashMap;

use crate::config::{Config, InputOrder, Radix};

/// How many groupings each cost model passes on to be costed in full.
const SHORTLIST: usize = 3;

/// What stands between the butterflies of two neighbouring bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cut {
    Quarter,
    /// A quarter turn, and the eighth turn of the three bits from `low`.
    Eighth {
        low: u32,
    },
    /// A rotator that joins the bits `low..high`.
    Rotator {
        low: u32,
        high: u32,
    },
}

/// The cut below each bit but the lowest.
pub(super) type Factoring = Vec<Cut>;

fn join(low: u32, lower: &[Cut], upper: &[Cut]) -> Factoring {
    let high = low + (lower.len() + upper.len()) as u32 + 2;
    let cut = if high - low == 2 {
        Cut::Quarter
    } else {
        Cut::Rotator { low, high }
    };
    [lower, &[cut], upper].concat()
}

struct Grouper {
    /// Whether the butterflies run from the highest bit down.
    descends: bool,
}

impl Grouper {
    /// The eighth turn may stand at either cut. The earlier one's noise matters less.
    fn eighth(&self, low: u32) -> Factoring {
        let cuts = [Cut::Quarter, Cut::Eighth { low }];
        if self.descends {
            cuts.into()
        } else {
            cuts.into_iter().rev().collect()
        }
    }

    /// Groups of `group` bits from the top, each joined to all that is below it.
    fn fixed(&self, low: u32, high: u32, group: u32) -> Factoring {
        let cut = match high - low {
            1 => return Vec::new(),
            3 if group >= 3 => return self.eighth(low),
            bits if bits <= group => low + bits / 2,
            _ => high - group,
        };
        join(
            low,
            &self.fixed(low, cut, group),
            &self.fixed(cut, high, group),
        )
    }

    /// The best few groupings of `low..high` by a rough `price` for each cut.
    fn shortlist(
        &self,
        (low, high): (u32, u32),
        price: &impl Fn(u32, Cut) -> u32,
        known: &mut HashMap<(u32, u32), Vec<(u32, Factoring)>>,
    ) -> Vec<(u32, Factoring)> {
        if let Some(list) = known.get(&(low, high)) {
            return list.clone();
        }
        let priced = |cuts: Factoring| {
            (
                cuts.iter()
                    .zip(low + 1..)
                    .map(|(cut, bit)| price(bit, *cut))
                    .sum(),
                cuts,
            )
        };
        let mut list = match high - low {
            1 => vec![priced(Vec::new())],
            3 => vec![priced(self.eighth(low))],
            _ => Vec::new(),
        };
        for cut in low + 1..high {
            let uppers = self.shortlist((cut, high), price, known);
            for (_, lower) in self.shortlist((low, cut), price, known) {
                list.extend(
                    uppers
                        .iter()
                        .map(|(_, upper)| priced(join(low, &lower, upper))),
                );
            }
        }
        list.sort_by_key(|entry| entry.0);
        // Groupings of one price are mirror images, or nearly so.
        list.dedup_by_key(|entry| entry.0);
        list.truncate(SHORTLIST);
        known.insert((low, high), list.clone());
        list
    }
}

/// The groupings worth costing for a transform of `bits` position bits.
pub(super) fn candidates(config: &Config, bits: u32) -> Vec<Factoring> {
    let grouper = Grouper {
        descends: config.input_order == InputOrder::Natural,
    };
    let group = match config.radix {
        Radix::Two => 1,
        Radix::TwoSquared => 2,
        Radix::TwoCubed => 3,
        Radix::TwoToTheFourth => 4,
        Radix::Auto => return automatic(config, &grouper, bits),
    };
    vec![grouper.fixed(0, bits, group)]
}

fn automatic(config: &Config, grouper: &Grouper, bits: u32) -> Vec<Factoring> {
    let lane_bits = config.lanes.ilog2();
    let mut candidates = Vec::new();
    // First as if hard multipliers were free, and then as if there were none.
    for (general, constant) in [(200, 200), (600, 400)] {
        let price = |bit: u32, cut: Cut| {
            // Words are wider late in the pipeline.
            let lateness = if grouper.descends { bits - bit } else { bit };
            let (low, high) = match cut {
                Cut::Quarter => return 10,
                Cut::Eighth { .. } => return 230 + lateness,
                Cut::Rotator { low, high } => (low, high),
            };
            let multipliers = if high - low <= 4 { constant } else { general };
            let table = if high - low <= 4 {
                0
            } else {
                20 + (1_u32 << (high - low)).isqrt()
            };
            // A lane whose part of the angle is zero needs no multiplier; the others, own tables.
            let idle = if bit <= lane_bits {
                multipliers >> (bit - low)
            } else {
                0
            };
            multipliers - idle + table * (1 + u32::from(low < lane_bits)) + lateness
        };
        for (_, factoring) in grouper.shortlist((0, bits), &price, &mut HashMap::new()) {
            if !candidates.contains(&factoring) {
                candidates.push(factoring);
            }
        }
    }
    candidates
}
