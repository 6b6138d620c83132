//! A convolver as a piece of chain: a transform, a product with the kernel's spectrum, and the inverse.
//!
//! The first transform is decimated in frequency and the second in time, so the second takes the bins in
//! the order in which the first gives them. Real samples go through in pairs, at half the rate.

use std::f64::consts::SQRT_2;
use std::rc::Rc;
use std::sync::Arc;

use num_complex::Complex;

use super::chain::Chain;
use super::recipe::packs_real_samples;
use super::transform::Transform;
use super::{reordering, spectra};
use crate::config::{self, BinOrder, Config, Kernel, Operation};
use crate::pipeline::Stage;
use crate::steps::multiply::Factors;
use crate::steps::{Crop, Fold, Multiply, Planning, Swap, Unpack, Widen, Window};
use crate::stream::{Axis, Ceiling, Digits, Filtering, Noise};

/// A kernel whose gain is so many bits below one leaves little more than the output's lowest bit.
const FAINT_BITS: i32 = 8;

/// The length of the longest sample, where full scale is one.
fn longest_input(config: &Config) -> f64 {
    if config.real_input { 1.0 } else { SQRT_2 }
}

/// The points of each of the two transforms.
fn points(config: &Config) -> usize {
    config.transform_size() >> u32::from(packs_real_samples(config))
}

/// The kernels for which the promises are checked, each as the sums of its taps' magnitudes and of
/// their squares. The first is the one that the SQNR is stated for, and the last is the loudest.
pub fn kernels(config: &Config) -> Vec<(f64, f64)> {
    let (size, tap) = (config.size as f64, longest_input(config));
    let of_full_taps = |count: f64| (count * tap, count * tap * tap);
    match &config.kernel {
        Some(Kernel::File(taps)) => vec![(taps.sum, taps.energy)],
        // Noise at half of full scale, silence, and the taps at which the twiddles' error is
        // nearest to its bound.
        Some(Kernel::Runtime) => {
            let few = (4.0 * f64::from(config.shift).exp2() / tap).min(size);
            vec![
                (size * tap / 4.0, size * tap * tap / 12.0),
                (0.0, 0.0),
                of_full_taps(few),
                of_full_taps(size),
            ]
        }
        None => vec![(config.chirp_taps() as f64, config.chirp_taps() as f64)],
    }
}

/// Makes the start of a chain follow what the errors of a convolver need.
pub fn prepare(config: &Config, start: &mut Planning) {
    let spread = config
        .taps()
        .map_or(config.transform_size() as f64, |taps| {
            taps.sum * taps.sum / taps.energy
        });
    let noise = |kernel| Noise {
        filtering: Some(Filtering::new(kernel, spread, points(config))),
        ..start.noise[0]
    };
    start.noise = kernels(config).into_iter().map(noise).collect();
    start.ceiling = Some(Ceiling::new(start.bounds.radius(), points(config)));
}

/// Leaves words that are no coarser than the output's. Gives the proved bound on their error, in
/// its lowest bits.
pub fn lay(config: &Config, chain: &mut Chain, transform: Transform) -> f64 {
    let (packs, growth) = (packs_real_samples(config), chain.growth_left);
    // The bins are larger than the outputs, so the noise alone limits how far they are rounded.
    let coarsest = std::mem::replace(&mut chain.coarsest, i32::MAX);
    if config.chirps() {
        lay_first_chirp(config, chain);
    }
    match packs {
        true => transform.lay_halves(chain),
        false => transform.lay(chain, Axis::Columns),
    }

    (chain.stage, chain.growth_left) = (Stage::Named("kernel"), growth - u32::from(packs));
    let lacking_gain = lay_product(config, chain);
    if packs {
        chain.add(Fold::plan);
    }
    let longest = match config.loads_kernel() {
        true => config.size as f64 * longest_input(config),
        false => {
            config.weight_sum()
                * config
                    .window
                    .as_ref()
                    .map_or(1.0, |_| config::Window::LARGEST_GAIN)
        }
    } * if packs { SQRT_2 } else { longest_input(config) };
    let end = &mut chain.end;
    end.ceiling.iter_mut().for_each(|ceiling| {
        ceiling.longest = longest / lacking_gain * 2.0_f64.powi(end.stream.format.fraction_bits)
    });
    end.noise
        .iter_mut()
        .flat_map(|noise| &mut noise.filtering)
        .for_each(|filtering| filtering.is_returning = true);

    chain.coarsest = coarsest;
    chain.add(Swap::always);
    transform.lay(chain, Axis::Columns);
    chain.stage = Stage::Named("result");
    chain.add(Swap::always);
    if config.chirps() {
        lay_chirp(chain, "last_chirp", || spectra::last_chirp(config));
        // The bins that are kept have more than their share of the power.
        chain.end.noise[0].signal *= config.transform_size() as f64 / kernels(config)[0].1;
    } else if lacking_gain < 1.0 {
        let gain: Arc<[f64]> = chain
            .end
            .cache
            .remembered("lacking_gain", |_| [lacking_gain].into());
        chain.multiply(|end, precision| Window::options(end, Axis::Taps, &gain, precision));
    }
    if config.gives_reals() && !packs {
        // The signal is all in one part again, and so is what symmetric twiddles make of it.
        for noise in &mut chain.end.noise {
            noise.signal *= 2.0;
            noise.from_coefficients *= 2.0;
        }
    }

    let excess = chain.exponent() - coarsest;
    let error = chain
        .end
        .ceiling
        .take()
        .map_or(0.0, |ceiling| ceiling.worst_error() * 2.0_f64.powi(excess));
    if excess > 0 {
        chain.add(|end| Widen::plan(end, excess as u32));
    }
    error
}

fn lay_chirp(chain: &mut Chain, name: &'static str, values: impl FnOnce() -> Vec<Complex<f64>>) {
    let factors = chain
        .end
        .cache
        .remembered(name, |_| Factors::new(values(), -FAINT_BITS));
    chain.multiply_scaled(
        |_| factors.scale,
        None,
        |end, precision| Multiply::options(end, &factors, precision),
    );
}

fn lay_first_chirp(config: &Config, chain: &mut Chain) {
    chain.stage = Stage::Named("chirp");
    lay_chirp(chain, "first_chirp", || spectra::first_chirp(config));
    // The rest of the frame is zeros, which have no error either.
    let (size, noise) = (config.size as f64, &mut chain.end.noise[0]);
    let signal = noise.signal * size / config.transform_size() as f64;
    noise.grow(size / kernels(config)[0].1, 1.0);
    noise.signal = signal;
}

/// Gives the factor that is still to be applied. A loaded kernel's product can only be divided by a
/// power of two.
fn lay_product(config: &Config, chain: &mut Chain) -> f64 {
    let (points, digits) = (points(config), chain.end.stream.digits);
    if config.loads_kernel() {
        let (shift, conjugates) = (points.ilog2(), config.operation == Operation::Correlate);
        let scale = |end: &Planning| Multiply::loaded_scale(end) - shift as i32;
        chain.multiply_scaled(scale, Some(points as f64), |end, precision| {
            Multiply::loaded_options(end, conjugates, shift, precision)
        });
        return (1 << shift) as f64 / points as f64;
    }
    let factors = chain.end.cache.remembered(("spectrum", digits), |cache| {
        let least_scale = -FAINT_BITS - points.ilog2() as i32;
        if packs_real_samples(config) {
            return Factors::new(spectra::packed_spectrum(config), least_scale);
        }
        let spectrum = cache.remembered("spectrum", |_| Rc::new(spectra::spectrum(config)));
        Factors::new(
            digits
                .along(Axis::Columns)
                .indices()
                .into_iter()
                .map(|bin| spectrum[bin]),
            least_scale,
        )
    });
    chain.multiply_scaled(
        |_| factors.scale,
        Some(points as f64),
        |end, precision| Multiply::options(end, &factors, precision),
    );
    1.0
}

/// Behind the output's rounding: keeps the values that the core gives.
pub fn lay_selection(config: &Config, chain: &mut Chain) {
    let packs = packs_real_samples(config);
    if packs {
        let digits = chain.end.stream.digits;
        reordering::lay(
            chain,
            Digits::natural(digits.radices(digits.places())),
            false,
        );
        chain.add(Unpack::plan);
    }
    let first = if config.operation == Operation::Convolve {
        config.size - config.hop
    } else {
        0
    };
    if config.bins() < config.transform_size() || config.gives_reals() && !packs {
        chain.add(|end| Crop::plan(end, first, config.bins(), config.gives_reals()));
    }
    chain.end.stream.digits.is_centered = config.bin_order() == BinOrder::Centered;
}
