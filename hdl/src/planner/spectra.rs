//! The coefficients that a convolver multiplies by: a kernel's spectrum, and Bluestein's chirps.
//!
//! Bluestein writes the product kn in a twiddle as (k² + n² - (k - n)²) / 2. A transform of any length
//! is then a product with a chirp, a convolution with another, and a product with the first again.

use num_complex::Complex;

use crate::config::{BinOrder, Config, Operation};
use crate::dft::{dft, phasor};

type Values = Vec<Complex<f64>>;

/// exp(i pi n² / size)
fn chirp(config: &Config, n: i64) -> Complex<f64> {
    let period = 2 * config.size as i64;
    phasor((n * n % period) as f64 / period as f64)
}

/// The frequency of the first bin that leaves.
fn first_bin(config: &Config) -> i64 {
    -((config.size / 2) as i64) * i64::from(config.bin_order() == BinOrder::Centered)
}

/// The window goes into this, unless it has taps.
pub fn first_chirp(config: &Config) -> Values {
    let window = config.window.as_ref().filter(|window| window.taps == 1);
    (0..config.size)
        .map(|n| {
            chirp(config, n as i64).conj() * window.map_or(1.0, |window| window.coefficients[n])
        })
        .collect()
}

pub fn last_chirp(config: &Config) -> Values {
    (0..config.bins() as i64)
        .map(|at| chirp(config, first_bin(config) + at).conj())
        .collect()
}

/// What each frame is convolved with. A correlation is a convolution with the conjugates, backwards.
fn kernel(config: &Config) -> Values {
    let size = config.transform_size() as i64;
    let mut kernel = vec![Complex::ZERO; size as usize];
    let mut set = |at: i64, tap| kernel[at.rem_euclid(size) as usize] = tap;
    match config.taps().map(|taps| taps.coefficients.iter().zip(0..)) {
        Some(taps) if config.operation == Operation::Correlate => {
            taps.for_each(|(tap, at): (_, i64)| set(-at, tap.conj()))
        }
        Some(taps) => taps.for_each(|(tap, at)| set(at, *tap)),
        None => (1 - config.size as i64..config.bins() as i64)
            .for_each(|at| set(at, chirp(config, first_bin(config) + at))),
    }
    kernel
}

/// In natural order, and divided by the gain of the inverse transform.
pub fn spectrum(config: &Config) -> Values {
    let size = config.transform_size();
    dft(&kernel(config), size)
        .into_iter()
        .map(|bin| bin / size as f64)
        .collect()
}

/// The same for real samples in pairs. Each bin has a factor for the transform of the even samples,
/// and one for that of the odd.
///
/// An even output takes the even taps times even samples, and the odd taps times the odd samples of
/// the pair before. An odd output, which is the imaginary part, takes the other two products.
pub fn packed_spectrum(config: &Config) -> Values {
    let (kernel, size) = (kernel(config), config.size / 2);
    let [even, odd] = [0, 1].map(|first| {
        dft(
            &Values::from_iter(kernel[first..].iter().step_by(2).copied()),
            size,
        )
    });
    let of_bin = |k: usize| {
        [
            even[k] + odd[k] * Complex::I,
            odd[k] * phasor(-(k as f64) / size as f64) + even[k] * Complex::I,
        ]
    };
    (0..size)
        .flat_map(of_bin)
        .map(|factor| factor / size as f64)
        .collect()
}
