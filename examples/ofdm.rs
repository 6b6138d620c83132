//! An OFDM link in the style of 802.11a, and one in that of LTE at 15 MHz: 64-QAM symbols go
//! through an inverse core that adds a cyclic prefix, over a channel with an echo, and back through
//! a forward core.
//!
//! Run it with `cargo run --example ofdm`. It uses the cores' bit-exact models.

use std::error::Error;
use std::f64::consts::TAU;

use pipefft::{Complex, Config, Core, Request, Value};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy)]
pub struct Modem {
    pub size: usize,
    pub prefix: usize,
    /// So many on either side of DC. DC itself and the edges of the band stay empty.
    carriers: usize,
    symbols: usize,
}

pub const WIFI: Modem = Modem {
    size: 64,
    prefix: 16,
    carriers: 26,
    symbols: 200,
};
pub const LTE: Modem = Modem {
    size: 1536,
    prefix: 108,
    carriers: 450,
    symbols: 7,
};

/// Half the distance between two points of the constellation, in input LSBs.
const STEP: f64 = 4096.0;
/// The echo's delay in samples and its gain. The prefix absorbs any delay up to its own length.
const ECHO: (usize, f64) = (11, 0.3);

type Samples = Vec<Complex<i64>>;

pub struct Quality {
    pub bits: usize,
    pub bit_errors: u32,
    /// The error vector magnitude, against the mean power of the points that were sent.
    pub evm_db: f64,
}

impl Modem {
    /// The keys of the transmitter's core and of the receiver's. Both take 16 bits. Their shifts keep
    /// the signal some 20 dB below full scale between them, and together nearly make up for their gain.
    pub fn cores(self) -> [String; 2] {
        let Self { size, prefix, .. } = self;
        let (all, first) = (self.shift(), self.shift() / 2 + 3);
        [
            format!(
                "size = {size}\ndirection = 'inverse'\nmax_cyclic_prefix = {prefix}\noutput_width = 16\nshift = {first}"
            ),
            format!("size = {size}\noutput_width = 17\nshift = {}", all - first),
        ]
    }

    fn shift(self) -> u32 {
        self.size.next_power_of_two().ilog2()
    }

    fn carriers(self) -> impl Iterator<Item = usize> {
        (1..=self.carriers).chain(self.size - self.carriers..self.size)
    }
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
    modem: Modem,
    mut transmit: impl FnMut(Samples) -> Result<Samples, E>,
    mut receive: impl FnMut(Samples) -> Result<Samples, E>,
) -> Result<Quality, E> {
    let Modem { size, prefix, .. } = modem;
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut symbol = || -> Vec<u32> { modem.carriers().map(|_| rng.random_range(0..64)).collect() };
    let message: Vec<Vec<u32>> = (0..modem.symbols).map(|_| symbol()).collect();

    let mut sent = Vec::new();
    for symbol in &message {
        let mut frame = vec![Complex::ZERO; size];
        for (carrier, &bits) in modem.carriers().zip(symbol) {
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
    for (symbol, samples) in message.iter().zip(heard.chunks(prefix + size)) {
        let spectrum = receive(samples[prefix..].to_vec())?;
        for (carrier, &bits) in modem.carriers().zip(symbol) {
            // Thanks to the prefix, the channel is one factor for each carrier.
            let channel = 1.0 + gain * Complex::cis(-TAU * (carrier * delay) as f64 / size as f64);
            let found =
                exact(spectrum[carrier]) / channel * f64::from(1 << modem.shift()) / size as f64;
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
    for modem in [WIFI, LTE] {
        let [transmitter, receiver] = modem.cores();
        let Quality {
            bits,
            bit_errors,
            evm_db,
        } = link(
            modem,
            model_of(&transmitter, modem.prefix)?,
            model_of(&receiver, 0)?,
        )?;
        println!(
            "{} points: {bits} bits, {bit_errors} errors, error vector magnitude {evm_db:.1} dB",
            modem.size
        );
        if bit_errors > 0 {
            return Err("the link is not free of errors".into());
        }
    }
    Ok(())
}
