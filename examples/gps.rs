//! Acquires a GPS satellite in a made-up signal, on the bit-exact model of a correlator.
//!
//! The core loads one period of a satellite's code as its kernel, and gives the power at all 4000 lags
//! at once. The receiver tries each satellite and each Doppler shift, and keeps the highest peak.

use std::f64::consts::TAU;

use pipefft::{Complex, Config, Core, Error, Model, Value};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const CORE: &str = "size = 4000\noperation = 'correlate'\nkernel = 'runtime'\ninput_width = 8\noutput_width = 12\nshift = 4\npower = true";
/// One millisecond at 4 MS/s.
const SAMPLES: usize = 4000;
const CHIPS: usize = 1023;
/// Some satellites' numbers, and the two stages of the second shift register that make their codes.
const SATELLITES: [(u32, [u32; 2]); 3] = [(1, [2, 6]), (7, [1, 8]), (31, [3, 8])];

#[derive(Debug, PartialEq)]
struct Acquisition {
    satellite: u32,
    doppler_hz: i32,
    lag: usize,
}

/// The C/A code at the sample rate, as 1 and -1.
fn code(stages: [u32; 2]) -> Vec<f64> {
    let parity = |register: u32, stages: &[u32]| {
        stages
            .iter()
            .fold(0, |sum, stage| sum ^ (register >> (stage - 1) & 1))
    };
    let (mut first, mut second) = (0x3ff, 0x3ff);
    let mut next_chip = |_| {
        let chip = parity(first, &[10]) ^ parity(second, &stages);
        (first, second) = (
            first << 1 | parity(first, &[3, 10]),
            second << 1 | parity(second, &[2, 3, 6, 8, 9, 10]),
        );
        1.0 - 2.0 * f64::from(chip)
    };
    let chips: Vec<f64> = (0..CHIPS).map(&mut next_chip).collect();
    (0..SAMPLES).map(|n| chips[n * CHIPS / SAMPLES]).collect()
}

fn carrier(hertz: i32, n: usize) -> Complex<f64> {
    Complex::cis(TAU * f64::from(hertz) * n as f64 / (1000 * SAMPLES) as f64)
}

fn words(signal: impl Iterator<Item = Complex<f64>>) -> Vec<Complex<i64>> {
    signal
        .map(|z| Complex::new(z.re.round() as i64, z.im.round() as i64))
        .collect()
}

/// Satellite 31, some 18 dB below the noise.
fn received(doppler_hz: i32, lag: usize) -> Vec<Complex<f64>> {
    let (code, mut rng) = (code(SATELLITES[2].1), ChaCha8Rng::seed_from_u64(0));
    let mut noise = || rng.random_range(-60.0..60.0);
    (0..SAMPLES)
        .map(|n| {
            6.0 * code[(n + SAMPLES - lag) % SAMPLES] * carrier(doppler_hz, n)
                + Complex::new(noise(), noise())
        })
        .collect()
}

fn acquire(correlator: &mut Model, signal: &[Complex<f64>]) -> Result<Option<Acquisition>, Error> {
    let (mut found, mut highest) = (None, 0);
    for (satellite, stages) in SATELLITES {
        correlator.load_kernel(&words(
            code(stages).into_iter().map(|chip| (127.0 * chip).into()),
        ))?;
        for doppler_hz in (-5000..=5000).step_by(500) {
            let frame = words(
                signal
                    .iter()
                    .enumerate()
                    .map(|(n, sample)| sample * carrier(-doppler_hz, n)),
            );
            for bin in correlator
                .transform(&frame)?
                .into_iter()
                .flat_map(|powers| powers.bins)
            {
                if let Value::Power(power) = bin.value
                    && power > highest
                {
                    (found, highest) = (
                        Some(Acquisition {
                            satellite,
                            doppler_hz,
                            lag: bin.index,
                        }),
                        power,
                    );
                }
            }
        }
    }
    Ok(found)
}

fn run() -> Result<Option<Acquisition>, Error> {
    acquire(
        &mut Core::new(&Config::from_toml(CORE)?)?.model(),
        &received(-2500, 1234),
    )
}

fn main() -> Result<(), Error> {
    if let Some(Acquisition {
        satellite,
        doppler_hz,
        lag,
    }) = run()?
    {
        println!(
            "Satellite {satellite} is {doppler_hz} Hz off, and its code starts at sample {lag}."
        );
    }
    Ok(())
}

#[test]
fn it_finds_the_satellite_its_doppler_shift_and_its_lag() {
    assert_eq!(
        run().unwrap(),
        Some(Acquisition {
            satellite: 31,
            doppler_hz: -2500,
            lag: 1234
        })
    );
}

/// The specification gives each code's first ten chips in octal.
#[test]
fn the_codes_start_as_specified() {
    let start = |stages| {
        (0..10).fold(0, |bits, chip| {
            bits << 1 | u32::from(code(stages)[4 * chip + 1] < 0.0)
        })
    };
    assert_eq!(
        SATELLITES.map(|(_, stages)| start(stages)),
        [0o1440, 0o1131, 0o1625]
    );
}
