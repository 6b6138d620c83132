//! Scales with round ticks, and the frame around a panel.

use super::canvas::{Anchor, Area, Canvas, Color, INK};

const GRID: Color = [225, 225, 225];
pub(super) const LABEL_SIZE: f64 = 13.0;
const TICK_SIZE: f64 = 12.0;

/// What one axis spans, in the unit that its label names.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    pub low: f64,
    pub high: f64,
    pub label: String,
    /// Ticks are no closer than this: 1 for bins and frames.
    pub finest_step: f64,
}

impl Scale {
    pub fn counting(name: &str, low: f64, high: f64) -> Self {
        Self {
            low,
            high,
            label: name.into(),
            finest_step: 1.0,
        }
    }

    pub fn measuring(name: &str, unit: &str, low: f64, high: f64) -> Self {
        let (factor, prefix) = si_prefix(low.abs().max(high.abs()));
        Self {
            low: low / factor,
            high: high / factor,
            label: format!("{name} ({prefix}{unit})"),
            finest_step: 0.0,
        }
    }

    /// From 0 at the low end to 1 at the high one. What lies outside sticks to the nearer end.
    pub fn share(&self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// Up to about `most` round values, as their shares and texts.
    fn ticks(&self, most: f64) -> Vec<(f64, String)> {
        let least = ((self.high - self.low) / most).max(self.finest_step);
        let decade = 10f64.powf(least.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|step| step * decade);
        let step = steps.find(|&step| step >= least).unwrap_or(10.0 * decade);
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        let multiples = (self.low / step).ceil() as i64..=(self.high / step).floor() as i64;
        let values = multiples.map(|multiple| multiple as f64 * step);
        let tick = |value: f64| (self.share(value), format!("{value:.decimals$}"));
        values.take(2 * most as usize).map(tick).collect()
    }
}

/// The power of a thousand that suits a value, and its prefix.
pub fn si_prefix(value: f64) -> (f64, &'static str) {
    const PREFIXES: [&str; 7] = ["n", "µ", "m", "", "k", "M", "G"];
    let thousands = match value == 0.0 {
        true => 0,
        false => (value.abs().log10() / 3.0).floor().clamp(-3.0, 3.0) as i32,
    };
    (1000f64.powi(thousands), PREFIXES[(thousands + 3) as usize])
}

impl Area {
    pub fn right(&self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.top + self.height
    }

    /// The place that lies these shares of the width and height from the bottom left corner.
    pub fn at(&self, across: f64, up: f64) -> (f64, f64) {
        (
            self.left + across * self.width,
            self.bottom() - up * self.height,
        )
    }
}

impl Canvas {
    pub fn grid(&mut self, area: Area, x: &Scale, y: &Scale) {
        for (share, _) in x.ticks(area.width / 70.0) {
            self.line([area.at(share, 0.0), area.at(share, 1.0)], GRID, 1.0);
        }
        for (share, _) in y.ticks(area.height / 28.0) {
            self.line([area.at(0.0, share), area.at(1.0, share)], GRID, 1.0);
        }
    }

    pub fn bottom_axis(&mut self, area: Area, scale: &Scale) {
        let y = area.bottom();
        for (share, text) in scale.ticks(area.width / 70.0) {
            let (x, _) = area.at(share, 0.0);
            self.line([(x, y), (x, y + 4.0)], INK, 1.0);
            self.text(&text, (x, y + 18.0), TICK_SIZE, Anchor::Middle);
        }
        let (middle, _) = area.at(0.5, 0.0);
        self.text(&scale.label, (middle, y + 38.0), LABEL_SIZE, Anchor::Middle);
    }

    /// Outlines the area, with a scale on its left (`side` -1) or on its right (`side` 1).
    pub fn side_axis(&mut self, area: Area, scale: &Scale, side: f64) {
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)];
        self.line(corners.map(|(across, up)| area.at(across, up)), INK, 1.0);
        let (x, anchor, label_x) = match side < 0.0 {
            true => (area.left, Anchor::End, area.left - 56.0),
            false => (area.right(), Anchor::Start, area.right() + 56.0),
        };
        for (share, text) in scale.ticks(area.height / 28.0) {
            let (_, y) = area.at(0.0, share);
            self.line([(x, y), (x + 4.0 * side, y)], INK, 1.0);
            self.text(&text, (x + 7.0 * side, y + 4.0), TICK_SIZE, anchor);
        }
        let (_, middle) = area.at(0.0, 0.5);
        self.text(&scale.label, (label_x, middle), LABEL_SIZE, Anchor::Upright);
    }
}
