//! A window's coefficients as a running sum.
//!
//! A long window changes little from one sample to the next, so a table of the differences is much
//! narrower than one of the coefficients. It serves one lane whose samples come in natural order.

use pipefft_rtl::*;

use super::rounded::{Rounded, Symmetry};
use super::{ADDRESS_LATENCY, Window};
use crate::cost::Cost;
use crate::parts::memory::{Rom, cheapest_table, stored_bits};
use crate::stream::{Axis, Digits};
use crate::target::{AdderOp, Family, Prices, Storage};

/// The sum starts from its reset value, which is no wider than this.
const MAX_WORD_BITS: u32 = 32;
/// A shorter window's table fits in one block RAM as it is.
const MIN_POINTS: usize = 256;

/// The shape and the words of the table. The second half of a periodic window undoes the first.
fn table(coefficients: &[i128], is_folded: bool) -> (Shape, Vec<i128>) {
    let size = coefficients.len();
    let difference = |at: usize| coefficients[(at + 1) % size] - coefficients[at];
    let words: Vec<i128> = (0..size >> u32::from(is_folded)).map(difference).collect();
    let (least, most) = words.iter().fold((0, 0), |(least, most), &word| {
        (word.min(least), word.max(most))
    });
    let shape = if least < 0 {
        Shape::holding(least, most)
    } else {
        Shape::counting_to(most as usize)
    };
    (shape, words)
}

/// How the table would be folded and stored, and what it and its adder would cost.
pub(super) fn table_plan(
    prices: Prices,
    digits: &Digits,
    window: &Rounded,
    word: Shape,
) -> Option<((Option<Symmetry>, Storage), Cost)> {
    if !digits.is_binary()
        || digits.lanes() > 1
        || digits.is_reversed(Axis::Columns)
        || digits.size() < MIN_POINTS
        || word.bits > MAX_WORD_BITS
    {
        return None;
    }
    let symmetry = window.symmetry.filter(|&kind| kind == Symmetry::Periodic);
    let (shape, words) = table(&window.coefficients, symmetry.is_some());
    let (storage, cost) = cheapest_table(
        prices,
        words.len(),
        stored_bits(prices.family, &words, shape.bits),
    );
    Some((
        (symmetry, storage),
        cost + prices.family.adder(AdderOp::SignedSum, word.bits),
    ))
}

/// Shows each beat's coefficient [`Window::table_latency`] ticks after its position.
#[derive(LogicBlock)]
pub struct Differences {
    pub valid: In<bool>,
    pub position: In,
    pub coefficient: OutReg,
    half_at: Const<u32>,
    in_second_half: Wire<bool>,
    address: Delay,
    table: Rom,
    moves: Delay<bool>,
    subtracts: Delay<bool>,
}

impl Differences {
    pub fn new(family: &Family, plan: &Window) -> Self {
        let (shape, words) = table(&plan.rounded, plan.symmetry.is_some());
        let address = Shape::counting_to(words.len() - 1);
        Self {
            valid: In::flag(),
            position: In::new(Shape::counting_to(plan.rounded.len() - 1)),
            coefficient: OutReg::new(plan.word).reset_to(plan.rounded[0]),
            half_at: Const::new(address.bits),
            in_second_half: Wire::flag(),
            address: Delay::new(address, ADDRESS_LATENCY),
            table: Rom::new(family, plan.storage, "window_differences", shape, &words),
            moves: Delay::flag(plan.table_latency).reset_to(false),
            subtracts: Delay::flag(plan.table_latency),
        }
    }
}

impl Logic for Differences {
    #[hdl_gen]
    fn update(&mut self) {
        self.in_second_half.next = self.position.val().get_bit(self.half_at.val());
        self.address.next = self.position.val() ^ -unsigned_cast(self.in_second_half.val());
        self.table.address.next = self.address.val();
        self.moves.next = self.valid.val();
        self.subtracts.next = self.in_second_half.val();
        // A carry enters as an extra lowest bit, so that synthesis sees only two words.
        if self.moves.val() {
            self.coefficient.next = (((self.coefficient.val() << 1) | 1)
                + (((self.table.data.val() ^ -unsigned_cast(self.subtracts.val())) << 1)
                    | unsigned_cast(self.subtracts.val())))
                >> 1;
        }
    }
}
