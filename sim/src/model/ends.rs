//! The steps at either end of a chain, which make frames of the input and write the result.

use pipefft_hdl::steps::{BinIndex, Framer, Request};
use pipefft_hdl::stream::{Digits, Stream};

use super::flow::{BySize, Operation, Sample};
use crate::frame::{Bin, Value};

pub fn request(&Request { max_prefix, .. }: &Request, digits: Digits) -> Operation {
    Box::new(move |flow| {
        let size = digits.halved(flow.halvings).size();
        flow.request.prefix = flow.request.prefix.min(max_prefix).min(size);
    })
}

pub fn skip(&Framer { skipped, .. }: &Framer, lanes: usize) -> Operation {
    Box::new(move |flow| drop(flow.samples.drain(..skipped * lanes)))
}

pub fn history(input: &Digits, output: &Digits) -> Operation {
    let (size, taps, padded) = (input.size(), output.taps(), output.size());
    let mut latest = vec![Sample::ZERO; size * taps];
    Box::new(move |flow| {
        if flow.request.is_kernel {
            return;
        }
        latest.drain(..flow.samples.len());
        latest.extend(&flow.samples);
        flow.samples.clear();
        flow.samples
            .extend((0..size).flat_map(|position| latest[position..].iter().step_by(size)));
        flow.samples.resize(padded, Sample::ZERO);
    })
}

pub fn bin_index(&BinIndex { shift, .. }: &BinIndex, input: &Stream) -> Operation {
    let (digits, has_samples, mut tables) =
        (input.digits, input.format.part.signed, BySize::default());
    let channels = digits.channels() as u32;
    Box::new(move |flow| {
        let indices = tables.get(flow.halvings, || digits.halved(flow.halvings).indices());
        let prefix = &indices[indices.len() - flow.repeated..];
        let mut bins = std::mem::take(&mut flow.spectrum.bins);
        bins.clear();
        let mut append = |indices: &[usize]| {
            let first = bins.len();
            bins.extend(indices.iter().zip(first..).map(|(&index, position)| Bin {
                index: index as u32 / channels,
                channel: (index as u32 % channels) as u8,
                saturated: flow.is_saturated(position),
                value: match (has_samples, flow.is_in_decibels) {
                    (true, _) => Value::Complex(flow.samples[position]),
                    (false, false) => Value::Power(flow.powers[position] as u128),
                    (false, true) => Value::Decibels(flow.powers[position] as u16),
                },
            }));
        };
        // A frame that only went into an average has left nothing.
        if has_samples || !flow.powers.is_empty() {
            append(prefix);
            append(indices);
        }
        flow.spectrum.bins = bins;
        flow.spectrum.shift = shift.saturating_add_signed(flow.more_shift);
    })
}
