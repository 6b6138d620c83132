//! The picture of a run. Each channel has its mean spectrum, as an image if it has rows, and a
//! spectrogram if there are many frames.

mod axes;
mod canvas;
mod heat;
mod png;
mod svg;

use std::io::{self, Write};

pub use axes::si_prefix;
use axes::{LABEL_SIZE, Scale};
use canvas::{Anchor, Area, Canvas, Color};

use crate::measure::{Axis, Levels, Point, decibels};

const WIDTH: u32 = 960;
const MARGIN: f64 = 80.0;
const PANEL_HEIGHT: u32 = 380;
const FEWEST_SPECTRA_FOR_SPECTROGRAM: u64 = 24;
/// A trace has about this many points at most; each is the highest of its bins.
const MOST_POINTS: usize = 2048;

/// A legend's text, a colour, a line width, and what is drawn. The later lies on top.
type Trace = (&'static str, Color, f64, fn(&Point) -> f64);
const TRACES: [Trace; 3] = [
    ("Golden model", [245, 170, 70], 2.6, |p| p.golden),
    ("Error (core - golden)", [110, 110, 110], 1.0, |p| p.error),
    ("Core", [0, 90, 170], 1.1, |p| p.core),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageFormat {
    Svg,
    Png,
}

pub struct Plot<'a> {
    pub title: String,
    pub subtitle: String,
    /// One for each channel.
    pub levels: &'a [Levels],
    pub sample_rate: Option<f64>,
    /// Where in the recording the time of the first spectrum starts, and how many samples follow.
    pub first_sample: f64,
    pub samples: u64,
}

impl Plot<'_> {
    pub fn write(&self, format: ImageFormat, out: &mut impl Write) -> io::Result<()> {
        let (first, channels) = (&self.levels[0], self.levels.len() as u32);
        let has_spectrogram = first.spectra_seen >= FEWEST_SPECTRA_FOR_SPECTROGRAM
            && first.axis != Axis::Samples
            && first.rows == 1;
        let panels = 1 + u32::from(has_spectrogram);
        // Many channels stand side by side, so that the picture stays about as wide as it is high.
        let across = (channels * panels / 2).isqrt().max(1);
        let mut canvas = Canvas {
            width: WIDTH * across,
            height: 70 + PANEL_HEIGHT * panels * channels.div_ceil(across),
            shapes: Vec::new(),
        };
        canvas.text(&self.title, (MARGIN, 26.0), 16.0, Anchor::Start);
        canvas.text(&self.subtitle, (MARGIN, 47.0), LABEL_SIZE, Anchor::Start);
        for (levels, channel) in self.levels.iter().zip(0..) {
            let panel = |index: u32| Area {
                left: MARGIN + f64::from(WIDTH * (channel % across)),
                top: f64::from(84 + PANEL_HEIGHT * (channel / across * panels + index)),
                width: f64::from(WIDTH)
                    - if has_spectrogram || first.rows > 1 {
                        180.0
                    } else {
                        110.0
                    },
                height: f64::from(PANEL_HEIGHT) - 68.0,
            };
            if channels > 1 {
                canvas.text(
                    &format!("Channel {channel}"),
                    (panel(0).right(), panel(0).top - 8.5),
                    LABEL_SIZE,
                    Anchor::End,
                );
            }
            let points = levels.points();
            match first.rows {
                1 => self.draw_spectrum(&mut canvas, panel(0), &points),
                _ => self.draw_image(&mut canvas, panel(0), &points)?,
            }
            if has_spectrogram {
                self.draw_spectrogram(&mut canvas, panel(1), levels, points.len())?;
            }
        }
        match format {
            ImageFormat::Svg => svg::write(&canvas, out),
            ImageFormat::Png => png::write(&canvas, out),
        }
    }

    /// Gives each of `count` bins an equal share of the axis.
    fn frequency_scale(&self, count: usize) -> Scale {
        let levels = &self.levels[0];
        let low = levels.signed_bin(0) as f64 - 0.5;
        let high = low + count as f64;
        match (levels.bin_width(self.sample_rate), levels.axis) {
            (Some(width), _) => Scale::measuring("Frequency", "Hz", low * width, high * width),
            (None, _) if levels.rows > 1 => Scale::counting("Column", low, high),
            (None, Axis::Samples) => Scale::counting("Output sample", low, high),
            (None, _) => Scale::counting("Frequency (bins)", low, high),
        }
    }

    fn draw_spectrum(&self, canvas: &mut Canvas, area: Area, points: &[Point]) {
        let group = points.len().div_ceil(MOST_POINTS);
        let traces = TRACES.map(|(.., power)| {
            let highest = |bins: &[Point]| decibels(bins.iter().map(power).fold(0.0, f64::max));
            points.chunks(group).map(highest).collect::<Vec<_>>()
        });
        let (x, y) = (self.frequency_scale(points.len()), level_scale(&traces));
        canvas.grid(area, &x, &y);
        let mut legend_x = area.left;
        for (levels, (_, color, width, _)) in traces.iter().zip(TRACES) {
            let across = |at: usize| (at as f64 + 0.5) / levels.len() as f64;
            let place = |(at, &level)| area.at(across(at), y.share(level));
            let places: Vec<_> = levels.iter().enumerate().map(place).collect();
            // Where bins can be told apart, a dot shows each.
            for &(x, y) in places.iter().filter(|_| places.len() <= 129) {
                canvas.line(
                    [(x - 1.0 - width, y), (x + 1.0 + width, y)],
                    color,
                    2.0 + 2.0 * width,
                );
            }
            canvas.line(places, color, width);
        }
        for (name, color, width, _) in TRACES.into_iter().rev() {
            let y = area.top - 13.0;
            canvas.line([(legend_x, y), (legend_x + 24.0, y)], color, width + 1.0);
            canvas.text(name, (legend_x + 30.0, y + 4.5), LABEL_SIZE, Anchor::Start);
            legend_x += 56.0 + 7.5 * name.len() as f64;
        }
        canvas.bottom_axis(area, &x);
        canvas.side_axis(area, &y, -1.0);
    }

    /// A pixel holds the strongest of its bins, so that no peak is lost.
    fn draw_image(&self, canvas: &mut Canvas, area: Area, points: &[Point]) -> io::Result<()> {
        let levels = &self.levels[0];
        let (wide, high) = (
            levels.length.div_ceil(area.width as usize),
            levels.rows.div_ceil(area.height as usize),
        );
        let mut columns = vec![vec![0.0; levels.rows.div_ceil(high)]; levels.length.div_ceil(wide)];
        for (at, point) in points.iter().enumerate() {
            let pixel = &mut columns[at % levels.length / wide][at / levels.length / high];
            *pixel = point.core.max(*pixel);
        }
        canvas.heat_map(area, &columns)?;
        let low = levels.signed_row(0) as f64 - 0.5;
        canvas.bottom_axis(area, &self.frequency_scale(levels.length));
        canvas.side_axis(
            area,
            &Scale::counting("Row", low, low + levels.rows as f64),
            -1.0,
        );
        Ok(())
    }

    fn draw_spectrogram(
        &self,
        canvas: &mut Canvas,
        area: Area,
        levels: &Levels,
        bins: usize,
    ) -> io::Result<()> {
        let spectrogram = &levels.spectrogram;
        let columns = spectrogram.columns();
        canvas.heat_map(area, &columns)?;

        // The last column may not be full, and is drawn as wide as the others.
        let drawn = (columns.len() as u64 * spectrogram.spectra_per_column) as f64;
        let start = self.first_sample;
        let end = start + self.samples as f64 * drawn / levels.spectra_seen as f64;
        let time = match self.sample_rate {
            Some(rate) => Scale::measuring("Time", "s", start / rate, end / rate),
            None => Scale::counting("Time (samples)", start, end),
        };
        canvas.bottom_axis(area, &time);
        canvas.side_axis(area, &self.frequency_scale(bins), -1.0);

        Ok(())
    }
}

fn round_to_ten(level: f64, direction: fn(f64) -> f64) -> f64 {
    10.0 * direction(level / 10.0)
}

/// From above the highest level to below the bulk of the error, whatever single bins do.
fn level_scale(traces: &[Vec<f64>; 3]) -> Scale {
    let sorted = |levels: &[f64]| {
        let mut levels: Vec<_> = levels.iter().copied().filter(|l| l.is_finite()).collect();
        levels.sort_by(f64::total_cmp);
        levels
    };
    let highest = sorted(&traces.concat()).last().copied().unwrap_or(0.0);
    let bulk = |levels: &Vec<f64>| sorted(levels).get(levels.len() / 20).copied();
    let lowest = traces
        .iter()
        .filter_map(bulk)
        .reduce(f64::min)
        .unwrap_or(highest - 100.0);
    let high = round_to_ten(highest + 2.0, f64::ceil);
    let low = round_to_ten(lowest - 8.0, f64::floor).max(high - 260.0);
    Scale::counting("Level (dBFS)", low, high)
}
