//! Several signals as one, whose samples take turns.

use std::collections::VecDeque;

use num_complex::Complex;

use super::{Problem, Source};

/// The sources are equally long.
pub(super) struct Interleaved {
    sources: Vec<Box<dyn Source>>,
    pending: VecDeque<Complex<f64>>,
}

impl Interleaved {
    pub fn new(sources: Vec<Box<dyn Source>>) -> Self {
        Self {
            sources,
            pending: VecDeque::new(),
        }
    }
}

impl Source for Interleaved {
    fn read(&mut self, count: usize, samples: &mut Vec<Complex<f64>>) -> Result<(), Problem> {
        let each = count
            .saturating_sub(self.pending.len())
            .div_ceil(self.sources.len());
        let mut read = vec![Vec::new(); self.sources.len()];
        for (source, own) in self.sources.iter_mut().zip(&mut read) {
            source.read(each, own)?;
        }
        let turns =
            (0..read[0].len()).flat_map(|at| read.iter().filter_map(move |own| own.get(at)));
        self.pending.extend(turns);
        samples.extend(self.pending.drain(..count.min(self.pending.len())));
        Ok(())
    }

    /// `count` is a whole number of turns.
    fn skip(&mut self, count: u64) -> Result<(), Problem> {
        let each = count / self.sources.len() as u64;
        self.sources
            .iter_mut()
            .try_for_each(|source| source.skip(each))
    }
}
