//! Where delay lines, frame buffers and tables are kept.

use serde::Serialize;

use super::Cost;
use super::cost::Prices;
use crate::cells::{Ram, Storage, block_rams};
use crate::config::Target;

/// Beyond these depths, the multiplexers of small memories would limit the clock.
const MAX_REGISTER_DEPTH: usize = 16;
const MAX_LUT_DEPTH: usize = 32;
const MAX_SPILL_DEPTH: usize = 64;
const MAX_LUT_TABLE_DEPTH: usize = 64;
const MAX_SPILL_BITS: u32 = 6;

/// What a memory must hold, and how many clocks it has for each word.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub prices: Prices,
    pub depth: usize,
    pub width: u32,
    pub pace: u32,
}

/// One lane's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct MemoryPlan {
    pub storage: Storage,
    pub depth: usize,
    pub width: u32,
    /// The highest bits of each word, kept in logic where they alone would take a block RAM.
    pub spilled_bits: u32,
    /// With clocks to spare, a word is stored in this many pieces, to fill a deep and narrow RAM.
    pub slices: u32,
    /// Registers in front of both ports, for cells that lie far apart.
    pub registers_before: u32,
    pub registers_after: u32,
    /// Beats from a read address to its word. A delay line of registers has none.
    pub latency: u32,
}

impl MemoryPlan {
    /// What holds a memory that is too small for block RAM.
    pub fn small_storage(target: Target) -> Storage {
        if target == Target::Ice40 {
            Storage::Registers
        } else {
            Storage::Lut
        }
    }

    /// The width of the RAM that holds all but the spilled bits.
    pub fn slice_bits(&self) -> u32 {
        (self.width - self.spilled_bits).div_ceil(self.slices)
    }

    fn new(demand: Demand, storage: Storage, spilled_bits: u32, slices: u32) -> (Self, Cost) {
        let Demand {
            prices: Prices { target, .. },
            depth,
            width,
            pace,
        } = demand;
        let (registers_before, registers_after, latency) = Default::default();
        let mut plan = Self {
            storage,
            depth,
            width,
            spilled_bits,
            slices,
            registers_before,
            registers_after,
            latency,
        };
        let reading = Ram::latency(target, storage);
        let mut cost = cells(target, storage, depth * slices as usize, plan.slice_bits());
        if slices > 1 {
            // The last piece is gathered this many clocks into the beat.
            plan.latency = (slices + reading + 1).div_ceil(pace) - 1;
            cost += Cost::luts(plan.slice_bits() * slices / 2)
                + Cost::registers(target, 2 * width - plan.slice_bits() + slices + 4);
        } else {
            plan.registers_before = u32::from(cost.ram > 2 && target != Target::Ice40);
            plan.registers_after = u32::from(storage != Storage::Block || target != Target::Ice40);
            plan.latency = plan.registers_before + reading + plan.registers_after;
            cost += Cost::registers(
                target,
                (plan.registers_before + plan.registers_after) * width,
            );
        }
        if spilled_bits > 0 {
            cost += cells(target, Self::small_storage(target), depth, spilled_bits)
                + Cost::registers(target, reading * spilled_bits);
        }
        (
            plan,
            Cost {
                memory_bits: depth as u64 * u64::from(width),
                ..cost
            },
        )
    }

    fn ways(demand: Demand) -> impl Iterator<Item = (Self, Cost)> {
        let Demand {
            prices: Prices { target, .. },
            depth,
            width,
            pace,
        } = demand;
        let saves_a_ram =
            |bits: &u32| block_rams(target, depth, width - bits) < block_rams(target, depth, width);
        let spill = (1..=MAX_SPILL_BITS.min(width - 1)).find(saves_a_ram);
        let ways = [
            (Storage::Registers, 0, 1, depth <= MAX_REGISTER_DEPTH),
            (
                Storage::Lut,
                0,
                1,
                depth <= MAX_LUT_DEPTH && target != Target::Ice40,
            ),
            (Storage::Block, 0, 1, depth > 4),
            (
                Storage::Block,
                spill.unwrap_or(0),
                1,
                spill.is_some() && (8..=MAX_SPILL_DEPTH).contains(&depth),
            ),
            (Storage::Block, 0, 2, depth > 4 && pace >= 2),
            (Storage::Block, 0, 4, depth > 4 && pace >= 4),
        ];
        ways.into_iter()
            .filter(|way| way.3)
            .map(move |way| Self::new(demand, way.0, way.1, way.2))
    }

    /// A memory that is read in any order.
    pub(super) fn addressed(demand: Demand) -> (Self, Cost) {
        demand.prices.lightest(Self::ways(demand))
    }

    /// A memory whose words are read without a clock, into a register that is counted here.
    pub(super) fn fifo(demand: Demand) -> (Self, Cost) {
        let (plan, cost) = Self::new(demand, Self::small_storage(demand.prices.target), 0, 1);
        (
            plan,
            Cost {
                memory_bits: 0,
                ..cost
            },
        )
    }

    /// The memory behind an adder whose results return to it `depth` beats later. As registers it
    /// is a plain row, of which the adder's own is the first.
    pub(super) fn delay_line(demand: Demand) -> (Self, Cost) {
        let Demand {
            prices: Prices { target, .. },
            depth,
            width,
            ..
        } = demand;
        let pointer = Cost::counter(depth.ilog2());
        let is_in_time = |plan: &Self| plan.latency as usize + 2 <= depth;
        let addressed = Self::ways(demand)
            .filter(|(plan, _)| plan.storage != Storage::Registers && is_in_time(plan))
            .map(|(plan, cost)| (plan, cost + pointer));
        let row = (depth <= MAX_REGISTER_DEPTH).then(|| {
            let (plan, Cost { memory_bits, .. }) = Self::new(demand, Storage::Registers, 0, 1);
            let length = depth as u32 - 1;
            let cost = Cost::registers(target, length * width) + Cost::registered_luts(length);
            (
                Self {
                    registers_after: 0,
                    latency: 0,
                    ..plan
                },
                Cost {
                    memory_bits,
                    ..cost
                },
            )
        });
        demand.prices.lightest(row.into_iter().chain(addressed))
    }
}

fn cells(target: Target, storage: Storage, depth: usize, width: u32) -> Cost {
    let words = depth as u32;
    match storage {
        Storage::Registers => {
            Cost::registers(target, words * width) + Cost::luts((words - 1) * width * 2 / 3 + words)
        }
        // A cell of 16 x 4 bits takes six LUTs.
        Storage::Lut => {
            let rows = words.div_ceil(16);
            Cost::luts(6 * rows * width.div_ceil(4) + (rows - 1) * width)
        }
        Storage::Block => Cost {
            ram: block_rams(target, depth, width),
            ..Cost::default()
        },
    }
}

pub(super) fn table_in_logic(target: Target, depth: usize, width: u32) -> Cost {
    let rows = depth.div_ceil(16) as u32;
    match (depth, target) {
        (1, _) => Cost::default(),
        // So few words leave many columns alike, and synthesis builds those once.
        (..=16, _) => Cost::registered_luts(width.min(depth as u32 + width / 3)),
        (_, Target::Ice40) => Cost::luts((2 * rows - 2) * width) + Cost::registered_luts(width),
        _ => Cost::luts((rows - 1) * width) + Cost::registered_luts(width),
    }
}

/// Where a table of `depth` words is cheapest.
pub(super) fn table(prices: Prices, depth: usize, width: u32) -> (Storage, Cost) {
    let target = prices.target;
    let in_logic = (depth <= MAX_LUT_TABLE_DEPTH)
        .then(|| (Storage::Lut, table_in_logic(target, depth, width)));
    let in_blocks = Cost {
        ram: block_rams(target, depth, width),
        ..Cost::default()
    };
    prices.lightest(
        in_logic
            .into_iter()
            .chain((depth > 16).then_some((Storage::Block, in_blocks))),
    )
}
