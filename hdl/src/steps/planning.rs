//! What a step is planned from, and what it leaves for the next.

use pipefft_rtl::Shape;

use super::plan_cache::PlanCache;
use crate::cost::Cost;
use crate::parts::memory::Demand;
use crate::parts::multiplier::{Precision, Widths};
use crate::stream::{Bounds, Loss, Noise, Stream};
use crate::target::{AdderOp, Family};

/// The end of a chain that is being laid. A step's `plan` reads its input here, and leaves its output.
pub struct Planning<'a> {
    pub stream: Stream,
    pub bounds: Bounds,
    /// For each size of frame, from the longest down.
    pub noise: Vec<Noise>,
    pub cache: &'a mut PlanCache,
}

impl<'a> Planning<'a> {
    pub fn new(stream: Stream, cache: &'a mut PlanCache) -> Self {
        let (part, sizes) = (stream.format.part, stream.digits.max_halvings + 1);
        Self {
            stream,
            bounds: Bounds::of(part),
            noise: vec![Noise::of_test_signal(part.bits); sizes.into()],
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
        self.bounds = bounds;
        self.stream.format.part = bounds.shape();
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

    /// Takes the stream through a step that multiplies by coefficients. `loss` is asked about each size of frame, by how often it was halved.
    pub fn multiply(
        &mut self,
        precision: Precision,
        bounds: Bounds,
        mut loss: impl FnMut(&mut PlanCache, u8) -> Loss,
    ) -> Widths {
        for (noise, halvings) in self.noise.iter_mut().zip(0..) {
            noise.multiply(loss(self.cache, halvings), precision.extra_bits);
        }
        let (input, pre_sum) = (self.stream.format.part, self.bounds.pre_sum());
        self.set_bounds(bounds);
        self.stream.format.fraction_bits += precision.extra_bits as i32;
        Widths {
            precision,
            input,
            pre_sum,
            output: bounds.shape(),
        }
    }
}
