//! What all plots share.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::escape::printable;

pub(crate) const FONT: &str = "sans-serif";
pub(crate) const WIDTH: u32 = 900;
pub(crate) const GRID: RGBColor = RGBColor(228, 228, 228);

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and three of Paul Tol's.
const COLOURS: [RGBColor; 10] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(51, 34, 136),
    RGBColor(153, 153, 51),
    RGBColor(136, 34, 85),
    RGBColor(0, 0, 0),
];

pub(crate) fn colour(index: usize) -> RGBColor {
    COLOURS[index % COLOURS.len()]
}

/// A finished plot.
#[derive(Clone, Debug)]
pub struct Svg(String);

impl Svg {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

pub(crate) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(crate) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The text cut to `length` characters.
pub(crate) fn label(text: &str, length: usize) -> String {
    let text = printable(text);
    if text.chars().count() <= length { text } else { text.chars().take(length - 1).chain(['…']).collect() }
}

/// A white picture, on which `draw` draws.
pub(crate) fn canvas(size: (u32, u32), draw: impl FnOnce(&Area) -> Drawn) -> Svg {
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
    area.fill(&WHITE)
        .and_then(|()| draw(&area))
        .and_then(|()| area.present())
        .expect("drawing into a string does not fail");
    drop(area);
    Svg(text)
}

/// Draws a title, and lets `draw` fill the rest.
pub(crate) fn render(title: &str, height: u32, draw: impl FnOnce(&Area) -> Drawn) -> Svg {
    canvas((WIDTH, height), |area| {
        area.draw(&Text::new(label(title, 96), (16, 12), (FONT, 19)))?;
        draw(&area.margin(42, 6, 6, 6))
    })
}
