//! A canvas as SVG.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::canvas::{Anchor, Area, Canvas, Color, INK, Shape};

pub(super) fn write(canvas: &Canvas, out: &mut impl Write) -> io::Result<()> {
    let (width, height, ink) = (canvas.width, canvas.height, hex(INK));
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif" fill="{ink}">"#
    )?;
    writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    for shape in &canvas.shapes {
        writeln!(out, "{}", element(shape)?)?;
    }
    writeln!(out, "</svg>")
}

fn element(shape: &Shape) -> io::Result<String> {
    Ok(match shape {
        Shape::Line {
            points,
            color,
            width,
        } => {
            let points: Vec<_> = points
                .iter()
                .map(|(x, y)| format!("{x:.1},{y:.1}"))
                .collect();
            let (points, color) = (points.join(" "), hex(*color));
            format!(
                r#"<polyline fill="none" stroke="{color}" stroke-width="{width}" stroke-linejoin="round" points="{points}"/>"#
            )
        }
        Shape::Text {
            text,
            at: (x, y),
            size,
            anchor,
        } => {
            let (anchor, turn) = match anchor {
                Anchor::Start => ("start", ""),
                Anchor::Middle => ("middle", ""),
                Anchor::End => ("end", ""),
                Anchor::Upright => ("middle", " rotate(-90)"),
            };
            let text = text
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;");
            format!(
                r#"<text transform="translate({x:.1} {y:.1}){turn}" font-size="{size}" text-anchor="{anchor}">{text}</text>"#
            )
        }
        Shape::Image { pixels, area } => {
            let Area {
                left,
                top,
                width,
                height,
            } = area;
            let png = BASE64_STANDARD.encode(pixels.encode_png().map_err(io::Error::other)?);
            format!(
                r#"<image x="{left}" y="{top}" width="{width}" height="{height}" preserveAspectRatio="none" image-rendering="optimizeSpeed" style="image-rendering:pixelated" xlink:href="data:image/png;base64,{png}"/>"#
            )
        }
    })
}

fn hex([red, green, blue]: Color) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
