//! Which twiddle each beat needs, and the table that holds it.

use std::f64::consts::TAU;

use serde::Serialize;

use super::cost::Prices;
use super::{Cost, Form, Node, memory, reversed};
use crate::cells::{AdderOp, Rom, Storage, block_rams};
use crate::config::Target;

/// A larger table is always folded to one octant: in logic, and in block RAM.
const MAX_PLAIN_BITS: u32 = 6;
const MAX_PLAIN_BLOCK_BITS: u32 = 8;
/// A smaller table is never folded.
const MIN_FOLDED_BITS: u32 = 5;

/// One lane's twiddles: the angle is `-row * column / 2^order` turns.
///
/// From time bit `low` up come the column's bits, and then the row's in reverse. Lane bits add the
/// two constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Angles {
    pub order: u32,
    pub low: u32,
    pub column_bits: u32,
    pub column_shift: u32,
    pub column_constant: u32,
    pub row_bits: u32,
    pub row_constant: u32,
}

impl Angles {
    pub(super) fn of(node: Node, lane_bits: u32, lane: u32) -> Self {
        let (low, cut, high) = match node {
            Node::Stage { low, cut, high } => (low, cut, high),
            Node::Split { order } => {
                return Self {
                    order,
                    column_bits: order - 1,
                    row_constant: lane,
                    ..Self::default()
                };
            }
        };
        let time = |bit: u32| bit.saturating_sub(lane_bits);
        let lane_bit = |bit: u32| lane >> bit & 1;
        Self {
            order: high - low,
            low: time(low),
            column_bits: time(cut) - time(low),
            column_shift: lane_bits.saturating_sub(low),
            column_constant: (low..cut).map(|bit| lane_bit(bit) << (bit - low)).sum(),
            row_bits: time(high) - time(cut),
            row_constant: (cut..high)
                .map(|bit| lane_bit(bit) << (high - 1 - bit))
                .sum(),
        }
    }

    pub fn address_bits(&self) -> u32 {
        self.column_bits + self.row_bits
    }

    /// Whether every twiddle is one.
    pub(super) fn is_idle(&self) -> bool {
        self.row_bits + self.row_constant == 0 || self.column_bits + self.column_constant == 0
    }

    /// `row * column` for the time bits in `address`.
    fn exponent(&self, address: u32) -> u32 {
        let column = (address & ((1 << self.column_bits) - 1)) << self.column_shift;
        let row = reversed((address >> self.column_bits) as usize, self.row_bits) as u32;
        (row + self.row_constant) * (column + self.column_constant)
    }

    /// For each address, the three coefficients of `form` and whether the result is negated.
    pub fn table(&self, form: Form, fraction_bits: u32) -> Vec<([i128; 3], bool)> {
        let entry = |address| {
            let (cos, sin, negate) = half_plane(self.exponent(address), self.order, fraction_bits);
            match form {
                Form::ThreeProducts => ([cos, cos + sin, cos - sin], negate),
                Form::FourProducts => ([cos, sin, -cos], negate),
            }
        };
        (0..1 << self.address_bits()).map(entry).collect()
    }
}

fn rounded(step: u32, order: u32, fraction_bits: u32) -> (i128, i128) {
    let (sin, cos) = libm::sincos(TAU * f64::from(step) / f64::from(1_u32 << order));
    let scale = (1_u64 << fraction_bits) as f64;
    ((cos * scale).round() as i128, (sin * scale).round() as i128)
}

/// Cosine and sine of each step from none to an eighth of a turn, both included.
pub fn octant_table(order: u32, fraction_bits: u32) -> Vec<(i128, i128)> {
    (0..=1 << (order - 3))
        .map(|step| rounded(step, order, fraction_bits))
        .collect()
}

/// A twiddle as `cos + j sin` with no negative cosine, and whether that is its negative.
pub(super) fn half_plane(exponent: u32, order: u32, fraction_bits: u32) -> (i128, i128, bool) {
    let quarter = 1 << (order - 2);
    let (quadrant, step) = (exponent / quarter % 4, exponent % quarter);
    let (cos, sin) = if 2 * step <= quarter {
        rounded(step, order, fraction_bits)
    } else {
        let (sin, cos) = rounded(quarter - step, order, fraction_bits);
        (cos, sin)
    };
    let negate = matches!(quadrant, 1 | 2);
    if quadrant % 2 == 0 {
        (cos, -sin, negate)
    } else {
        (sin, cos, negate)
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct TwiddlePlan {
    pub angles: Angles,
    /// Whether the table holds one octant, and not the coefficients themselves.
    pub is_folded: bool,
    pub storage: Storage,
    /// Clocks from a position to its coefficients.
    pub latency: u32,
}

impl TwiddlePlan {
    /// A table with a word of `word_bits` for each address.
    pub(super) fn plain(target: Target, angles: Angles, word_bits: u32) -> (Self, Cost) {
        let depth = 1 << angles.address_bits();
        let plan = Self {
            angles,
            is_folded: false,
            storage: Storage::Lut,
            latency: 1,
        };
        (plan, memory::table_in_logic(target, depth, word_bits))
    }

    pub(super) fn cheapest(prices: Prices, angles: Angles, form: Form, width: u32) -> (Self, Cost) {
        let (target, bits) = (prices.target, angles.address_bits());
        let plain = (bits <= MAX_PLAIN_BITS).then(|| Self::plain(target, angles, 3 * width));
        // Only the small RAMs of the iCE40 are worth one for each coefficient.
        let suits_blocks =
            (MIN_FOLDED_BITS..=MAX_PLAIN_BLOCK_BITS).contains(&bits) && target == Target::Ice40;
        let in_blocks = suits_blocks.then(|| {
            let (plan, negation) = Self::plain(target, angles, 1);
            // Yosys stores no bit that never changes, such as the first coefficient's sign.
            let ram = [width - 1, width, width]
                .map(|width| block_rams(target, 1 << bits, width))
                .iter()
                .sum();
            (
                Self {
                    storage: Storage::Block,
                    ..plan
                },
                Cost { ram, ..negation },
            )
        });
        let folded = (bits >= MIN_FOLDED_BITS).then(|| {
            let (storage, table) = memory::table(prices, 1 << (angles.order - 3), 2 * width - 3);
            let address = Cost::counter(angles.order) * 2
                + Cost::registered_luts(6)
                + Cost::registers(target, angles.row_bits + 10);
            let op = if form == Form::ThreeProducts {
                AdderOp::SignedSum
            } else {
                AdderOp::Sum
            };
            let unfold = Cost::registered_luts(2 * width - 2)
                + Cost::registers(target, width - 1)
                + Cost::adder(target, AdderOp::SignedSum, width)
                + Cost::adder(target, op, width);
            let latency = 5 + Rom::latency(target, storage);
            (
                Self {
                    angles,
                    is_folded: true,
                    storage,
                    latency,
                },
                table + address + unfold,
            )
        });
        prices.lightest(plain.into_iter().chain(in_blocks).chain(folded))
    }
}
