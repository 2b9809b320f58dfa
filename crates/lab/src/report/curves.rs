//! Curves of positive values against a count, on logarithmic axes.

use std::collections::BTreeSet;

use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::plot::{Area, Drawn, FONT, GRID, Svg, WIDTH, colour, label, render};

const LEGEND_WIDTH: u32 = 280;
const LEGEND_LINE: i32 = 20;

/// How a curve is drawn, which tells where its values come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    /// A line through filled dots.
    Solid,
    /// Dashes through rings.
    Dashed,
    /// Crosses alone.
    Crosses,
    /// A thin grey line, to compare with. It may leave the plot.
    Guide,
}

#[derive(Clone, Debug)]
pub struct Curve {
    pub name: String,
    /// Curves of one group have one colour.
    pub group: usize,
    pub stroke: Stroke,
    pub points: Vec<(usize, f64)>,
}

#[derive(Clone, Debug)]
pub struct Curves {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub curves: Vec<Curve>,
}

impl Curve {
    /// Points that logarithmic axes cannot show are left out.
    fn logarithms(&self) -> Vec<(f64, f64)> {
        let points = self.points.iter().map(|&(x, y)| ((x as f64).log2(), y.log2()));
        points.filter(|(x, y)| x.is_finite() && y.is_finite()).collect()
    }

    /// Draws the curve through these pixels.
    fn draw(&self, area: &Area, pixels: &[(i32, i32)], marks: &[(i32, i32)]) -> Drawn {
        let ink = if self.stroke == Stroke::Guide { RGBColor(140, 140, 140) } else { colour(self.group) };
        match self.stroke {
            Stroke::Solid => area.draw(&PathElement::new(pixels, ink.stroke_width(3)))?,
            Stroke::Dashed => area.draw(&DashedPathElement::new(pixels.to_vec(), 6, 4, ink.stroke_width(2)))?,
            Stroke::Guide => area.draw(&PathElement::new(pixels, ink))?,
            Stroke::Crosses => {}
        }
        marks.iter().try_for_each(|&mark| match self.stroke {
            Stroke::Solid => area.draw(&Circle::new(mark, 5, ink.filled())),
            Stroke::Dashed => area.draw(&Circle::new(mark, 3, ink)),
            Stroke::Crosses => area.draw(&Cross::new(mark, 5, ink.stroke_width(2))),
            Stroke::Guide => Ok(()),
        })
    }
}

/// The part of a rising line that lies below `top`.
fn clip(points: &[(f64, f64)], top: f64) -> Vec<(f64, f64)> {
    let mut kept: Vec<_> = points.iter().copied().take_while(|point| point.1 <= top).collect();
    if let (Some(&(x0, y0)), Some(&(x1, y1))) = (kept.last(), points.get(kept.len())) {
        kept.push((x0 + (x1 - x0) * (top - y0) / (y1 - y0), top));
    }
    kept
}

impl Curves {
    pub fn to_svg(&self) -> Svg {
        let height = 440.max(70 + LEGEND_LINE as u32 * self.curves.len() as u32);
        render(&self.title, height, |area| {
            let (plot, legend) = area.split_horizontally(WIDTH - LEGEND_WIDTH);
            self.draw_plot(&plot)?;
            for (curve, line) in self.curves.iter().zip(0..) {
                let y = 12 + LEGEND_LINE * line;
                curve.draw(&legend, &[(6, y), (38, y)], &[(22, y)])?;
                legend.draw(&Text::new(label(&curve.name, 34), (46, y - 5), (FONT, 15)))?;
            }
            Ok(())
        })
    }

    fn draw_plot(&self, area: &Area) -> Drawn {
        let data = || self.curves.iter().filter(|curve| curve.stroke != Stroke::Guide);
        let points: Vec<_> = data().flat_map(Curve::logarithms).collect();
        let right = points.iter().map(|point| point.0).fold(1.0, f64::max);
        let (bottom, top) =
            points.iter().fold((0.0f64, 1.0f64), |(low, high), point| (low.min(point.1), high.max(point.1)));
        let (bottom, top) = (bottom - 0.04 * (top - bottom), top + 0.08 * (top - bottom));
        // A tick at each count, unless its label would touch the last.
        let counts: BTreeSet<usize> = data().flat_map(|curve| &curve.points).map(|point| point.0.max(1)).collect();
        let mut x_ticks: Vec<f64> = counts.into_iter().map(|count| (count as f64).log2()).collect();
        x_ticks.dedup_by(|next, last| *next - *last < right / 20.0);
        let steps: &[f64] = if top - bottom < 4.0 { &[1.0, 1.5] } else { &[1.0] };
        let octaves = bottom.floor() as i32..=top.ceil() as i32;
        let y_ticks = octaves.flat_map(|octave| steps.iter().map(move |step| f64::from(octave) + step.log2()));
        let y_ticks: Vec<f64> = y_ticks.filter(|tick| (bottom..top).contains(tick)).collect();

        let (left, right) = (-0.03 * right, 1.03 * right);
        let mut builder = ChartBuilder::on(area);
        let builder = builder.margin_right(14).x_label_area_size(46).y_label_area_size(62);
        let mut chart = builder.build_cartesian_2d(left..right, bottom..top)?;
        let mut mesh = chart.configure_mesh();
        let mesh = mesh.disable_mesh().x_labels(0).y_labels(0).axis_desc_style((FONT, 17));
        mesh.x_desc(label(&self.x_label, 60)).y_desc(label(&self.y_label, 40)).draw()?;

        let (corner_x, corner_y) = area.get_base_pixel();
        let pixel = |point: &(f64, f64)| {
            let (x, y) = chart.backend_coord(point);
            (x - corner_x, y - corner_y)
        };
        let tick = |value: f64, from: (f64, f64), to: (f64, f64), offset: (i32, i32), anchor: Pos| {
            let (from, to) = (pixel(&from), pixel(&to));
            area.draw(&PathElement::new([from, to], GRID))?;
            let text = format!("{}", (value.exp2() * 1e3).round() / 1e3);
            area.draw(&Text::new(text, (from.0 + offset.0, from.1 + offset.1), TextStyle::from((FONT, 15)).pos(anchor)))
        };
        for x in x_ticks {
            tick(x, (x, bottom), (x, top), (0, 8), Pos::new(HPos::Center, VPos::Top))?;
        }
        for y in y_ticks {
            tick(y, (left, y), (right, y), (-6, 0), Pos::new(HPos::Right, VPos::Center))?;
        }
        self.curves.iter().try_for_each(|curve| {
            let pixels: Vec<_> = clip(&curve.logarithms(), top).iter().map(pixel).collect();
            curve.draw(area, &pixels, &pixels)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_and_any_values_can_be_drawn() {
        let text = || "<script>&\u{0}".to_owned();
        let points = vec![(0, 1.0), (1, 0.0), (2, f64::NAN), (4, 3.0), (1024, 1e-3)];
        let strokes = [Stroke::Solid, Stroke::Dashed, Stroke::Crosses, Stroke::Guide];
        for points in [points, Vec::new()] {
            let curves = strokes.map(|stroke| Curve { name: text(), group: 99, stroke, points: points.clone() }).into();
            let svg = Curves { title: text(), x_label: text(), y_label: text(), curves }.to_svg();
            assert_eq!(svg.as_str().matches("&lt;script&gt;&amp;").count(), 7);
            assert!(!svg.as_str().contains("<script") && !svg.as_str().contains('\0'));
        }
    }
}
