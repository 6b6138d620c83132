//! The kinds of resource by which a design is measured.

use serde::Serialize;

/// What a design uses or a device offers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Resources {
    /// Where a LUT and a flip-flop share one logic cell, this counts those cells.
    pub lut: u64,
    pub ff: u64,
    pub dsp: u64,
    pub ram: u64,
    /// Single-port RAMs, which few devices have.
    pub spram: u64,
}

impl Resources {
    /// The capacity of a device that has a flip-flop for each LUT.
    pub const fn of_device(logic: u64, dsp: u64, ram: u64) -> Self {
        Self {
            lut: logic,
            ff: logic,
            dsp,
            ram,
            spram: 0,
        }
    }

    /// These, and whatever `measured` has beyond `estimated`.
    pub fn plus_excess(self, measured: Self, estimated: Self) -> Self {
        let more =
            |count: fn(Self) -> u64| count(self) + count(measured).saturating_sub(count(estimated));
        Self {
            lut: more(|used| used.lut),
            ff: more(|used| used.ff),
            dsp: more(|used| used.dsp),
            ram: more(|used| used.ram),
            spram: more(|used| used.spram),
        }
    }

    pub fn counts(self) -> [u64; 5] {
        [self.lut, self.ff, self.dsp, self.ram, self.spram]
    }
}
