//! The mean spectrum, as powers relative to a full-scale tone at the input.

use pipefft_hdl::config::Config;

use super::{Reference, Spectrogram};
use crate::frame::Spectrum;

/// Which bins are shown, and in what order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Negative frequencies first, and zero in the middle.
    TwoSided,
    /// Bins 0 to size/2 of a real signal, whose other bins only mirror them.
    OneSided,
    /// The output of an inverse transform, which has no frequencies.
    Samples,
}

/// One bin's mean powers, of which 1 is 0 dBFS.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub core: f64,
    pub golden: f64,
    pub error: f64,
}

/// Collects the frames that have the size and direction of the first.
pub struct Levels {
    pub axis: Axis,
    pub length: usize,
    /// How many output frames are in the means, and how many were of another kind.
    pub spectra: u64,
    pub left_out: u64,
    /// How many are in the spectrogram. That also shows the first few of a core whose frames overlap,
    /// which hold zeros from before the signal, and which the means leave out if any others follow.
    pub spectra_seen: u64,
    spectra_with_zeros: u64,
    /// The window's equivalent noise bandwidth, in bins.
    pub noise_bandwidth: f64,
    pub(super) frames_per_spectrum: u32,
    /// The unshifted output for a full-scale complex tone at the centre of a bin.
    full_scale: f64,
    sums: Vec<Point>,
    latest: Vec<f64>,
    pub spectrogram: Spectrogram,
}

impl Levels {
    pub fn new(config: &Config, signal_is_real: bool, first: &Reference) -> Self {
        let length = first.length;
        let (axis, points) = match (first.is_inverse, signal_is_real || config.real_input) {
            (true, _) => (Axis::Samples, length),
            (false, true) => (Axis::OneSided, length / 2 + 1),
            (false, false) => (Axis::TwoSided, length),
        };
        // A window whose mean is zero passes no tone, so there is nothing to correct by.
        let window = (config.window.as_ref()).filter(|w| w.coherent_gain().abs() > 1e-9);
        let (gain, noise_bandwidth) =
            window.map_or((1.0, 1.0), |w| (w.coherent_gain(), w.noise_bandwidth()));
        Self {
            axis,
            length,
            spectra: 0,
            left_out: 0,
            spectra_seen: 0,
            spectra_with_zeros: (config.size.div_ceil(config.hop) as u64 - 1)
                .div_ceil(config.average.into()),
            noise_bandwidth,
            frames_per_spectrum: config.average,
            full_scale: f64::from(config.input_width - 1).exp2() * length as f64 * gain,
            sums: vec![Point::default(); points],
            latest: vec![0.0; points],
            spectrogram: Spectrogram::new(points),
        }
    }

    pub fn add(&mut self, output: &Spectrum, reference: &Reference) {
        if reference.length != self.length || reference.is_inverse != (self.axis == Axis::Samples) {
            self.left_out += 1;
            return;
        }
        if self.spectra_seen == self.spectra_with_zeros {
            self.sums.fill(Point::default());
            self.spectra = 0;
        }
        let weight = (f64::from(reference.shift).exp2() / self.full_scale).powi(2);
        let half = self.length / 2;
        for (bin, value) in reference.beside(output) {
            let index = bin.index as usize;
            let (position, weight) = match self.axis {
                Axis::TwoSided => (index ^ half, weight),
                Axis::OneSided if index > half => continue,
                // A sine leaves half of its amplitude in the mirrored bin.
                Axis::OneSided if index != 0 && index != half => (index, 4.0 * weight),
                _ => (index, weight),
            };
            let (sums, power) = (&mut self.sums[position], weight * value.norm_sqr());
            sums.core += power;
            sums.golden += weight * bin.unclamped.norm_sqr();
            sums.error += weight * (value - bin.unclamped).norm_sqr();
            self.latest[position] = power;
        }
        self.spectra += 1;
        self.spectra_seen += 1;
        self.spectrogram.add(&self.latest);
    }

    /// The means, in the order of the axis.
    pub fn points(&self) -> Vec<Point> {
        let count = self.spectra as f64;
        let mean = |sums: &Point| Point {
            core: sums.core / count,
            golden: sums.golden / count,
            error: sums.error / count,
        };
        self.sums.iter().map(mean).collect()
    }

    /// The frequency of a point in bins, negative for the first half of a two-sided axis.
    pub fn signed_bin(&self, position: usize) -> i64 {
        match self.axis {
            Axis::TwoSided => position as i64 - self.length as i64 / 2,
            _ => position as i64,
        }
    }

    /// The index that the core gives to a point.
    pub fn bin(&self, position: usize) -> usize {
        self.signed_bin(position).rem_euclid(self.length as i64) as usize
    }

    /// The hertz from one bin to the next, where bins are frequencies.
    pub fn bin_width(&self, sample_rate: Option<f64>) -> Option<f64> {
        let rate = sample_rate.filter(|_| self.axis != Axis::Samples)?;
        Some(rate / self.length as f64)
    }
}
