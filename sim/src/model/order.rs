//! The steps that decide which bin leaves when.

use pipefft_hdl::steps::{Reorder, Shuffle};
use pipefft_hdl::stream::{Digits, Stream};

use super::flow::{BySize, Operation};

pub fn shuffle(plan: &Shuffle, digits: &Digits) -> Operation {
    let lanes = digits.lanes();
    let source = |position: usize| {
        let (beat, lane) = (position / lanes, position % lanes);
        let crossing = plan.crossing.filter(|at| beat >> at.beat_bit & 1 == 1);
        beat * lanes + (plan.sources[lane] ^ crossing.map_or(0, |at| 1 << at.lane_bit))
    };
    let sources: Vec<usize> = (0..digits.size()).map(source).collect();
    Box::new(move |flow| flow.gather(sources.iter().copied()))
}

pub fn reorder(plan: &Reorder, input: &Stream, output: Digits) -> Operation {
    let (plan, lanes, adds_prefix) = (plan.clone(), input.lanes(), input.tags.prefix.bits > 0);
    let (digits, mut tables) = (input.digits, BySize::default());
    Box::new(move |flow| {
        let (halvings, size) = (flow.halvings, flow.samples.len());
        let bits = plan.reversed_bits.saturating_sub(halvings.into());
        let source = |position: usize| {
            let lane = position % lanes;
            let beat = (position / lanes) ^ (plan.flips[lane] >> halvings) as usize;
            let reversed = beat.reverse_bits().checked_shr(usize::BITS - bits);
            (beat >> bits << bits | reversed.unwrap_or(0)) * lanes + lane
        };
        let sources = tables.get(halvings, || match plan.mixed {
            Some(_) => digits.positions_of(&output),
            None => (0..size).map(source).collect(),
        });
        flow.repeated = if adds_prefix {
            flow.request.prefix * digits.channels()
        } else {
            0
        };
        flow.gather(
            sources[size - flow.repeated..]
                .iter()
                .chain(sources)
                .copied(),
        );
    })
}

pub fn crop(skipped: usize, output: &Stream) -> Operation {
    let (kept, is_complex) = (output.digits.beats(), output.format.is_complex);
    Box::new(move |flow| {
        flow.gather(skipped..skipped + kept);
        if !is_complex {
            flow.samples.iter_mut().for_each(|sample| sample.im = 0);
        }
    })
}
