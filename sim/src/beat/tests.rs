use pipefft_hdl::config::{InputOrder, OutputOrder};

use super::*;

fn packing(size: usize, change: impl FnOnce(&mut Config)) -> Packing {
    let mut config = Config::default();
    (config.size, config.min_size, config.shift) = (size, size, size.ilog2());
    config.hop = size;
    change(&mut config);
    Packing::new(&config)
}

fn ramp(length: i64) -> Frame {
    Frame {
        request: Request::default(),
        samples: (0..length).map(|n| Complex::new(n, -n)).collect(),
    }
}

fn spectrum_of(packing: &Packing, length: usize, prefix: usize, shift: u32) -> Spectrum {
    let bin = |index: u32| Bin {
        index,
        channel: 0,
        saturated: index == 1,
        value: match packing.config.power {
            true => Value::Power(u128::from(index) << 20),
            false => Value::Complex(Complex::new(index.into(), -1)),
        },
    };
    let bins = bin_order(&packing.config, length, prefix).map(bin);
    Spectrum {
        shift,
        bins: bins.collect(),
    }
}

#[test]
fn orders_are_those_of_the_manual() {
    for (order, expected) in [
        (OutputOrder::Natural, [0, 1, 2, 3, 4, 5, 6, 7]),
        (OutputOrder::BitReversed, [0, 4, 2, 6, 1, 5, 3, 7]),
        (OutputOrder::Centered, [4, 5, 6, 7, 0, 1, 2, 3]),
    ] {
        let config = packing(8, |c| c.output_order = order).config;
        assert_eq!(bin_order(&config, 8, 0).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn input_lanes_are_padded_and_hold_the_earliest_sample_lowest() {
    let packing = packing(4, |c| {
        (c.lanes, c.input_width, c.input_order) = (2, 12, InputOrder::BitReversed);
    });
    let beats: Vec<_> = packing.input_beats(&ramp(4)).collect();
    assert_eq!(beats[0].parts, [0, 0, 2, 0xfffe]);
    assert_eq!((beats[0].last, beats[1].last), (false, true));
    let bytes: Vec<_> = packing.input.to_bytes(&beats[1].parts).collect();
    assert_eq!(bytes, [1, 0, 0xff, 0xff, 3, 0, 0xfd, 0xff]);
    assert_eq!(packing.input.bytes(), 8);
    assert_eq!(packing.input.to_parts(&bytes), beats[1].parts);
    assert_eq!(packing.frame(&beats), ramp(4));
}

#[test]
fn real_input_has_one_part() {
    let packing = packing(8, |c| c.real_input = true);
    let beats: Vec<_> = packing.input_beats(&ramp(8)).collect();
    assert_eq!(beats[3].parts, [3]);
    assert_eq!(packing.frame(&beats).samples[3], Complex::new(3, 0));
}

#[test]
fn the_first_beat_carries_the_request() {
    let packing = packing(64, |c| {
        (c.direction, c.min_size, c.max_cyclic_prefix) = (Direction::Runtime, 2, 16);
    });
    let mut frame = ramp(8);
    (frame.request.inverse, frame.request.prefix) = (true, 5);
    let beats: Vec<_> = packing.input_beats(&frame).collect();
    assert_eq!((beats[0].user, beats[1].user), (0x0005_0301, 0));
    assert_eq!(packing.frame(&beats), frame);
}

#[test]
fn output_user_holds_index_flag_and_shift_in_whole_bytes() {
    let packing = packing(512, |c| {
        (c.block_floating_point, c.output_width) = (true, 20)
    });
    let spectrum = spectrum_of(&packing, 512, 0, 7);
    let beats: Vec<_> = packing.output_beats(&spectrum).collect();
    assert_eq!((beats[1].user, beats[511].user), (0x0701_0001, 0x0700_01ff));
    assert_eq!(beats[1].parts, [1, 0xff_ffff]);
    assert_eq!(packing.spectrum(&beats), spectrum);
}

#[test]
fn spectra_survive_packing() {
    let round_trip = |packing: Packing, length, prefix, shift| {
        let mut spectrum = spectrum_of(&packing, length, prefix, shift);
        let beats: Vec<_> = packing.output_beats(&spectrum).collect();
        packing.share_flags(&mut spectrum);
        assert_eq!(packing.spectrum(&beats), spectrum, "{packing:?}");
    };
    use OutputOrder::*;
    for order in [Natural, BitReversed, Centered] {
        for (lanes, power) in [(1, true), (2, false), (4, true), (16, false)] {
            let change =
                |c: &mut Config| (c.output_order, c.lanes, c.power) = (order, lanes, power);
            round_trip(packing(16, change), 16, 0, 4);
        }
        for prefix in [0, 1, 8] {
            let change =
                |c: &mut Config| (c.output_order, c.min_size, c.max_cyclic_prefix) = (order, 2, 8);
            round_trip(packing(64, change), 8, prefix, 3);
        }
    }
    round_trip(packing(16, |c| c.real_input = true), 16, 0, 4);
}
