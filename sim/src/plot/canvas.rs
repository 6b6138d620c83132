//! The few shapes of which plots are made.

use std::io;

use tiny_skia::Pixmap;

pub(super) type Color = [u8; 3];

/// In pixels from the top left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

/// Which place of a text's baseline stands at its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, with the text running upwards.
    Upright,
}

pub(super) enum Shape {
    Line {
        points: Vec<(f64, f64)>,
        color: Color,
        width: f64,
    },
    Text {
        text: String,
        at: (f64, f64),
        size: f64,
        anchor: Anchor,
    },
    /// Stretched to fill the area, with sharp pixels.
    Image { pixels: Pixmap, area: Area },
}

/// Shapes on a white page, the lowest first.
pub(super) struct Canvas {
    pub width: u32,
    pub height: u32,
    pub shapes: Vec<Shape>,
}

pub(super) const INK: Color = [34, 34, 34];

impl Canvas {
    pub fn line(&mut self, points: impl Into<Vec<(f64, f64)>>, color: Color, width: f64) {
        let points = points.into();
        self.shapes.push(Shape::Line {
            points,
            color,
            width,
        });
    }

    pub fn text(&mut self, text: &str, at: (f64, f64), size: f64, anchor: Anchor) {
        // A title holds a file's name, and XML has no way to write these.
        let text = text.replace(
            |c: char| c.is_control() || ('\u{fffe}'..='\u{ffff}').contains(&c),
            " ",
        );
        self.shapes.push(Shape::Text {
            text,
            at,
            size,
            anchor,
        });
    }

    /// An image of which `color` gives the pixel in each column and row, counted from the bottom.
    pub fn image(
        &mut self,
        area: Area,
        (columns, rows): (usize, usize),
        color: impl Fn(usize, usize) -> Color,
    ) -> io::Result<()> {
        let mut pixels = new_pixmap(columns as u32, rows as u32)?;
        for (at, pixel) in pixels.data_mut().chunks_exact_mut(4).enumerate() {
            let [red, green, blue] = color(at % columns, rows - 1 - at / columns);
            pixel.copy_from_slice(&[red, green, blue, u8::MAX]);
        }
        self.shapes.push(Shape::Image { pixels, area });
        Ok(())
    }
}

pub(super) fn new_pixmap(width: u32, height: u32) -> io::Result<Pixmap> {
    Pixmap::new(width, height).ok_or_else(|| io::Error::other("the picture would be empty"))
}
