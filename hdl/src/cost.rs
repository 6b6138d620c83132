//! What hardware costs.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};

use serde::Serialize;

/// The inputs of a LUT, in every family.
pub(crate) const LUT_INPUTS: u32 = 4;

/// `lut` and `ff` are estimates. In a family that counts logic cells, `lut` is their number, and
/// each flip-flop takes one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cost {
    pub lut: u64,
    pub ff: u64,
    pub dsp: u64,
    /// Those of them that are in odd butterflies.
    #[serde(skip)]
    pub network_dsp: u64,
    pub ram: u64,
    /// Single-port RAMs.
    pub spram: u64,
    /// The samples and sums that delay lines and frame buffers hold. Tables are not counted.
    pub memory_bits: u64,
}

impl Cost {
    pub(crate) fn luts(count: u32) -> Self {
        Self {
            lut: count.into(),
            ..Self::default()
        }
    }

    /// LUTs with a flip-flop behind each.
    pub(crate) fn registered_luts(count: u32) -> Self {
        Self {
            ff: count.into(),
            ..Self::luts(count)
        }
    }

    pub(crate) fn flip_flops(count: u32) -> Self {
        Self {
            ff: count.into(),
            ..Self::default()
        }
    }

    pub(crate) fn block_rams(ram: u64) -> Self {
        Self {
            ram,
            ..Self::default()
        }
    }

    pub(crate) fn counter(bits: u32) -> Self {
        // A counter with more bits than a LUT has inputs takes a carry chain, whose ends cost this.
        const CHAIN_ENDS: u32 = 4;
        Self::registered_luts(bits) + Self::luts(if bits > LUT_INPUTS { CHAIN_ENDS } else { 0 })
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            lut: self.lut + other.lut,
            ff: self.ff + other.ff,
            dsp: self.dsp + other.dsp,
            network_dsp: self.network_dsp + other.network_dsp,
            ram: self.ram + other.ram,
            spram: self.spram + other.spram,
            memory_bits: self.memory_bits + other.memory_bits,
        }
    }
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<u32> for Cost {
    type Output = Self;

    fn mul(self, times: u32) -> Self {
        let times = u64::from(times);
        Self {
            lut: self.lut * times,
            ff: self.ff * times,
            dsp: self.dsp * times,
            network_dsp: self.network_dsp * times,
            ram: self.ram * times,
            spram: self.spram * times,
            memory_bits: self.memory_bits * times,
        }
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), Add::add)
    }
}
