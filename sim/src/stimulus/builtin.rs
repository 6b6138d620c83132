//! Test signals, for a first look at a core without a recording.

use std::f64::consts::TAU;

use num_complex::Complex;
use pipefft_hdl::config::{Config, RADICES};
use pipefft_signals::{Info, Signal};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// -1 dBFS, the level at which converters are measured.
const AMPLITUDE: f64 = 0.891_250_938_133_745_6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Tone,
    TwoTones,
    Chirp,
    Impulse,
    Noise,
}

struct Generator {
    kind: Builtin,
    is_complex: bool,
    /// One step of the core's input.
    lsb: f64,
    rng: ChaCha8Rng,
    position: u64,
    length: u64,
    /// The size, if frames are not the blocks that are read. The signal must then run on unbroken.
    period: Option<usize>,
    rows: usize,
    channels: usize,
    /// The phases of the two tones, in turns.
    starts: [f64; 2],
}

impl Builtin {
    /// A signal of `length` samples. Each read gives one block, and a tone falls on one of the bins:
    /// on another in each channel.
    pub fn signal(self, config: &Config, length: u64, seed: u64) -> Signal {
        let is_complex = !config.real_input;
        let description = match self {
            Self::Tone => "a tone at -1 dBFS",
            Self::TwoTones => "two tones at -7 dBFS",
            Self::Chirp => "a chirp over the whole band at -1 dBFS",
            Self::Impulse => "an impulse of -1 dBFS in each frame",
            Self::Noise => "uniform noise at half of full scale",
        };
        let info = Info {
            description: description.into(),
            is_complex,
            length: Some(length),
            ..Info::default()
        };
        let mut generator = Generator {
            kind: self,
            is_complex,
            lsb: f64::from(config.input_width - 1).exp2().recip(),
            rng: ChaCha8Rng::seed_from_u64(seed),
            position: 0,
            length,
            period: (config.hop != config.span()).then_some(config.size),
            starts: [0.0; 2],
            rows: config.rows,
            channels: config.channels,
        };
        Signal::generated(info, move |count, samples| generator.append(count, samples))
    }
}

/// The bin of one of the two tones, in an axis of so many points. Having no factor of those, it
/// visits every phase.
fn tone_bin(points: usize, which: usize, channel: usize) -> usize {
    let has_no_factor = |bin: &usize| {
        RADICES
            .iter()
            .all(|&radix| [points, *bin].map(|n| n % radix as usize) != [0, 0])
    };
    let bin = ([points / 10, points * 3 / 10][which] | 1..)
        .filter(has_no_factor)
        .nth(channel);
    bin.expect("a number after any other") % points
}

fn phasor(turns: f64) -> Complex<f64> {
    let (sin, cos) = libm::sincos(TAU * turns.fract());
    AMPLITUDE * Complex::new(cos, sin)
}

impl Generator {
    /// Uniform, with each part within ±0.5.
    fn noise(&mut self) -> Complex<f64> {
        let [re, im]: [f64; 2] = self.rng.random();
        Complex::new(re - 0.5, im - 0.5)
    }

    /// The phase, in turns, of a sweep from the lowest frequency to the highest.
    fn chirp_phase(&self, position: u64) -> f64 {
        let lowest = if self.is_complex { -0.5 } else { 0.0 };
        let [time, length] =
            [position, self.length].map(|samples| (samples / self.channels as u64) as f64);
        time * (lowest + (0.5 - lowest) * time / (2.0 * length))
    }

    fn append(&mut self, count: usize, samples: &mut Vec<Complex<f64>>) {
        // A new start in each frame varies the rounding errors.
        if self.period.is_none() || self.position == 0 {
            self.starts = self.rng.random();
        }
        let (starts, block, rows, channels) = (self.starts, count, self.rows, self.channels);
        let columns = self.period.unwrap_or(block / rows / channels);
        let count = rows * columns * channels;
        let first = self
            .period
            .map_or(0, |_| (self.position % count as u64) as usize);
        let bins: Vec<_> = (0..channels)
            .map(|channel| {
                [0, 1].map(|which| (tone_bin(rows, which, 0), tone_bin(columns, which, channel)))
            })
            .collect();
        let tone = |which: usize, n: usize| {
            let ((row, column), n) = (bins[n % channels][which], n / channels);
            let turns = |bin: usize, n: usize, points: usize| {
                (bin as u64 * n as u64 % points as u64) as f64 / points as f64
            };
            phasor(starts[which] + turns(column, n, columns) + turns(row, n / columns, rows))
        };
        let impulse = rows / 2 * columns + ((columns / 2) | 1);
        let given = (self.length - self.position).min(block as u64) as usize;
        for n in (first..first + given).map(|n| n % count) {
            let mut sample = match self.kind {
                // Dither leaves the input without spurs, so those that show are the core's.
                Builtin::Tone => tone(0, n) + self.lsb * self.noise(),
                Builtin::TwoTones => (tone(0, n) + tone(1, n)) / 2.0 + self.lsb * self.noise(),
                Builtin::Chirp => phasor(self.chirp_phase(self.position)),
                // Not at the start, where a window is zero and no twiddle is used.
                Builtin::Impulse if n / channels == impulse => AMPLITUDE.into(),
                Builtin::Impulse => Complex::ZERO,
                Builtin::Noise => self.noise(),
            };
            if !self.is_complex {
                sample.im = 0.0;
            }
            samples.push(sample);
            self.position += 1;
        }
    }
}
