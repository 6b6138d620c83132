//! The picture of a run: the mean spectrum, and a spectrogram if there are many frames.

mod axes;
mod canvas;
mod png;
mod svg;

use std::io::{self, Write};

pub use axes::si_prefix;
use axes::{LABEL_SIZE, Scale};
use canvas::{Anchor, Area, Canvas, Color};

use crate::measure::{Axis, Levels, Point, decibels};

const WIDTH: u32 = 960;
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
    pub levels: &'a Levels,
    pub sample_rate: Option<f64>,
    /// Where in the recording the time of the first spectrum starts, and how many samples follow.
    pub first_sample: f64,
    pub samples: u64,
}

impl Plot<'_> {
    pub fn write(&self, format: ImageFormat, out: &mut impl Write) -> io::Result<()> {
        let has_spectrogram = self.levels.spectra_seen >= FEWEST_SPECTRA_FOR_SPECTROGRAM
            && self.levels.axis != Axis::Samples;
        let mut canvas = Canvas {
            width: WIDTH,
            height: 70 + PANEL_HEIGHT * (1 + u32::from(has_spectrogram)),
            shapes: Vec::new(),
        };
        let panel = |index: u32| Area {
            left: 80.0,
            top: f64::from(84 + PANEL_HEIGHT * index),
            width: f64::from(WIDTH) - if has_spectrogram { 180.0 } else { 110.0 },
            height: f64::from(PANEL_HEIGHT) - 68.0,
        };
        canvas.text(&self.title, (panel(0).left, 26.0), 16.0, Anchor::Start);
        canvas.text(
            &self.subtitle,
            (panel(0).left, 47.0),
            LABEL_SIZE,
            Anchor::Start,
        );
        let points = self.levels.points();
        self.draw_spectrum(&mut canvas, panel(0), &points);
        if has_spectrogram {
            self.draw_spectrogram(&mut canvas, panel(1), points.len())?;
        }
        match format {
            ImageFormat::Svg => svg::write(&canvas, out),
            ImageFormat::Png => png::write(&canvas, out),
        }
    }

    /// Gives each of `count` bins an equal share of the axis.
    fn frequency_scale(&self, count: usize) -> Scale {
        let low = self.levels.signed_bin(0) as f64 - 0.5;
        let high = low + count as f64;
        match (self.levels.bin_width(self.sample_rate), self.levels.axis) {
            (Some(width), _) => Scale::measuring("Frequency", "Hz", low * width, high * width),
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

    fn draw_spectrogram(&self, canvas: &mut Canvas, area: Area, bins: usize) -> io::Result<()> {
        const RANGE_DB: f64 = 90.0;
        let spectrogram = &self.levels.spectrogram;
        let columns = spectrogram.columns();
        let levels = || {
            columns
                .iter()
                .flatten()
                .map(|&p| decibels(p))
                .filter(|l| l.is_finite())
        };
        let high = round_to_ten(levels().reduce(f64::max).unwrap_or(0.0), f64::ceil);
        let low = round_to_ten(levels().fold(high - 10.0, f64::min), f64::floor);
        let colors = Scale::counting("Level (dBFS)", low.max(high - RANGE_DB), high);
        let color = |column: usize, row: usize| heat(colors.share(decibels(columns[column][row])));
        canvas.image(area, (columns.len(), columns[0].len()), color)?;
        // The last column may not be full, and is drawn as wide as the others.
        let drawn = (columns.len() as u64 * spectrogram.spectra_per_column) as f64;
        let start = self.first_sample;
        let end = start + self.samples as f64 * drawn / self.levels.spectra_seen as f64;
        let time = match self.sample_rate {
            Some(rate) => Scale::measuring("Time", "s", start / rate, end / rate),
            None => Scale::counting("Time (samples)", start, end),
        };
        canvas.bottom_axis(area, &time);
        canvas.side_axis(area, &self.frequency_scale(bins), -1.0);
        let bar = Area {
            left: area.right() + 14.0,
            width: 14.0,
            ..area
        };
        canvas.image(bar, (1, 256), |_, row| heat(row as f64 / 255.0))?;
        canvas.side_axis(bar, &colors, 1.0);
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

/// From black through purple and orange to pale yellow, growing lighter all the way.
fn heat(share: f64) -> Color {
    const STOPS: [[f64; 3]; 6] = [
        [0.0, 0.0, 10.0],
        [60.0, 15.0, 110.0],
        [145.0, 40.0, 125.0],
        [220.0, 75.0, 90.0],
        [252.0, 160.0, 70.0],
        [252.0, 250.0, 190.0],
    ];
    let position = share * (STOPS.len() - 1) as f64;
    let below = (position as usize).min(STOPS.len() - 2);
    let (from, to) = (STOPS[below], STOPS[below + 1]);
    [0, 1, 2].map(|part| (from[part] + (to[part] - from[part]) * (position - below as f64)) as u8)
}
