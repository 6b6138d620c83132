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

/// What each resource is worth, in LUTs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Prices {
    pub target: Target,
    ff: f64,
    dsp: f64,
    ram: f64,
}

impl Prices {
    /// The block RAMs that an iCE40 core keeps within if it can: all but one of the UP5K's.
    const ICE40_RAMS: u64 = 29;
    const MAX_ICE40_RAM_PRICE: f64 = 300.0;

    pub fn of(target: Target) -> Self {
        match target {
            // The UP5K runs out of logic cells first, so its RAMs and multipliers are best used.
            Target::Ice40 => Self {
                target,
                ff: 0.0,
                dsp: 40.0,
                ram: 30.0,
            },
            Target::Generic | Target::Ecp5 => Self {
                target,
                ff: 0.3,
                dsp: 200.0,
                ram: 220.0,
            },
        }
    }

    /// Prices with dearer RAM, if `cost` has too much of it and dearer RAM might still help.
    pub fn raised_for(self, cost: Cost) -> Option<Self> {
        let is_short = self.target == Target::Ice40 && cost.ram > Self::ICE40_RAMS;
        (is_short && self.ram < Self::MAX_ICE40_RAM_PRICE).then_some(Self {
            ram: self.ram * 1.3,
            ..self
        })
    }

    /// All resources in one figure.
    pub fn weigh(self, cost: Cost) -> f64 {
        let Cost {
            lut, ff, dsp, ram, ..
        } = cost;
        lut as f64 + self.ff * ff as f64 + self.dsp * dsp as f64 + self.ram * ram as f64
    }

    /// The lightest of several ways to build one thing; the first of equals.
    pub fn lightest<T>(self, ways: impl IntoIterator<Item = (T, Cost)>) -> (T, Cost) {
        let by_weight = |a: &(T, Cost), b: &(T, Cost)| self.weigh(a.1).total_cmp(&self.weigh(b.1));
        ways.into_iter()
            .min_by(by_weight)
            .expect("at least one way")
    }
}
