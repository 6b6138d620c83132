//! Where delay lines, frame buffers and tables are kept.

use serde::Serialize;

use super::Cost;
use super::cost::lightest;
use crate::cells::{Ram, Storage, block_rams};
use crate::config::Target;

/// Beyond these depths, the multiplexers of small memories would limit the clock.
const MAX_REGISTER_DEPTH: usize = 16;
const MAX_LUT_DEPTH: usize = 64;
const MAX_LUT_TABLE_DEPTH: usize = 128;

/// One lane's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct MemoryPlan {
    pub storage: Storage,
    pub depth: usize,
    pub width: u32,
    /// Registers in front of both ports, for cells that lie far apart.
    pub registers_before: u32,
    pub registers_after: u32,
    /// Clocks from a read address to its word. A delay line of registers has none.
    pub latency: u32,
}

impl MemoryPlan {
    fn new(target: Target, storage: Storage, depth: usize, width: u32) -> Self {
        let is_spread = storage == Storage::Block && block_rams(target, depth, width) > 2;
        let registers_before = u32::from(is_spread && target != Target::Ice40);
        let registers_after = u32::from(storage != Storage::Block || target != Target::Ice40);
        let latency = registers_before + Ram::latency(target, storage) + registers_after;
        Self {
            storage,
            depth,
            width,
            registers_before,
            registers_after,
            latency,
        }
    }

    fn cost(&self, target: Target) -> Cost {
        let (depth, width) = (self.depth as u32, self.width);
        let cells = match self.storage {
            Storage::Registers => {
                Cost::registers(target, depth * width) + Cost::luts((depth - 1) * width * 2 / 3)
            }
            // A cell of 16 x 4 bits takes six LUTs.
            Storage::Lut => {
                let rows = depth.div_ceil(16);
                Cost::luts(6 * rows * width.div_ceil(4) + rows / 2 * width)
            }
            Storage::Block => Cost {
                ram: block_rams(target, self.depth, width),
                ..Cost::default()
            },
        };
        let around = Cost::registers(
            target,
            (self.registers_before + self.registers_after) * width,
        );
        Cost {
            memory_bits: self.depth as u64 * u64::from(width),
            ..cells + around
        }
    }

    fn ways(target: Target, depth: usize, width: u32) -> impl Iterator<Item = (Self, Cost)> {
        let storages = [
            (Storage::Registers, depth <= MAX_REGISTER_DEPTH),
            (
                Storage::Lut,
                depth <= MAX_LUT_DEPTH && target != Target::Ice40,
            ),
            (Storage::Block, depth > 4),
        ];
        let plans = storages.into_iter().filter(|way| way.1);
        let plans = plans.map(move |way| Self::new(target, way.0, depth, width));
        plans.map(move |plan| (plan, plan.cost(target)))
    }

    /// A memory that is read in any order.
    pub(super) fn addressed(target: Target, depth: usize, width: u32) -> (Self, Cost) {
        lightest(target, Self::ways(target, depth, width))
    }

    /// A memory whose words are read without a clock, into a register that is counted here.
    pub(super) fn fifo(target: Target, depth: usize, width: u32) -> (Self, Cost) {
        let storage = if target == Target::Ice40 {
            Storage::Registers
        } else {
            Storage::Lut
        };
        let plan = Self::new(target, storage, depth, width);
        (
            plan,
            Cost {
                memory_bits: 0,
                ..plan.cost(target)
            },
        )
    }

    /// The memory behind an adder whose results return to it `depth` beats later. As registers it
    /// is a plain row, of which the adder's own is the first.
    pub(super) fn delay_line(target: Target, depth: usize, width: u32) -> (Self, Cost) {
        let pointer = Cost::counter(depth.ilog2());
        let is_in_time = |plan: &Self| plan.latency as usize + 2 <= depth;
        let addressed = Self::ways(target, depth, width)
            .filter(|(plan, _)| plan.storage != Storage::Registers && is_in_time(plan))
            .map(|(plan, cost)| (plan, cost + pointer));
        let row = (depth <= MAX_REGISTER_DEPTH).then(|| {
            let plan = Self {
                registers_after: 0,
                latency: 0,
                ..Self::new(target, Storage::Registers, depth, width)
            };
            let depth = depth as u32;
            let cost = Cost::registers(target, (depth - 1) * width) + Cost::registered_luts(depth);
            (
                plan,
                Cost {
                    memory_bits: u64::from(depth * width),
                    ..cost
                },
            )
        });
        lightest(target, row.into_iter().chain(addressed))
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
pub(super) fn table(target: Target, depth: usize, width: u32) -> (Storage, Cost) {
    let in_logic = (depth <= MAX_LUT_TABLE_DEPTH)
        .then(|| (Storage::Lut, table_in_logic(target, depth, width)));
    let in_blocks = Cost {
        ram: block_rams(target, depth, width),
        ..Cost::default()
    };
    lightest(
        target,
        in_logic
            .into_iter()
            .chain((depth > 16).then_some((Storage::Block, in_blocks))),
    )
}
