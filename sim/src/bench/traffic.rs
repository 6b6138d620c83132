//! Seeded gaps, stalls and junk.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::beat::{Beat, DataShape};

/// How the bench's source and sink behave. The default never pauses.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Traffic {
    pub seed: u64,
    /// The chance that the source idles for a clock, from 0 to below 1.
    pub gaps: f64,
    /// The chance that the sink stalls for a clock. Ignored without `backpressure`.
    pub stalls: f64,
    /// A side that pauses at all also pauses now and then for up to this many clocks.
    pub longest_burst: u64,
    /// Whether to drive random bits wherever the core must not look.
    pub junk: bool,
}

/// Decides, clock by clock, whether one side pauses.
pub(super) struct Pauses {
    rng: ChaCha8Rng,
    chance: f64,
    longest_burst: u64,
    /// Clocks left of the present burst.
    burst: u64,
}

impl Pauses {
    pub(super) fn new(seed: u64, chance: f64, longest_burst: u64) -> Self {
        Self {
            rng: ChaCha8Rng::seed_from_u64(seed),
            chance,
            longest_burst,
            burst: 0,
        }
    }

    pub(super) fn now(&mut self) -> bool {
        if self.burst > 0 {
            self.burst -= 1;
            return true;
        }
        if self.chance == 0.0 {
            return false;
        }
        if self.longest_burst > 0 && self.rng.random_range(0..2 * self.longest_burst) == 0 {
            self.burst = self.rng.random_range(0..self.longest_burst);
            return true;
        }
        self.rng.random::<f64>() < self.chance
    }
}

/// A source of random bits for the places that a core must ignore.
pub(super) struct Junk {
    rng: ChaCha8Rng,
    shape: DataShape,
}

impl Junk {
    pub(super) fn new(seed: u64, shape: DataShape) -> Self {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self { rng, shape }
    }

    /// Scrambles each part above its low `width` bits, and `user` outside `user_mask`.
    pub(super) fn scramble(&mut self, beat: &mut Beat, width: u32, user_mask: u32) {
        for part in &mut beat.parts {
            *part ^= self.shape.part(self.rng.random::<i128>() << width);
        }
        beat.user ^= u64::from(self.rng.random::<u32>() & !user_mask);
    }

    /// Scrambles all of a beat that is not valid.
    pub(super) fn scramble_idle(&mut self, beat: &mut Beat) {
        self.scramble(beat, 0, 0);
        beat.last = self.rng.random();
    }
}
