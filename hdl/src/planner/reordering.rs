//! The piece of chain that puts a frame in another order, with one frame of memory.
//!
//! With several lanes, reversing a position's bits exchanges the lane's bits with the beat's highest.
//! Each lane has a memory of its own, and a shuffle on either side sends the samples of any one beat,
//! going in or coming out, to different memories.

use super::chain::Chain;
use crate::pipeline::Stage;
use crate::steps::shuffle::Crossing;
use crate::steps::{Reorder, Shuffle};
use crate::stream::{Axis, Digits};

/// The `wanted` digits have the stream's radices, and are natural, centered or reversed. With
/// `must_store`, a whole frame waits in memory even if it is in order already.
pub fn lay(chain: &mut Chain, wanted: Digits, must_store: bool) {
    let (digits, stage) = (chain.end.stream.digits, chain.stage);
    if digits == wanted && !must_store {
        return;
    }
    if !digits.is_binary() {
        return chain.add_one_of(|end| Reorder::mixed_options(end, wanted));
    }
    let (lanes, beat_bits) = (digits.lanes(), digits.beat_bits());
    let reverses = digits.is_reversed(Axis::Columns) != wanted.is_reversed(Axis::Columns);
    let exchanged = if reverses {
        lanes.ilog2().min(beat_bits)
    } else {
        0
    };
    let shuffle = |chain: &mut Chain, flip: usize, lane_bit: u32| {
        let crossing = Crossing {
            beat_bit: beat_bits - 1 - lane_bit,
            lane_bit,
        };
        let sources = (0..lanes).map(|lane| lane ^ flip).collect();
        chain.add(|end| Shuffle::plan(end, sources, Some(crossing)));
    };

    chain.stage = Stage::Named("before_reorder");
    (0..exchanged).for_each(|bit| shuffle(chain, 0, bit));
    chain.stage = stage;
    if (reverses || wanted.is_centered) && beat_bits > 0 || must_store {
        let middle = u32::from(wanted.is_centered) << (beat_bits - 1);
        let highest = digits
            .reversed_values(0..exchanged as usize)
            .into_iter()
            .cycle();
        let flips = highest.map(|bits| (bits as u32) << (beat_bits - exchanged) ^ middle);
        let reversed_bits = if reverses { beat_bits - exchanged } else { 0 };
        chain.add_one_of(|end| Reorder::options(end, reversed_bits, flips.take(lanes).collect()));
    }

    // The lane's bits that no bit of the beat takes the place of are reversed among themselves.
    chain.stage = Stage::Named("after_reorder");
    let lane_digits = usize::from(digits.lane_digits);
    let kept = if reverses {
        exchanged as usize
    } else {
        lane_digits
    };
    let (upper, lower) = (
        digits.reversed_values(kept..lane_digits),
        digits.points(0..kept),
    );
    let middle = if wanted.is_centered && beat_bits == 0 {
        lanes / 2
    } else {
        0
    };
    let source = |lane: usize| (lane ^ middle) % lower + upper[(lane ^ middle) / lower] * lower;
    if (0..lanes).any(|lane| source(lane) != lane) {
        chain.add(|end| Shuffle::plan(end, (0..lanes).map(source).collect(), None));
    }
    for bit in 0..exchanged {
        shuffle(chain, usize::from(wanted.is_centered && bit == 0), bit);
    }
    chain.stage = stage;
    chain.end.stream.digits = wanted;
}
