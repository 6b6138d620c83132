//! A window's coefficients from a table for each lane.

use pipefft_rtl::*;

use super::{ADDRESS_LATENCY, CHOICE_LATENCY, Symmetry, Window};
use crate::parts::Reversal;
use crate::parts::memory::Rom;
use crate::stream::{Axis, Digits};
use crate::target::Family;

bundle! {
    struct Lane {
        /// The lane whose table holds this one's second half, backwards.
        partner: Const<usize>,
        /// Whether the second half is one sample later than the first, as in a periodic window.
        is_offset: Const<bool>,
        address: Delay,
        table: Rom,
        coefficient: Delay,
    }
}

/// Shows each beat's coefficients [`Window::table_latency`] ticks after its position.
#[derive(LogicBlock)]
pub struct Tables {
    pub position: In,
    pub coefficients: Vec<Out>,
    half_at: Const<u32>,
    middle: Const,
    reversal: Maybe<Reversal>,
    /// The beat's number in the table's order.
    beat: Wire,
    offset: Wire,
    folding: Wire<bool>,
    second_half: Delay<bool>,
    at_middle: Delay<bool>,
    lane: Vec<Lane>,
}

impl Tables {
    pub fn new(family: &Family, plan: &Window, digits: &Digits) -> Self {
        let (lanes, beat, folds) = (
            digits.lanes(),
            unsigned(digits.beat_bits()),
            plan.symmetry.is_some(),
        );
        let address = unsigned(beat.bits - u32::from(folds));
        let is_periodic = plan.symmetry == Some(Symmetry::Periodic);
        // A folded table is in natural order; a whole one is in the order of arrival.
        let samples = if folds {
            (0..digits.size() / 2).collect()
        } else {
            digits.indices()
        };
        let lane = |lane: usize| {
            let samples = samples.iter().skip(lane).step_by(lanes);
            let words: Vec<i128> = samples.map(|&sample| plan.rounded[sample]).collect();
            Lane {
                partner: Const::new((lanes - lane - usize::from(!is_periodic)) % lanes),
                is_offset: Const::new(is_periodic && lane == 0),
                address: Delay::new(address, ADDRESS_LATENCY),
                table: Rom::new(family, plan.storage, "window_table", plan.word, &words),
                coefficient: Delay::new(plan.word, CHOICE_LATENCY),
            }
        };
        let until_choice = plan.table_latency - CHOICE_LATENCY;
        Self {
            position: In::new(beat),
            coefficients: many(lanes, || Out::new(plan.word)),
            half_at: Const::new(address.bits),
            middle: Const::new(plan.rounded[digits.size() / 2]),
            reversal: Maybe::when(folds && digits.is_reversed(Axis::Columns), || {
                Reversal::new(beat.bits)
            }),
            beat: Wire::new(beat),
            offset: Wire::new(address),
            folding: Wire::flag_if(folds),
            second_half: Delay::flag_if(folds, until_choice),
            at_middle: Delay::flag_if(is_periodic, until_choice),
            lane: (0..lanes).map(lane).collect(),
        }
    }
}

impl Logic for Tables {
    #[hdl_gen]
    fn update(&mut self) {
        self.beat.next = self.position.val();
        if self.reversal.present.val() {
            self.reversal.forwards.next = self.position.val();
            self.beat.next = self.reversal.backwards.val();
        }
        self.offset.next = self.beat.val();
        self.folding.next = self.beat.val().get_bit(self.half_at.val());
        self.second_half.next = self.folding.val();
        self.at_middle.next = self.folding.val() && !self.offset.val().any();

        for i in 0_usize..self.lane.len() {
            self.lane[i].address.next = (self.offset.val() ^ -unsigned_cast(self.folding.val()))
                + unsigned_cast(self.lane[i].is_offset.val() && self.folding.val());
            self.lane[i].table.address.next = self.lane[i].address.val();
            if self.lane[i].is_offset.val() && self.at_middle.val() {
                self.lane[i].coefficient.next = self.middle.val();
            } else if self.second_half.val() {
                self.lane[i].coefficient.next =
                    self.lane[self.lane[i].partner.index()].table.data.val();
            } else {
                self.lane[i].coefficient.next = self.lane[i].table.data.val();
            }
            self.coefficients[i].next = self.lane[i].coefficient.val();
        }
    }
}
