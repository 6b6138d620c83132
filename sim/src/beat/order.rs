//! Which sample or bin each position of a frame carries.

use pipefft_hdl::config::{BinOrder, Config, InputOrder};

use crate::frame::Frame;

fn reverse_bits(position: usize, length: usize) -> usize {
    position.reverse_bits() >> (usize::BITS - length.ilog2())
}

/// The length of the frame that a block of so many samples gives.
pub fn frame_length(config: &Config, block: usize) -> usize {
    if block == config.hop {
        config.size
    } else {
        block
    }
}

/// The shift of a frame of `length` samples, in a core without block floating point.
pub fn frame_shift(config: &Config, length: usize) -> u32 {
    config.shift.saturating_sub((config.size / length).ilog2())
}

/// The index of the sample that goes in at `position` of a frame of `length` samples.
pub fn sample_index(config: &Config, length: usize, position: usize) -> usize {
    match config.input_order {
        InputOrder::Natural => position,
        InputOrder::BitReversed => reverse_bits(position, length),
    }
}

/// The index of the bin that comes out at `position`, not counting a prefix. Every order is its
/// own inverse, so this also gives the position of an index.
pub(super) fn bin_index(config: &Config, length: usize, position: usize) -> usize {
    match config.bin_order() {
        BinOrder::Natural => position,
        BinOrder::BitReversed => reverse_bits(position, length),
        BinOrder::Centered => position ^ (length / 2),
    }
}

/// The index of each bin that a frame of `length` samples gives, in order, prefix first.
pub fn bin_order(config: &Config, length: usize, prefix: usize) -> impl Iterator<Item = u32> {
    let bins = if config.real_input {
        length / 2 + 1
    } else {
        length
    };
    let prefix = prefix.min(config.max_cyclic_prefix).min(bins);
    (bins - prefix..bins)
        .chain(0..bins)
        .map(move |position| bin_index(config, length, position) as u32)
}

/// The same for the frame that a block gives.
pub fn bins_of(config: &Config, block: &Frame) -> impl Iterator<Item = u32> {
    bin_order(
        config,
        frame_length(config, block.samples.len()),
        block.request.prefix,
    )
}
