//! What a step is planned from, and what it leaves for the next.

use pipefft_rtl::Shape;

use super::plan_cache::PlanCache;
use crate::cost::Cost;
use crate::parts::memory::Demand;
use crate::parts::multiplier::{Precision, Widths};
use crate::stream::{Bounds, Ceiling, Extremes, Loss, Noise, Stream};
use crate::target::{AdderOp, Family};

/// The end of a chain that is being laid. A step's `plan` reads its input here, and leaves its output.
pub struct Planning<'a> {
    pub stream: Stream,
    pub bounds: Bounds,
    /// Only in a convolver, where it limits the bounds.
    pub ceiling: Option<Ceiling>,
    /// For each size of frame, from the longest down, or for several kernels. The first is that of
    /// the test signal.
    pub noise: Vec<Noise>,
    pub cache: &'a mut PlanCache,
}

impl<'a> Planning<'a> {
    pub fn new(stream: Stream, cache: &'a mut PlanCache) -> Self {
        let (part, sizes) = (stream.format.part, stream.digits.max_halvings + 1);
        Self {
            stream,
            bounds: Bounds::of(part),
            ceiling: None,
            noise: (0..sizes)
                .map(|halvings| Noise {
                    halvings,
                    ..Noise::of_test_signal(part.bits)
                })
                .collect(),
            cache,
        }
    }

    pub fn family(&self) -> &'static Family {
        self.cache.prices.family
    }

    /// A memory for `depth` samples of one lane of the stream.
    pub fn demand(&self, depth: usize) -> Demand {
        Demand {
            prices: self.cache.prices,
            depth,
            width: self.stream.format.bits(),
            clocks: self.stream.rate.clocks_per_beat(),
            max_spram: self.cache.max_spram,
        }
    }

    /// The cost of an adder for every part of the stream, with `more_bits` than a part has.
    pub fn adders(&self, op: AdderOp, more_bits: u32) -> Cost {
        let bits = self.stream.format.part.bits + more_bits;
        self.family().adder(op, bits) * self.stream.parts()
    }

    /// The cost of delaying the stream's data.
    pub fn delay(&self, ticks: u32) -> Cost {
        self.family().registers(ticks * self.stream.data_bits())
    }

    /// Makes the stream's parts as wide as these bounds need. Any carry has been added by now.
    pub fn set_bounds(&mut self, bounds: Bounds) {
        self.bounds = self
            .ceiling
            .map_or(bounds, |ceiling| bounds.within(ceiling.limit()));
        self.stream.format.part = self.bounds.shape();
        self.stream.format.has_carry = false;
    }

    /// Gives the stream's parts a shape, any value of which they may then have.
    pub fn set_shape(&mut self, part: Shape) {
        self.set_bounds(Bounds::of(part));
        self.stream.format.part = part;
    }

    /// For a step that gives complex samples, even if it takes real ones.
    pub fn make_complex(&mut self) {
        if !std::mem::replace(&mut self.stream.format.is_complex, true) {
            // What was in one part spreads over both.
            self.noise.iter_mut().for_each(|noise| noise.grow(0.5, 1.0));
        }
    }

    /// Takes the errors through a butterfly, which a frame that was halved more than `kept_for`
    /// times passes by.
    pub fn sum(&mut self, radix: usize, kept_for: usize) {
        let summed = self
            .noise
            .iter_mut()
            .filter(|noise| usize::from(noise.halvings) <= kept_for);
        summed.for_each(|noise| noise.sum(radix as f64));
        self.ceiling
            .iter_mut()
            .for_each(|ceiling| ceiling.scale((radix as f64).sqrt()));
    }

    /// Takes the stream through a step that multiplies by twiddles. `loss` is asked about each size
    /// of frame, by how often it was halved.
    pub fn turn(
        &mut self,
        precision: Precision,
        mut loss: impl FnMut(&mut PlanCache, u8) -> Loss,
    ) -> Widths {
        let bounds = self
            .bounds
            .after_rotation(precision.fraction_bits(), precision.extra_bits);
        let extremes = Extremes {
            gain: 1.0,
            miss: precision.largest_miss(),
            moved: 1.0,
        };
        self.multiply(precision, bounds, extremes, |cache, noise| {
            loss(cache, noise.halvings)
        })
    }

    /// The same for any coefficients. `loss` is asked about each noise, and may change it first.
    pub fn multiply(
        &mut self,
        precision: Precision,
        bounds: Bounds,
        extremes: Extremes,
        mut loss: impl FnMut(&mut PlanCache, &mut Noise) -> Loss,
    ) -> Widths {
        for noise in &mut self.noise {
            let loss = loss(self.cache, noise);
            noise.multiply(loss, precision.extra_bits);
        }
        self.ceiling
            .iter_mut()
            .for_each(|ceiling| ceiling.multiply(extremes, precision.extra_bits));
        let (input, pre_sum) = (self.stream.format.part, self.bounds.pre_sum());
        self.set_bounds(bounds);
        self.stream.format.fraction_bits += precision.extra_bits as i32;
        Widths {
            precision,
            input,
            pre_sum,
            output: self.stream.format.part,
        }
    }
}
