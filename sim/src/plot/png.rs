//! A canvas as PNG. The font is built in, so no system font is needed.

use std::io::{self, Write};

use tiny_skia::{FillRule, LineJoin, Paint, PathBuilder, Pixmap, PixmapPaint, Stroke, Transform};
use ttf_parser::{Face, OutlineBuilder};

use super::canvas::{Anchor, Canvas, Color, INK, Shape, new_pixmap};

/// Pixels for each unit of the canvas, for sharp text.
const ZOOM: f32 = 1.5;

pub(super) fn write(canvas: &Canvas, out: &mut impl Write) -> io::Result<()> {
    let font = Face::parse(dejavu::sans::regular(), 0).map_err(io::Error::other)?;
    let zoomed = |length: u32| (length as f32 * ZOOM) as u32;
    let mut page = new_pixmap(zoomed(canvas.width), zoomed(canvas.height))?;
    page.fill(tiny_skia::Color::WHITE);
    let zoom = Transform::from_scale(ZOOM, ZOOM);
    for shape in &canvas.shapes {
        match shape {
            Shape::Line {
                points,
                color,
                width,
            } => draw_line(&mut page, points, *color, *width, zoom),
            Shape::Text {
                text,
                at,
                size,
                anchor,
            } => {
                let em = *size as f32 / f32::from(font.units_per_em());
                let turn = if *anchor == Anchor::Upright {
                    -90.0
                } else {
                    0.0
                };
                let place = zoom
                    .pre_translate(at.0 as f32, at.1 as f32)
                    .pre_rotate(turn);
                draw_text(&mut page, &font, text, *anchor, place.pre_scale(em, -em));
            }
            Shape::Image { pixels, area } => {
                let place = zoom
                    .pre_translate(area.left as f32, area.top as f32)
                    .pre_scale(
                        area.width as f32 / pixels.width() as f32,
                        area.height as f32 / pixels.height() as f32,
                    );
                page.draw_pixmap(0, 0, pixels.as_ref(), &PixmapPaint::default(), place, None);
            }
        }
    }
    out.write_all(&page.encode_png().map_err(io::Error::other)?)
}

fn paint([red, green, blue]: Color) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

fn draw_line(page: &mut Pixmap, points: &[(f64, f64)], color: Color, width: f64, zoom: Transform) {
    let mut path = PathBuilder::new();
    for &(x, y) in points {
        match path.is_empty() {
            true => path.move_to(x as f32, y as f32),
            false => path.line_to(x as f32, y as f32),
        }
    }
    let stroke = Stroke {
        width: width as f32,
        line_join: LineJoin::Round,
        ..Stroke::default()
    };
    if let Some(path) = path.finish() {
        page.stroke_path(&path, &paint(color), &stroke, zoom, None);
    }
}

/// `place` maps the font's units to the page.
fn draw_text(page: &mut Pixmap, font: &Face, text: &str, anchor: Anchor, place: Transform) {
    let mut pen = Pen::default();
    for glyph in text
        .chars()
        .map(|c| font.glyph_index(c).unwrap_or_default())
    {
        font.outline_glyph(glyph, &mut pen);
        pen.advance += f32::from(font.glyph_hor_advance(glyph).unwrap_or(0));
    }
    let start = match anchor {
        Anchor::Start => 0.0,
        Anchor::Middle | Anchor::Upright => -pen.advance / 2.0,
        Anchor::End => -pen.advance,
    };
    if let Some(path) = pen.path.finish() {
        let place = place.pre_translate(start, 0.0);
        page.fill_path(&path, &paint(INK), FillRule::Winding, place, None);
    }
}

/// Collects the outlines of a line of glyphs.
#[derive(Default)]
struct Pen {
    path: PathBuilder,
    advance: f32,
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.advance + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.advance + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        (self.path).quad_to(self.advance + x1, y1, self.advance + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let [x1, x2, x] = [x1, x2, x].map(|x| self.advance + x);
        self.path.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
