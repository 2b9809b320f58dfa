//! Who worked when: a lane for each worker, and a bar for each job.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::plot::{Area, Drawn, FONT, GRID, Svg, colour, label, render};

/// Lanes get thinner beyond this many pixels in all, down to one pixel each.
const TALLEST: usize = 520;
const THICKEST_LANE: usize = 28;
const LABEL_HEIGHT: usize = 14;

#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub start_s: f64,
    pub seconds: f64,
    /// Spans of one group have one colour, and those of none are grey.
    pub group: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Lane {
    pub name: String,
    pub spans: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct Timeline {
    pub title: String,
    pub seconds: f64,
    pub lanes: Vec<Lane>,
}

/// A lane's bars, as ranges of `width` pixels. A pixel is painted if the lane is busy at its middle, so the ink is in
/// proportion to the work, and a million short jobs make no larger a file than a thousand.
fn bars(spans: &[Span], seconds: f64, width: usize) -> Vec<(usize, usize, Option<usize>)> {
    let mut owners: Vec<Option<usize>> = vec![None; width];
    let pixel = |time: f64| ((time / seconds * width as f64).round() as usize).min(width);
    for (index, span) in spans.iter().enumerate() {
        let start = pixel(span.start_s);
        owners[start..pixel(span.start_s + span.seconds).max(start)].fill(Some(index));
    }
    let mut bars: Vec<(usize, usize, Option<usize>)> = Vec::new();
    let mut end = 0;
    for run in owners.chunk_by(|a, b| a == b) {
        let start = end;
        end += run.len();
        let Some(group) = run[0].map(|index| spans[index].group) else { continue };
        match bars.last_mut() {
            Some(last) if run.len() < 4 && (last.1, last.2) == (start, group) => last.1 = end,
            // A wide bar gives up a pixel, to stand apart from the next.
            _ => bars.push((start, end - usize::from(run.len() >= 4), group)),
        }
    }
    bars
}

impl Timeline {
    pub fn to_svg(&self) -> Svg {
        let thickness = (TALLEST / self.lanes.len().max(1)).clamp(1, THICKEST_LANE);
        render(&self.title, (100 + thickness * self.lanes.len()) as u32, |area| self.draw(area, thickness))
    }

    fn draw(&self, area: &Area, thickness: usize) -> Drawn {
        let seconds = if self.seconds.is_normal() { self.seconds.abs() } else { 1.0 };
        let (scale, unit) = if seconds < 1.0 { (1e3, "milliseconds") } else { (1.0, "seconds") };
        let mut builder = ChartBuilder::on(area);
        let builder = builder.margin_right(24).margin_left(96).x_label_area_size(46);
        let mut chart = builder.build_cartesian_2d(0.0..seconds * scale, 0.0..1.0)?;
        let mut mesh = chart.configure_mesh();
        let mesh = mesh.disable_y_mesh().max_light_lines(0).bold_line_style(GRID).label_style((FONT, 15));
        mesh.x_label_formatter(&|time| format!("{}", (time * 1e6).round() / 1e6));
        mesh.axis_desc_style((FONT, 17)).x_desc(unit).draw()?;

        let columns = chart.plotting_area().get_pixel_range().0;
        let left = columns.start - area.get_base_pixel().0;
        for (index, lane) in self.lanes.iter().enumerate() {
            let top = (index * thickness) as i32;
            let bottom = top + (thickness - thickness / 6) as i32;
            if index % LABEL_HEIGHT.div_ceil(thickness) == 0 {
                let style = TextStyle::from((FONT, 15)).pos(Pos::new(HPos::Right, VPos::Center));
                area.draw(&Text::new(label(&lane.name, 13), (left - 8, (top + bottom) / 2), style))?;
            }
            for (start, end, group) in bars(&lane.spans, seconds, columns.len()) {
                let ink = group.map_or(RGBColor(120, 120, 120), colour);
                area.draw(&Rectangle::new([(left + start as i32, top), (left + end as i32, bottom)], ink.filled()))?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_jobs_merge_and_long_ones_stand_apart() {
        let span = |start_s, seconds| Span { start_s, seconds, group: Some(0) };
        let mut spans: Vec<_> = (0..1000).map(|job| span(f64::from(job) * 0.01, 0.01)).collect();
        spans.extend([span(20.0, 30.0), span(50.0, 90.0), span(f64::NAN, -1.0)]);
        assert_eq!(bars(&spans, 100.0, 100), [(0, 10, Some(0)), (20, 49, Some(0)), (50, 99, Some(0))]);
    }

    #[test]
    fn an_empty_run_can_be_drawn() {
        let lanes = vec![Lane { name: "<w>".into(), spans: Vec::new() }];
        assert!(Timeline { title: "t".into(), seconds: 0.0, lanes }.to_svg().as_str().contains("&lt;w&gt;"));
    }
}
