//! Real input, windows, power and averaging.

use pipefft_hdl::config::Rounding;
use pipefft_sim::frame::{Spectrum, Value};

use crate::agreement::assert_sound;
use crate::support::configs::TARGETS;
use crate::support::cores::{Case, exercise};
use crate::support::frames::{HARD_KINDS, frame_of, tone};
use crate::support::judge::complex;

const WINDOWS: [&str; 4] = ["hann", "hamming", "blackman-harris", "flat-top"];

fn powers(spectrum: &Spectrum) -> Vec<u128> {
    let power = |value| match value {
        Value::Power(power) => power,
        Value::Complex(c) => (i128::from(c.re).pow(2) + i128::from(c.im).pow(2)) as u128,
    };
    spectrum.bins.iter().map(|bin| power(bin.value)).collect()
}

#[test]
fn real_input_and_each_window_work_from_8_to_4096_points() {
    for bits in 3..=12_usize {
        let (target, window) = (TARGETS[bits % 3], WINDOWS[bits % 4]);
        let (real, window) = ("real_input=true", format!("window={window}"));
        for keys in [real, &window, &format!("{real} {window}")] {
            let keys = format!("size={} target={target} {keys}", 1 << bits);
            assert_sound(&keys, (2048 >> bits).clamp(2, HARD_KINDS), bits as u64);
        }
    }
}

#[test]
fn a_real_cosine_gives_half_its_amplitude_and_the_edge_bins_all_of_it() {
    let case = Case::new("size=64 real_input=true");
    for (bin, level) in [
        (0, 20000.0),
        (1, 10000.0),
        (16, 10000.0),
        (31, 10000.0),
        (32, 20000.0),
    ] {
        let spectrum = &case.model(&[tone(64, bin as f64, 0.0, 20000.0)])[0];
        assert_eq!(spectrum.bins.len(), 33);
        for given in &spectrum.bins {
            let expected = if given.index == bin { level } else { 0.0 };
            assert!(
                (complex(given) - expected).norm() <= 1.5,
                "{bin}: {given:?}"
            );
        }
    }
}

/// A window's cosine terms appear as they are in the spectrum of a constant.
#[test]
fn each_named_window_has_its_published_terms() {
    let terms: [&[f64]; 4] = [
        &[0.5, 0.5],
        &[0.54, 0.46],
        &[0.35875, 0.48829, 0.14128, 0.01168],
        &[
            0.215_578_95,
            0.416_631_58,
            0.277_263_158,
            0.083_578_947,
            0.006_947_368,
        ],
    ];
    for (window, terms) in WINDOWS.into_iter().zip(terms) {
        let case = Case::new(&format!("size=64 window={window}"));
        let spectrum = &case.model(&[frame_of(64, |_| (30000, 0))])[0];
        for (k, bin) in spectrum.bins.iter().take(33).enumerate() {
            let share = if k == 0 {
                1.0
            } else {
                0.5 * (-1f64).powi(k as i32)
            };
            let expected = 30000.0 * share * terms.get(k).unwrap_or(&0.0);
            assert!((complex(bin) - expected).norm() <= 1.5, "{window}: {bin:?}");
        }
    }
}

#[test]
fn a_window_from_a_file_may_have_any_symmetry_and_sign() {
    type Shape = fn(f64) -> f64;
    let shapes: [Shape; 5] = [
        |n| n / 15.5 - 1.0,
        |n| 1.0 - (n - 16.0).abs() / 17.0,
        |n| 1.0 - (n - 15.5).abs() / 16.0,
        |n| if n % 2.0 == 0.0 { 1.0001 } else { -1.0001 },
        |n| if n == 7.0 { 0.001 } else { 0.0 },
    ];
    for (seed, shape) in shapes.into_iter().enumerate() {
        let lines = (0..32).map(|n| format!("{:.9}\n", shape(n.into())));
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, lines.collect::<String>()).unwrap();
        let window = format!("size=32 window={}", file.path().display());
        for keys in ["", "input_order=bit-reversed", "real_input=true", "lanes=4"] {
            assert_sound(&format!("{window} {keys}"), HARD_KINDS, seed as u64);
        }
        exercise(&window).icarus().unwrap();
    }
}

#[test]
fn power_is_exact_and_an_average_is_the_rounded_mean() {
    for (keys, average) in [
        ("size=16", 1),
        ("size=16 input_width=32 output_width=56 shift=0", 4),
        ("size=8 shift=0 output_width=16 rounding=truncate", 2),
        ("size=32 real_input=true window=hann rounding=half-up", 8),
        ("size=16 lanes=4 output_width=5", 2),
    ] {
        let case = Case::new(&format!("{keys} power=true average={average}"));
        let frames = case.hard_frames(4 * HARD_KINDS, 1);
        let plain = Case::new(keys).model(&frames);
        for (mean, group) in case.model(&frames).iter().zip(plain.chunks(average)) {
            let powers_of_group: Vec<_> = group.iter().map(powers).collect();
            for (at, given) in powers(mean).into_iter().enumerate() {
                let sum: u128 = powers_of_group.iter().map(|powers| powers[at]).sum();
                let (floor, twice_rest) = (sum / average as u128, 2 * (sum as usize % average));
                let goes_up = match case.plan.config.rounding {
                    Rounding::Truncate => false,
                    Rounding::HalfUp => twice_rest >= average,
                    Rounding::Convergent => twice_rest + floor as usize % 2 > average,
                };
                assert_eq!(given, floor + u128::from(goes_up), "{}", case.keys);
                let any_saturated = group.iter().any(|one| one.bins[at].saturated);
                assert_eq!(mean.bins[at].saturated, any_saturated, "{}", case.keys);
            }
        }
        assert_sound(&case.keys, HARD_KINDS, 2);
    }
}

#[test]
fn the_longest_average_of_the_largest_power_does_not_overflow() {
    let case = Case::new("size=2 power=true average=16384");
    let frames = vec![frame_of(2, |_| (-32768, -32768)); 16384];
    assert_eq!(powers(&case.model(&frames)[0]), [1 << 31, 0]);
    case.assert_streams(&mut case.bench(Default::default()), &frames);
}

#[test]
fn icarus_agrees_on_a_whole_analyser_on_every_target() {
    for target in TARGETS {
        let keys = "size=128 real_input=true window=hann power=true average=2";
        exercise(&format!("{keys} target={target}"))
            .icarus()
            .unwrap();
    }
}

#[test]
fn real_input_needs_less_memory_and_few_multipliers() {
    let complex = Case::new("target=ecp5").plan.cost;
    let real = Case::new("target=ecp5 real_input=true").plan.cost;
    assert!(
        real.memory_bits * 100 <= complex.memory_bits * 80,
        "{real:?}"
    );
    assert!(real.dsp <= 8, "{real:?}");
}
