//! Power over time and frequency, at a resolution that stays bounded for any recording.

/// No more than the plot has pixels, or drawing would drop some.
const MOST_COLUMNS: usize = 768;
const MOST_ROWS: usize = 300;

/// A row holds the strongest of its bins, so that no tone is lost; a column is a mean over time.
pub struct Spectrogram {
    bins_per_row: usize,
    pub spectra_per_column: u64,
    /// Sums of powers, and how many spectra are in each.
    columns: Vec<(Vec<f64>, u64)>,
}

impl Spectrogram {
    pub(super) fn new(bins: usize) -> Self {
        Self {
            bins_per_row: bins.div_ceil(MOST_ROWS),
            spectra_per_column: 1,
            columns: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, powers: &[f64]) {
        let rows = powers.chunks(self.bins_per_row);
        let rows = rows.map(|bins| bins.iter().copied().fold(0.0, f64::max));
        match self.columns.last_mut() {
            Some((sums, count)) if *count < self.spectra_per_column => {
                sums.iter_mut().zip(rows).for_each(|(sum, row)| *sum += row);
                *count += 1;
            }
            _ => {
                if self.columns.len() == MOST_COLUMNS {
                    self.halve();
                }
                self.columns.push((rows.collect(), 1));
            }
        }
    }

    fn halve(&mut self) {
        self.spectra_per_column *= 2;
        let join = |pair: &[(Vec<f64>, u64)]| {
            let sums = pair[0].0.iter().zip(&pair[1].0).map(|(a, b)| a + b);
            (sums.collect(), self.spectra_per_column)
        };
        self.columns = self.columns.chunks_exact(2).map(join).collect();
    }

    /// Mean powers: the earliest column first, and in each the lowest frequency first.
    pub fn columns(&self) -> Vec<Vec<f64>> {
        let mean =
            |(sums, count): &(Vec<f64>, u64)| sums.iter().map(|s| s / *count as f64).collect();
        self.columns.iter().map(mean).collect()
    }
}
