//! Where each frame lies in the memory of a reordering, for digits that are not just the binary
//! ones of one axis.
//!
//! Where an axis has the same radices at both ends, those digits only change places in every other
//! frame. What is left in the middle is a small permutation, whose [cycles](super::cycles) a table
//! follows. If it is too large for that, the frames take turns in two pages.

use std::ops::Range;

use pipefft_rtl::Shape;

use super::cycles::CyclesPlan;
use crate::cost::Cost;
use crate::parts::NumberingPlan;
use crate::stream::{Axis, Digits};
use crate::target::{Family, Prices};

/// Enough for one digit of each radix, which is all that a palindrome leaves in its middle.
pub const MAX_CYCLED_POINTS: usize = 2 * 3 * 5 * 7;

/// How one port of the memory finds its address. From the lowest bit up, it lines up the page, some
/// of the position's bits, and the slots of the cycles. All above the `plain_bits` are then numbered.
#[derive(Clone, Debug)]
pub struct PortPlan {
    pub page_bits: u32,
    /// Where each of those bits comes from, in even frames and in odd ones.
    pub sources: Vec<[u32; 2]>,
    /// The bits that are inverted in each of four frames in a row.
    pub flips: [i128; 4],
    pub cycles: Vec<CyclesPlan>,
    pub plain_bits: u32,
    pub numbering: NumberingPlan,
}

#[derive(Clone, Debug)]
pub struct MixedOrder {
    pub writing: PortPlan,
    pub reading: PortPlan,
    /// Whether the first word read is the last one written.
    pub starts_with_last: bool,
}

/// The places of an axis that do not just change places with their mirror image.
fn middle(digits: &Digits, wanted: &Digits, axis: Axis) -> Range<usize> {
    let (mut places, list) = (digits.places_of(axis), digits.as_slice());
    // Centering only inverts the highest digit if that is binary.
    let is_mirrored = digits.along(axis).as_slice() == wanted.reversed(axis).along(axis).as_slice()
        && (!wanted.is_centered || list[places.start].radix == 2);
    while is_mirrored && places.len() > 1 && list[places.start].radix == list[places.end - 1].radix
    {
        places = places.start + 1..places.end - 1;
    }
    places
}

/// For each value of the middle digits in the output, the value that they have in the input.
fn middle_sources(digits: &Digits, wanted: &Digits, axis: Axis) -> (Digits, Vec<usize>) {
    let places = middle(digits, wanted, axis);
    let own = Digits::natural(digits.radices(places.clone()));
    let (given, wanted) = match places == digits.places_of(axis) {
        true => (digits.along(axis), wanted.along(axis)),
        false => (own.reversed(Axis::Columns), own),
    };
    (own, given.positions_of(&wanted))
}

impl MixedOrder {
    /// `wanted` has the radices of `digits`. Each of its axes is natural, centered or reversed.
    pub fn new(prices: Prices, digits: &Digits, wanted: &Digits) -> Self {
        let moves =
            |&axis: &Axis| axis != Axis::Channels && digits.along(axis) != wanted.along(axis);
        let moved: Vec<Axis> = digits.axes().filter(moves).collect();
        let is_small =
            |&axis: &Axis| digits.points(middle(digits, wanted, axis)) <= MAX_CYCLED_POINTS;
        let (writing, reading) = match moved.iter().all(is_small) {
            true => {
                let port = PortPlan::in_one_frame(prices, digits, wanted, &moved);
                (port.clone(), port)
            }
            false => (PortPlan::in_page(digits, 0), PortPlan::in_page(wanted, 1)),
        };
        let ends_with_first = |axis: Axis| {
            let along = digits.along(axis);
            let last = along
                .as_slice()
                .iter()
                .map(|digit| (digit.radix as usize - 1) * digit.weight as usize);
            last.sum::<usize>() % along.size() == wanted.first_index(axis)
        };
        Self {
            writing,
            reading,
            starts_with_last: digits.axes().all(ends_with_first),
        }
    }

    pub fn pages(&self) -> usize {
        1 << self.writing.page_bits
    }

    /// Ticks from a position to its address.
    pub fn latency(&self) -> u32 {
        let both = [&self.writing, &self.reading];
        both.map(|port| port.lining_latency() + port.numbering.latency())
            .into_iter()
            .fold(0, u32::max)
    }

    pub fn cost(&self, family: &Family) -> Cost {
        let of_port = |port: &PortPlan| {
            let waiting = port.sources.len() as u32 * (port.lining_latency() - 1)
                + port.plain_bits * port.numbering.latency();
            port.cycles.iter().map(|cycles| cycles.cost).sum::<Cost>()
                + port.numbering.cost(family)
                + family.registers(waiting)
        };
        of_port(&self.writing) + of_port(&self.reading)
    }
}

impl PortPlan {
    /// Each sample lies at its natural position, in the page that is `behind` the one being written.
    fn in_page(digits: &Digits, behind: i128) -> Self {
        Self {
            page_bits: 1,
            sources: (0..digits.beat_bits()).map(|bit| [bit; 2]).collect(),
            flips: [0, 1, 0, 1].map(|page| page ^ behind),
            cycles: Vec::new(),
            plain_bits: 1,
            numbering: NumberingPlan::of_indices(digits),
        }
    }

    fn in_one_frame(prices: Prices, digits: &Digits, wanted: &Digits, moved: &[Axis]) -> Self {
        // Each digit that needs no table, its partner in odd frames, and when centering inverts it.
        let (mut simple, mut cycles) = (Vec::new(), Vec::new());
        for axis in digits.axes() {
            let places = digits.places_of(axis);
            if !moved.contains(&axis) {
                simple.extend(places.map(|place| (place, place, [0; 4])));
                continue;
            }
            let (middle, (own, sources)) = (
                middle(digits, wanted, axis),
                middle_sources(digits, wanted, axis),
            );
            let is_cycled = !sources.is_sorted();
            cycles.extend(
                is_cycled.then(|| {
                    CyclesPlan::new(prices, digits.bits_below(middle.start), &own, &sources)
                }),
            );
            for place in places
                .clone()
                .filter(|place| !(is_cycled && middle.contains(place)))
            {
                let partner = if middle.contains(&place) {
                    place
                } else {
                    places.start + places.end - 1 - place
                };
                let flips = match wanted.is_centered && partner != place {
                    true if place == places.start => [0, 1, 1, 0],
                    true if partner == places.start => [0, 0, 1, 1],
                    _ => [0; 4],
                };
                simple.push((place, partner, flips));
            }
        }
        let radix = |place: usize| digits.as_slice()[place].radix;
        simple.sort_by_key(|digit| !radix(digit.0).is_power_of_two());
        let (mut sources, mut flips, mut plain_bits, mut numbered) =
            (Vec::new(), [0; 4], 0, Vec::new());
        for (place, partner, own_flips) in simple {
            flips = [0, 1, 2, 3].map(|frame| flips[frame] | own_flips[frame] << sources.len());
            let bits = Shape::counting_to(radix(place) as usize - 1).bits;
            sources.extend(
                (0..bits).map(|bit| [place, partner].map(|at| digits.bits_below(at) + bit)),
            );
            match radix(place).is_power_of_two() {
                true => plain_bits += bits,
                false => numbered.push(radix(place)),
            }
        }
        numbered.extend(cycles.iter().map(|cycles| cycles.slots as u32));
        Self {
            page_bits: 0,
            sources,
            flips,
            cycles,
            plain_bits,
            numbering: NumberingPlan::of_indices(&Digits::natural(numbered)),
        }
    }

    /// Ticks from a position until its bits and slots are lined up.
    pub fn lining_latency(&self) -> u32 {
        self.cycles
            .iter()
            .map(|cycles| cycles.latency)
            .fold(1, u32::max)
    }
}
