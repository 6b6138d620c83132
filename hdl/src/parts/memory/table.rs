//! Where tables are kept, and what that costs.

use pipefft_rtl::low_mask;

use crate::cost::{Cost, LUT_INPUTS};
use crate::target::{Family, Prices, Storage};

/// Beyond this depth, the multiplexers of a table in logic would limit the clock.
const MAX_LUT_TABLE_DEPTH: usize = 64;
/// The words of one LUT as a table.
const LUT_DEPTH: usize = 1 << LUT_INPUTS;

pub fn table_in_logic(family: &Family, depth: usize, width: u32) -> Cost {
    let further = depth.div_ceil(LUT_DEPTH) as u32 - 1;
    match depth {
        1 => Cost::default(),
        // So few words leave many of their bits alike, and synthesis builds those once.
        ..=LUT_DEPTH => Cost::registered_luts(width.min(depth as u32 + width / 3)),
        _ => Cost::luts(family.fabric.table_luts * further * width) + Cost::registered_luts(width),
    }
}

/// Where a table of `depth` words is cheapest.
pub fn cheapest_table(prices: Prices, depth: usize, width: u32) -> (Storage, Cost) {
    let depth = depth.next_power_of_two();
    let in_logic = (Storage::Lut, table_in_logic(prices.family, depth, width));
    let in_blocks = (
        Storage::Block,
        Cost::block_rams((prices.family.block_ram.count)(depth, width)),
    );
    let options = [
        (depth <= MAX_LUT_TABLE_DEPTH).then_some(in_logic),
        (depth > LUT_DEPTH).then_some(in_blocks),
    ];
    prices.cheapest(options.into_iter().flatten())
}

/// Of the `width` bits of these words, how many take room in a table.
pub fn stored_bits(family: &Family, words: &[i128], width: u32) -> u32 {
    let changing = words.iter().fold(0, |bits, word| bits | word ^ words[0]);
    match family.block_ram.drops_constant_bits {
        true => (changing & low_mask(width)).count_ones(),
        false => width,
    }
}
