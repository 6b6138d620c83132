//! Verilog with no vendor cell. It must suit every tool, and is planned as if for an ECP5.

use pipefft_rtl::Label;

use super::family::{AdderOp, BlockRam, Fabric, Family, HardMultiplier, Storage};
use super::{ecp5, inferred};
use crate::config::Target;

pub static FAMILY: Family = Family {
    target: Target::Generic,
    fabric: Fabric {
        counts_cells: false,
        // Synthesis spends a second LUT on each bit of anything but a plain sum or difference.
        adder_luts: |op, bits| match op {
            AdderOp::Sum | AdderOp::Difference => ecp5::chain_luts(bits),
            _ => ecp5::chain_luts(bits) + bits,
        },
        adder: |_| None,
        adders_have_room: false,
        // The core may go to an iCE40.
        needs_distinct_operands: true,
        repeater: None,
        has_slow_wires: false,
        lut_ram: Some(ecp5::LUT_RAM),
        // A style that a family lacks is an error, so the memories ask for none.
        small_ram: |storage, depth, width| inferred::ram(storage, depth, width, false),
        table: inferred::table_in_logic,
        table_luts: 1,
    },
    multiplier: HardMultiplier {
        operand_bits: [18, 18],
        latency: |_| 2,
        cell: |_| Label::cell("dsp", &[], include_str!("dsp.v")),
        shared_pins: None,
        is_remote: false,
    },
    block_ram: BlockRam {
        count: ecp5::block_rams,
        latency: 1,
        registers_after: 1,
        spread_out_from: Some(3),
        drops_constant_bits: false,
        suits_plain_twiddles: false,
        ram: |depth, width| inferred::ram(Storage::Block, depth, width, false),
        table: |words, width| inferred::table_in_blocks(words, width, false),
    },
    single_port_ram: None,
    weights: ecp5::WEIGHTS,
    simulation_models: None,
    toolchain: None,
};
