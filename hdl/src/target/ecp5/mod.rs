//! Lattice's ECP5.

mod adder;
mod dp16kd;
mod routed;
pub mod toolchain;

use pipefft_rtl::Label;

use super::family::{
    BlockRam, Fabric, Family, HardMultiplier, LutRam, SharedPins, Storage, Weights,
};
use super::inferred;
use crate::config::Target;

pub static FAMILY: Family = Family {
    target: Target::Ecp5,
    fabric: Fabric {
        counts_cells: false,
        adder_luts: |_, bits| chain_luts(bits),
        adder: |kind| Some(adder::cell(kind)),
        adders_have_room: true,
        needs_distinct_operands: false,
        repeater: Some(include_str!("repeater.v")),
        has_slow_wires: true,
        lut_ram: Some(LUT_RAM),
        small_ram,
        table: inferred::table_in_logic,
        table_luts: 1,
    },
    multiplier: HardMultiplier {
        operand_bits: [18, 18],
        latency: |_| 3,
        cell: |_| Label::cell("dsp", &[], include_str!("dsp.v")),
        shared_pins: Some(SharedPins {
            multipliers: 4,
            enables: 4,
            ties: include_str!("ties.v"),
        }),
        is_remote: true,
    },
    block_ram: BlockRam {
        count: block_rams,
        latency: dp16kd::CELL.latency,
        registers_after: 1,
        spread_out_from: Some(3),
        drops_constant_bits: false,
        suits_plain_twiddles: false,
        ram: |depth, width| dp16kd::CELL.ram(depth, width),
        table: |words, width| dp16kd::CELL.rom(words, width),
    },
    single_port_ram: None,
    weights: WEIGHTS,
    simulation_models: Some(include_str!("models.v")),
    toolchain: Some(&toolchain::TOOLCHAIN),
};

/// A device has about 400 LUTs for each block RAM, and 500 to 900 for each multiplier. These prices
/// are lower, since the rest of a design needs logic more than it needs either. More
/// than half of the flip-flops stand behind a LUT that is used anyway.
pub(super) const WEIGHTS: Weights = Weights {
    ff: 0.4,
    dsp: 200.0,
    ram: 220.0,
    ram_goal: None,
};

/// It has a LUT for each bit of its width, and two more for its write port.
pub(super) const LUT_RAM: LutRam = LutRam {
    depth: 16,
    width: 4,
    luts: 6,
};

fn small_ram(storage: Storage, depth: usize, width: u32) -> Label {
    match storage == Storage::Lut && depth > 2 * LUT_RAM.depth as usize && depth.is_power_of_two() {
        true => Label::cell(
            "deep_lut_ram",
            &[
                ("ADDRESS_BITS", depth.ilog2().into()),
                ("WIDTH", width.into()),
            ],
            include_str!("deep_lut_ram.v"),
        ),
        false => inferred::ram(storage, depth, width, true),
    }
}

/// The LUTs of a carry chain come in pairs, and nextpnr adds a pair at each end.
pub(super) fn chain_luts(bits: u32) -> u32 {
    bits.next_multiple_of(2) + 4
}

pub(super) fn block_rams(depth: usize, width: u32) -> u64 {
    dp16kd::CELL.count(depth, width)
}
