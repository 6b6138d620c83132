use std::f64::consts::TAU;

use pipefft_hdl::config::{OutputOrder, Window};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::frame::Request;

fn config(size: usize, change: impl FnOnce(&mut Config)) -> Config {
    let mut config = Config::default();
    (config.size, config.min_size, config.shift) = (size, size, size.ilog2());
    config.hop = size;
    change(&mut config);
    config
}

fn noise(length: usize, seed: u64) -> Frame {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut part = || rng.random_range(-16384..16384);
    Frame {
        request: Request::default(),
        samples: (0..length).map(|_| Complex::new(part(), part())).collect(),
    }
}

fn constant(length: usize, re: i64, im: i64) -> Frame {
    Frame {
        request: Request::default(),
        samples: vec![Complex::new(re, im); length],
    }
}

fn transform(config: &Config, frame: &Frame) -> ExactSpectrum {
    let mut out = ExactSpectrum::default();
    assert!(Golden::new(config).transform(frame, None, &mut out));
    out
}

/// Bin `k` by the definition, with `sign` in the exponent and each sample passed through `weigh`.
fn defining_sum(
    frame: &Frame,
    k: u32,
    sign: f64,
    weigh: impl Fn(usize, Complex<f64>) -> Complex<f64>,
) -> Complex<f64> {
    let length = frame.samples.len();
    let terms = frame.samples.iter().enumerate().map(|(n, x)| {
        let turns = (n * k as usize % length) as f64 / length as f64;
        weigh(n, Complex::new(x.re as f64, x.im as f64)) * Complex::cis(sign * TAU * turns)
    });
    terms.sum()
}

fn assert_bins(spectrum: &ExactSpectrum, expected: impl Fn(u32) -> Complex<f64>) {
    for bin in &spectrum.bins {
        let wanted = expected(bin.index);
        assert!((bin.value - wanted).norm() < 1e-8, "{bin:?}, not {wanted}");
    }
}

fn indices(spectrum: &ExactSpectrum) -> Vec<u32> {
    spectrum.bins.iter().map(|bin| bin.index).collect()
}

#[test]
fn every_direction_equals_the_defining_sum() {
    for size in (1..=9).map(|bits| 1 << bits) {
        for (direction, asks_for_inverse, sign) in [
            (Direction::Forward, true, -1.0),
            (Direction::Inverse, false, 1.0),
            (Direction::Runtime, false, -1.0),
            (Direction::Runtime, true, 1.0),
        ] {
            let mut frame = noise(size, 1);
            frame.request.inverse = asks_for_inverse;
            let out = transform(&config(size, |c| c.direction = direction), &frame);
            assert_eq!(indices(&out), (0..size as u32).collect::<Vec<_>>());
            assert_bins(&out, |k| {
                defining_sum(&frame, k, sign, |_, x| x) / size as f64
            });
        }
    }
}

#[test]
fn a_shorter_frame_has_a_smaller_shift_and_its_own_order_and_prefix() {
    let config = config(64, |c| {
        (c.min_size, c.max_cyclic_prefix) = (2, 16);
        c.output_order = OutputOrder::BitReversed;
    });
    let mut frame = noise(8, 2);
    frame.request.prefix = 3;
    let out = transform(&config, &frame);
    assert_eq!(out.shift, 3);
    assert_eq!(indices(&out), [5, 3, 7, 0, 4, 2, 6, 1, 5, 3, 7]);
    assert_bins(&out, |k| defining_sum(&frame, k, -1.0, |_, x| x) / 8.0);
}

#[test]
fn real_input_is_windowed_and_gives_half_the_bins_and_one_more() {
    let ramp = |n: usize| n as f64 / 16.0;
    let config = config(16, |c| {
        c.real_input = true;
        c.window = Some(Window::new("ramp", (0..16).map(ramp).collect(), 1));
    });
    let frame = noise(16, 3);
    let out = transform(&config, &frame);
    assert_eq!(indices(&out), (0..=8).collect::<Vec<_>>());
    assert_bins(&out, |k| {
        defining_sum(&frame, k, -1.0, |n, x| (x.re * ramp(n)).into()) / 16.0
    });
}

#[test]
fn values_outside_the_output_range_are_clamped_and_say_by_how_much() {
    let config = config(4, |c| c.shift = 0);
    let out = transform(&config, &constant(4, 10_000, -9_000));
    assert_eq!(out.bins[0].value, Complex::new(32767.0, -32768.0));
    assert_eq!(out.bins[0].unclamped, Complex::new(40_000.0, -36_000.0));
    assert_eq!(out.bins[0].excess, 40_000.0 - 32_767.0);
    assert_eq!(out.bins[1].excess, -32_767.0);
}

#[test]
fn block_floating_point_takes_the_smallest_safe_shift_or_the_chosen_one() {
    let config = config(4, |c| c.block_floating_point = true);
    for (part, shift) in [(0, 0), (8191, 0), (-8192, 0), (8192, 1), (-32768, 2)] {
        assert_eq!(transform(&config, &constant(4, 0, part)).shift, shift);
    }
    let mut out = ExactSpectrum::default();
    Golden::new(&config).transform(&constant(4, 8, 0), Some(1), &mut out);
    assert_eq!((out.shift, out.bins[0].value.re), (1, 16.0));
}

#[test]
fn an_average_is_the_mean_power_of_each_group_of_frames() {
    let mut golden = Golden::new(&config(4, |c| (c.power, c.average) = (true, 2)));
    let mut out = ExactSpectrum::default();
    for (first, second, mean) in [((3, 4), (0, 1), 13.0), ((2, 0), (0, -4), 10.0)] {
        assert!(!golden.transform(&constant(4, first.0, first.1), None, &mut out));
        assert!(golden.transform(&constant(4, second.0, second.1), None, &mut out));
        let powers: Vec<_> = out.bins.iter().map(|bin| bin.power).collect();
        assert_eq!(powers, [mean, 0.0, 0.0, 0.0]);
    }
}

#[test]
fn rows_and_channels_equal_the_defining_sum() {
    let config: Config = "size = 5\nrows = 3\nchannels = 2\nshift = 3\noutput_order = 'centered'"
        .parse()
        .unwrap();
    let frame = noise(30, 4);
    let out = transform(&config, &frame);
    assert_eq!(indices(&out)[..6], [13, 13, 14, 14, 10, 10]);
    for bin in &out.bins {
        let samples = frame.samples.iter().skip(bin.channel.into()).step_by(2);
        let term = |(x, n): (&Complex<i64>, u32)| {
            let turns =
                f64::from(n / 5 * (bin.index / 5)) / 3.0 + f64::from(n % 5 * (bin.index % 5)) / 5.0;
            Complex::new(x.re as f64, x.im as f64) * Complex::cis(-TAU * turns) / 8.0
        };
        assert!(
            (bin.value - samples.zip(0..).map(term).sum::<Complex<f64>>()).norm() < 1e-8,
            "{bin:?}"
        );
    }
}
