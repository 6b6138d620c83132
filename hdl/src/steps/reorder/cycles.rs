//! Any permutation of a few values, applied once more for each frame.
//!
//! The values of each of its cycles get neighbouring *slots*. Applying it f times then moves a value
//! f slots round its own cycle, so a table and one counter for each length of cycle are enough.

use std::sync::Arc;

use pipefft_rtl::*;

use crate::cost::Cost;
use crate::parts::Counter;
use crate::parts::memory::{Rom, cheapest_table};
use crate::stream::Digits;
use crate::target::{AdderOp, Family, Prices, Storage};

/// Behind the table, one tick chooses the counter, one adds it, and one wraps the sum.
const LATENCY: u32 = 3;

#[derive(Clone, Debug)]
pub struct CyclesPlan {
    /// The lowest of the position's wires that show the value.
    pub low: u32,
    pub slots: usize,
    lengths: Vec<usize>,
    /// For each state of those wires, from the lowest bits up: the first slot, the slots behind
    /// that in its cycle, and the number of the cycle's length.
    words: Arc<[i128]>,
    fields: [Shape; 3],
    storage: Storage,
    pub latency: u32,
    pub cost: Cost,
}

impl CyclesPlan {
    /// `next` is the permutation of the values of `digits`.
    pub fn new(prices: Prices, low: u32, digits: &Digits, next: &[usize]) -> Self {
        let mut cycles: Vec<Vec<usize>> = Vec::new();
        for first in 0..next.len() {
            if !cycles.iter().flatten().any(|&value| value == first) {
                let following = |&value: &usize| Some(next[value]).filter(|&next| next != first);
                cycles.push(std::iter::successors(Some(first), following).collect());
            }
        }
        cycles.sort_by_key(Vec::len);
        let classes: Vec<&[Vec<usize>]> = cycles.chunk_by(|a, b| a.len() == b.len()).collect();
        let lengths: Vec<usize> = classes.iter().map(|class| class[0].len()).collect();
        let fields = [next.len(), lengths[lengths.len() - 1], lengths.len()]
            .map(|count| Shape::counting_to(count - 1));
        let (mut words, mut slot) = (vec![0; 1 << digits.beat_bits()], 0);
        for (class, cycles) in classes.iter().enumerate() {
            for (room, &value) in cycles
                .iter()
                .flat_map(|cycle| (0..cycle.len()).rev().zip(cycle))
            {
                words[digits.on_wires(value) as usize] =
                    ((class << fields[1].bits | room) << fields[0].bits | slot) as i128;
                slot += 1;
            }
        }
        let (family, width) = (prices.family, fields.iter().map(|field| field.bits).sum());
        let (storage, table) = cheapest_table(prices, words.len(), width);
        let counter = |&length: &usize| {
            Cost::counter(Shape::counting_to(length - 1).bits) + Cost::luts(fields[1].bits)
        };
        let cost = table
            + lengths.iter().map(counter).sum()
            + family.registers(2 * width)
            + family.adder(AdderOp::Sum, fields[0].bits) * 3;
        Self {
            low,
            slots: next.len(),
            lengths,
            words: words.into(),
            fields,
            storage,
            latency: Rom::latency(family, storage) + LATENCY,
            cost,
        }
    }
}

bundle! {
    /// The cycles of one length, and how far the frames so far have turned them.
    struct Class {
        number: Const,
        length: Const,
        turns: Counter,
    }
}

/// Gives a position's slot so many ticks later. It changes for the positions that come after `closing`.
#[derive(LogicBlock)]
pub struct Cycles {
    pub position: In,
    pub closing: In<bool>,
    pub slot: Out,
    low: Const<u32>,
    room_at: Const<u32>,
    class_at: Const<u32>,
    table: Rom,
    closed: Delay<bool>,
    class: Vec<Class>,
    first_slot: Reg,
    room: Reg,
    turns: Reg,
    length: Reg,
    sum: Reg,
    excess: Reg,
    wrapped: Delay,
}

impl Cycles {
    /// `latency` is at least that of the plan.
    pub fn new(family: &Family, plan: &CyclesPlan, position: Shape, latency: u32) -> Self {
        let [slot, room, class] = plan.fields;
        let of_length = |(&length, number): (&usize, i128)| Class {
            number: Const::new(number),
            length: Const::new(length as i128),
            turns: Counter::new(length),
        };
        Self {
            position: In::new(position),
            closing: In::flag(),
            slot: Out::new(slot),
            low: Const::new(plan.low),
            room_at: Const::new(slot.bits),
            class_at: Const::new(slot.bits + room.bits),
            table: Rom::new(
                family,
                plan.storage,
                "cycles",
                unsigned(slot.bits + room.bits + class.bits),
                &plan.words,
            ),
            closed: Delay::flag(plan.latency - LATENCY).reset_to(false),
            class: plan.lengths.iter().zip(0..).map(of_length).collect(),
            first_slot: Reg::new(slot),
            room: Reg::new(room),
            turns: Reg::new(room),
            length: Reg::new(slot),
            sum: Reg::new(slot),
            excess: Reg::new(slot),
            wrapped: Delay::new(slot, 1 + latency - plan.latency),
        }
    }
}

impl Logic for Cycles {
    #[hdl_gen]
    fn update(&mut self) {
        self.table.address.next = self.position.val() >> self.low.val();
        self.closed.next = self.closing.val();
        self.first_slot.next = self.table.data.val();
        self.room.next = self.table.data.val() >> self.room_at.val();
        for i in 0_usize..self.class.len() {
            self.class[i].turns.advances.next = self.closed.val();
            if i == 0
                || (self.table.data.val() >> self.class_at.val()) == self.class[i].number.val()
            {
                self.turns.next = self.class[i].turns.value.val();
                self.length.next = self.class[i].length.val();
            }
        }
        self.sum.next = self.first_slot.val() + self.turns.val();
        self.excess.next = 0;
        if self.turns.val() > self.room.val() {
            self.excess.next = self.length.val();
        }
        self.wrapped.next = self.sum.val() - self.excess.val();
        self.slot.next = self.wrapped.val();
    }
}
