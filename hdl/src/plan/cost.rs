//! What hardware costs, and how the planner weighs one resource against another.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};

use serde::Serialize;

use crate::cells::AdderOp;
use crate::config::Target;

/// `lut` and `ff` are estimates. On the iCE40, `lut` counts logic cells, of which each flip-flop
/// takes one. A generic core is counted as if it were for the ECP5.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cost {
    pub lut: u64,
    pub ff: u64,
    pub dsp: u64,
    pub ram: u64,
    /// The samples and sums that delay lines and frame buffers hold. Tables are not counted.
    pub memory_bits: u64,
}

impl Cost {
    pub(super) fn luts(count: u32) -> Self {
        Self {
            lut: count.into(),
            ..Self::default()
        }
    }

    /// LUTs with a flip-flop behind each.
    pub(super) fn registered_luts(count: u32) -> Self {
        Self {
            ff: count.into(),
            ..Self::luts(count)
        }
    }

    pub(super) fn registers(target: Target, count: u32) -> Self {
        Self {
            ff: count.into(),
            ..Self::luts(if target == Target::Ice40 { count } else { 0 })
        }
    }

    pub(super) fn adder(target: Target, op: AdderOp, bits: u32) -> Self {
        // Every chain starts with a cell for its carry, and the ECP5's cells come in pairs.
        let ends = if target == Target::Ice40 {
            1
        } else {
            2 - bits % 2
        };
        Self {
            ff: bits.into(),
            ..Self::luts(bits * op.luts_per_bit(target) + ends)
        }
    }

    pub(super) fn counter(bits: u32) -> Self {
        Self::registered_luts(bits) + Self::luts(if bits > 4 { 3 } else { 0 })
    }

    /// All resources in one figure, in LUTs.
    pub(super) fn weight(&self, target: Target) -> f64 {
        let (ff, dsp, ram) = match target {
            // The UP5K runs out of logic cells first, so its RAMs and multipliers are best used.
            Target::Ice40 => (0.0, 40.0, 100.0),
            Target::Generic | Target::Ecp5 => (0.3, 200.0, 220.0),
        };
        self.lut as f64 + ff * self.ff as f64 + dsp * self.dsp as f64 + ram * self.ram as f64
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            lut: self.lut + other.lut,
            ff: self.ff + other.ff,
            dsp: self.dsp + other.dsp,
            ram: self.ram + other.ram,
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
            ram: self.ram * times,
            memory_bits: self.memory_bits * times,
        }
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), Add::add)
    }
}

/// The lightest of several ways to build one thing; the first of equals.
pub(super) fn lightest<T>(target: Target, ways: impl IntoIterator<Item = (T, Cost)>) -> (T, Cost) {
    let by_weight =
        |a: &(T, Cost), b: &(T, Cost)| a.1.weight(target).total_cmp(&b.1.weight(target));
    ways.into_iter()
        .min_by(by_weight)
        .expect("at least one way")
}
