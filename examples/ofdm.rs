//! An OFDM link in the style of 802.11a: 64-QAM symbols go through an inverse core that adds a
//! cyclic prefix, over a channel with an echo, and back through a forward core.
//!
//! Run it with `cargo run --example ofdm`. It uses the cores' bit-exact models.

use std::error::Error;
use std::f64::consts::TAU;

use pipefft::{Complex, Config, Core, Request, Value};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const SIZE: usize = 64;
pub const PREFIX: usize = 16;
const SYMBOLS: usize = 200;
/// Half the distance between two points of the constellation, in input LSBs.
const STEP: f64 = 4096.0;
/// The echo's delay in samples and its gain. The prefix absorbs any delay up to its own length.
const ECHO: (usize, f64) = (11, 0.3);

/// Both take 16 bits. Together their shifts make up for the gain of 64 in the two transforms.
pub const TRANSMITTER: &str = "size = 64
direction = 'inverse'
max_cyclic_prefix = 16
output_width = 16
shift = 6";
pub const RECEIVER: &str = "size = 64
output_width = 17
shift = 0";

type Samples = Vec<Complex<i64>>;

pub struct Quality {
    pub bits: usize,
    pub bit_errors: u32,
    /// The error vector magnitude, against the mean power of the points that were sent.
    pub evm_db: f64,
}

/// The 52 carriers around DC. DC itself and the edges of the band stay empty.
fn carriers() -> impl Iterator<Item = usize> {
    (1..=26).chain(SIZE - 26..SIZE)
}

/// The level of one axis for three bits, in Gray code, so that neighbours differ in one bit.
fn level(bits: u32) -> f64 {
    f64::from(2 * (bits ^ bits >> 1 ^ bits >> 2)) * STEP - 7.0 * STEP
}

fn nearest_bits(level: f64) -> u32 {
    let rank = ((level / STEP + 7.0) / 2.0).round().clamp(0.0, 7.0) as u32;
    rank ^ rank >> 1
}

fn point(bits: u32) -> Complex<f64> {
    Complex::new(level(bits & 7), level(bits >> 3))
}

fn rounded(value: Complex<f64>) -> Complex<i64> {
    Complex::new(value.re.round() as i64, value.im.round() as i64)
}

fn exact(value: Complex<i64>) -> Complex<f64> {
    Complex::new(value.re as f64, value.im as f64)
}

/// Sends random bits over the link. `transmit` turns a frame of carriers into samples with their
/// prefix, and `receive` turns a frame of samples into carriers.
pub fn link<E>(
    mut transmit: impl FnMut(Samples) -> Result<Samples, E>,
    mut receive: impl FnMut(Samples) -> Result<Samples, E>,
) -> Result<Quality, E> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut symbol = || -> Vec<u32> { carriers().map(|_| rng.random_range(0..64)).collect() };
    let message: Vec<Vec<u32>> = (0..SYMBOLS).map(|_| symbol()).collect();

    let mut sent = Vec::new();
    for symbol in &message {
        let mut frame = vec![Complex::ZERO; SIZE];
        for (carrier, &bits) in carriers().zip(symbol) {
            frame[carrier] = rounded(point(bits));
        }
        sent.extend(transmit(frame)?.into_iter().map(exact));
    }

    let (delay, gain) = ECHO;
    let echo = |at: usize| {
        at.checked_sub(delay)
            .map_or(Complex::ZERO, |at| sent[at] * gain)
    };
    let heard: Samples = (0..sent.len())
        .map(|at| rounded(sent[at] + echo(at)))
        .collect();

    let (mut bit_errors, mut error_power, mut signal_power) = (0, 0_f64, 0_f64);
    for (symbol, samples) in message.iter().zip(heard.chunks(PREFIX + SIZE)) {
        let spectrum = receive(samples[PREFIX..].to_vec())?;
        for (carrier, &bits) in carriers().zip(symbol) {
            // Thanks to the prefix, the channel is one factor for each carrier.
            let channel = 1.0 + gain * Complex::cis(-TAU * (carrier * delay) as f64 / SIZE as f64);
            let found = exact(spectrum[carrier]) / channel;
            let decided = nearest_bits(found.re) | nearest_bits(found.im) << 3;
            bit_errors += (decided ^ bits).count_ones();
            error_power += (found - point(bits)).norm_sqr();
            signal_power += point(bits).norm_sqr();
        }
    }
    Ok(Quality {
        bits: 6 * message.concat().len(),
        bit_errors,
        evm_db: 10.0 * (error_power / signal_power).log10(),
    })
}

/// A core's bit-exact model, as a function from one frame to the next.
fn model_of(
    keys: &str,
    prefix: usize,
) -> Result<impl FnMut(Samples) -> Result<Samples, pipefft::Error>, pipefft::Error> {
    let mut model = Core::new(&Config::from_toml(keys)?)?.model();
    let mut request = Request::default();
    request.prefix = prefix;
    Ok(move |frame: Samples| {
        let spectrum = model.transform_with(&frame, request)?;
        let bins = spectrum.into_iter().flat_map(|spectrum| spectrum.bins);
        let values = bins.map(|bin| match bin.value {
            Value::Complex(value) => value,
            _ => unreachable!("these cores give no power"),
        });
        Ok(values.collect())
    })
}

pub fn main() -> Result<(), Box<dyn Error>> {
    let quality = link(model_of(TRANSMITTER, PREFIX)?, model_of(RECEIVER, 0)?)?;
    let percent = 100.0 * 10_f64.powf(quality.evm_db / 20.0);
    println!("{} bits, {} errors", quality.bits, quality.bit_errors);
    println!(
        "error vector magnitude {:.1} dB ({percent:.3} %)",
        quality.evm_db
    );
    match quality.bit_errors {
        0 => Ok(()),
        _ => Err("the link is not free of errors".into()),
    }
}
