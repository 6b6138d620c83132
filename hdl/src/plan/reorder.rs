//! The steps that put bins in the order asked for, with one frame of memory.
//!
//! With several lanes, reversing a position's bits exchanges lane bits with the highest time bits.
//! Each lane has a memory of its own, and a shuffle on either side sends the samples of any one beat,
//! going in or coming out, to different memories.

use std::sync::Arc;

use serde::Serialize;

use super::cost::Prices;
use super::memory::Demand;
use super::{Cost, Kind, MemoryPlan, Stream};
use crate::config::{Config, InputOrder, OutputOrder};

/// Lane `i` takes from lane `sources[i]`, or from `sources[i] ^ cross.1` on beats whose time bit
/// `cross.0` is set.
#[derive(Clone, Debug, Serialize)]
pub struct ShufflePlan {
    pub sources: Vec<usize>,
    pub cross: Option<(u32, usize)>,
}

/// Output beat `t` of lane `i` is the input beat `t ^ flips[i]`, with its lowest `reversed_bits`
/// reversed. Each frame is written where the one before has just been read.
#[derive(Clone, Debug, Serialize)]
pub struct ReorderPlan {
    pub reversed_bits: u32,
    pub flips: Vec<u32>,
    pub memory: MemoryPlan,
    /// Whether the first word read can be the one being written, which must then skip the memory.
    pub forwards: bool,
    /// Clocks from a position to its address.
    pub address_latency: u32,
}

impl ReorderPlan {
    /// Clocks from an output position to its data.
    pub fn read_latency(&self) -> u32 {
        self.address_latency + self.memory.latency + u32::from(self.forwards)
    }
}

/// None, if the transform leaves the bins as they are wanted and nothing needs a whole frame.
pub(super) fn steps(config: &Config, prices: Prices, stream: &Stream) -> Vec<(Kind, Cost)> {
    let (lanes, lane_bits, time_bits) = (stream.lanes, stream.lane_bits(), stream.time_bits);
    let arrives_reversed = config.input_order == InputOrder::Natural && !config.real_input;
    let reverses = arrives_reversed != (config.output_order == OutputOrder::BitReversed);
    let centers = config.output_order == OutputOrder::Centered;
    let mut steps = Vec::new();
    let shuffle = |sources: Vec<usize>, cross: Option<(u32, usize)>| {
        let cost = Cost::registered_luts(if cross.is_some() {
            stream.data_bits()
        } else {
            0
        });
        (
            Kind::Shuffle(Arc::new(ShufflePlan { sources, cross })),
            cost,
        )
    };

    let exchanged = if reverses {
        lane_bits.min(time_bits)
    } else {
        0
    };
    let crossing = |bit: u32| Some((time_bits - 1 - bit, 1 << bit));
    steps.extend((0..exchanged).map(|bit| shuffle((0..lanes).collect(), crossing(bit))));
    let moves_beats = if lanes == 1 {
        reverses && time_bits > 1
    } else {
        exchanged > 0
    };
    let needs_frame = config.block_floating_point || config.max_cyclic_prefix > 0;
    if moves_beats || centers && time_bits > 0 || needs_frame {
        let reversed_bits = if reverses { time_bits - exchanged } else { 0 };
        steps.push(memory(config, prices, stream, reversed_bits, exchanged));
    }
    // Lane bits that no time bit takes the place of are reversed among themselves.
    let lane_flip = if centers && time_bits == 0 {
        lanes / 2
    } else {
        0
    };
    let source = |lane: usize| {
        let (lane, kept) = (
            lane ^ lane_flip,
            if reverses { exchanged } else { lane_bits },
        );
        lane & ((1 << kept) - 1) | reversed(lane >> kept, lane_bits - kept) << kept
    };
    if (0..lanes).any(|lane| source(lane) != lane) {
        steps.push(shuffle((0..lanes).map(source).collect(), None));
    }
    for bit in 0..exchanged {
        let flip = usize::from(centers && bit == 0);
        steps.push(shuffle(
            (0..lanes).map(|lane| lane ^ flip).collect(),
            crossing(bit),
        ));
    }
    steps
}

fn memory(
    config: &Config,
    prices: Prices,
    stream: &Stream,
    reversed_bits: u32,
    exchanged: u32,
) -> (Kind, Cost) {
    let (target, time_bits) = (config.target, stream.time_bits);
    let centered = u32::from(config.output_order == OutputOrder::Centered) << (time_bits - 1);
    let flip =
        |lane: usize| (reversed(lane, exchanged) as u32) << (time_bits - exchanged) ^ centered;
    let flips: Vec<u32> = (0..stream.lanes).map(flip).collect();
    let (depth, width, pace) = (1 << time_bits, stream.word_bits(), config.clocks_per_sample);
    let (memory, cost) = MemoryPlan::addressed(Demand {
        prices,
        depth,
        width,
        pace,
    });
    let starts_with_last =
        flips.contains(&((1 << time_bits) - 1)) || centered != 0 && config.min_size == 2;
    let forwards = starts_with_last || config.max_cyclic_prefix > 0;
    let forwarding = Cost::registers(target, memory.width * memory.latency)
        + Cost::registered_luts(memory.width + time_bits);
    let lane = cost + forwarding * u32::from(forwards) + Cost::registered_luts(2 * time_bits);
    let control = Cost::counter(time_bits) + Cost::registered_luts(8);
    let address_latency = 1 + u32::from(config.max_cut() > 0);
    let plan = ReorderPlan {
        reversed_bits,
        flips,
        memory,
        forwards,
        address_latency,
    };
    (
        Kind::Reorder(Arc::new(plan)),
        lane * stream.lanes as u32 + control,
    )
}

/// The lowest `bits` bits of `value`, in reverse.
pub fn reversed(value: usize, bits: u32) -> usize {
    value
        .reverse_bits()
        .checked_shr(usize::BITS - bits)
        .unwrap_or(0)
}
