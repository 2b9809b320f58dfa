//! `--plot`: sets in two variables as SVG.

use std::path::PathBuf;

use premas_algebra::Formula;
use premas_cad::{PlaneSet, Strip};
use premas_cluster::Executor;

use crate::Error;
use crate::output::Destination;

/// A panel's size, and the edges of its frame within it.
const SIZE: (f64, f64) = (560.0, 440.0);
const FRAME_X: (f64, f64) = (84.0, 540.0);
const FRAME_Y: (f64, f64) = (384.0, 44.0);
const COLUMNS: usize = 400;
const STYLE: &str = "text{font:13px sans-serif;fill:#222}.title{font-size:15px;font-weight:bold}\
    .grid{stroke:#8883;fill:none}.frame{stroke:#444;fill:none}.area{fill:#c6dbef;stroke:#c6dbef}\
    .in,.out{stroke:#08519c;stroke-width:2;fill:none;stroke-linejoin:round}.out{stroke-dasharray:6 5}\
    circle.in{fill:#08519c}circle.out{fill:#fff;stroke-dasharray:none}";

#[derive(Clone, Debug, Default, clap::Args)]
pub struct PlotFlags {
    /// Draw the answer as SVG
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// The plot's horizontal range [default: around the places where the answer changes]
    #[arg(long, value_name = "FROM,TO", requires = "plot", allow_hyphen_values = true, value_parser = parse_range)]
    pub x_range: Option<(f64, f64)>,
    /// The plot's vertical range [default: fitted]
    #[arg(long, value_name = "FROM,TO", requires = "plot", allow_hyphen_values = true, value_parser = parse_range)]
    pub y_range: Option<(f64, f64)>,
}

fn parse_range(text: &str) -> Result<(f64, f64), &'static str> {
    let range = text.split_once(',').and_then(|(from, to)| Some((from.trim().parse().ok()?, to.trim().parse().ok()?)));
    range.filter(|&range| is_drawable(range)).ok_or("expected two numbers, the smaller first, as in -1,2.5")
}

fn is_drawable((from, to): (f64, f64)) -> bool {
    (to - from).is_normal() && to - from > 1e-12 * from.abs().max(to.abs())
}

/// A set to draw, with the variables of the horizontal and the vertical axis.
pub(in crate::commands) struct Panel {
    pub title: String,
    pub formula: Formula,
    pub axes: [usize; 2],
}

impl PlotFlags {
    /// Refuses, before any work is done, a plot that cannot be drawn or saved.
    pub(in crate::commands) fn check(&self, drawable: bool, needs: &str) -> Result<(), Error> {
        let Some(path) = &self.plot else { return Ok(()) };
        if !drawable {
            return Err(Error::input(format!("--plot needs {needs}")));
        }
        if path.as_os_str() == "-" {
            return Err(Error::input("--plot needs a file: standard output carries the answer"));
        }
        Destination::new(Some(path)).map(drop)
    }

    /// Draws the panels side by side, if a plot was asked for.
    pub(in crate::commands) fn draw(
        &self,
        panels: impl FnOnce() -> Vec<Panel>,
        names: &[String],
        executor: &mut Executor,
    ) -> Result<(), Error> {
        let Some(path) = &self.plot else { return Ok(()) };
        let panels = panels();
        let plane = |panel: &Panel| PlaneSet::new(&panel.formula, panel.axes[0], panel.axes[1], executor);
        let sets = panels.iter().map(plane).collect::<Result<Vec<_>, _>>()?;
        let x = self.x_range.unwrap_or_else(|| around(sets.iter().flat_map(PlaneSet::breaks).collect(), 0.2));
        let (width, height) = (SIZE.0 * panels.len() as f64, SIZE.1);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
             <style>{STYLE}</style>\n<rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n\
             <clipPath id=\"frame\"><path d=\"{}\"/></clipPath>\n",
            frame_path()
        );
        for (index, (panel, set)) in panels.iter().zip(&sets).enumerate() {
            let strips = set.strips(x.0, x.1, COLUMNS);
            let view = View { x, y: self.y_range.unwrap_or_else(|| fitted(&strips)) };
            svg += &format!("<g transform=\"translate({})\">\n<g clip-path=\"url(#frame)\">\n", SIZE.0 * index as f64);
            svg += &[
                view.areas(&strips),
                view.grid(),
                view.edges(&strips),
                view.walls(&strips, &set.breaks()),
                view.dots(&strips),
            ]
            .concat();
            svg += &format!("</g>\n{}</g>\n", view.labels(&panel.title, panel.axes.map(|axis| &names[axis][..])));
        }
        Destination::new(Some(path))?.write(|out| writeln!(out, "{svg}</svg>"))
    }
}

/// A range that holds the finite values, with a margin.
fn around(mut values: Vec<f64>, margin: f64) -> (f64, f64) {
    values.retain(|value| value.abs() < 1e300);
    let (low, high) = values.iter().fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
    match () {
        () if values.is_empty() => (-3.0, 3.0),
        () if is_drawable((low, high)) && high - low > 1e-9 => {
            (low - margin * (high - low), high + margin * (high - low))
        }
        () => (low - low.abs().max(3.0), high + high.abs().max(3.0)),
    }
}

/// The heights that are drawn, less the far ends of poles.
fn fitted(strips: &[Strip]) -> (f64, f64) {
    let heights = |columns: &[[f64; 3]]| columns.iter().flat_map(|column| [column[1], column[2]]).collect::<Vec<_>>();
    let inner =
        |strip: &Strip| heights(&strip.columns[strip.columns.len() / 6..strip.columns.len() - strip.columns.len() / 6]);
    let (low, high) = around(strips.iter().flat_map(inner).collect(), 0.5);
    let near = strips.iter().flat_map(|strip| heights(&strip.columns)).filter(|y| (low..=high).contains(y));
    let unbounded = strips.iter().any(|strip| strip.edges[2].is_none() || strip.edges[3].is_none());
    around(near.collect(), if unbounded { 0.25 } else { 0.1 })
}

fn frame_path() -> String {
    format!("M{} {}H{}V{}H{}Z", FRAME_X.0, FRAME_Y.0, FRAME_X.1, FRAME_Y.1, FRAME_X.0)
}

fn path(class: &str, points: impl Iterator<Item = (f64, f64)>) -> String {
    let points: Vec<_> = points.map(|(x, y)| format!("{x:.1} {y:.1}")).collect();
    format!("<path class=\"{class}\" d=\"M{}\"/>\n", points.join(" "))
}

fn class(included: bool) -> &'static str {
    if included { "in" } else { "out" }
}

fn is_thin(strip: &Strip) -> bool {
    strip.columns.iter().all(|column| column[1] == column[2])
}

/// Round numbers within a range, and their labels.
fn ticks((from, to): (f64, f64)) -> Vec<(f64, String)> {
    let power = ((to - from) / 6.0).log10().floor() as i32;
    let step =
        [1.0, 2.0, 5.0, 10.0].map(|unit| unit * 10f64.powi(power)).into_iter().find(|step| (to - from) / step <= 7.0);
    let (step, largest) = (step.unwrap_or(to - from), from.abs().max(to.abs()));
    let label = |value: f64| match () {
        () if value == 0.0 => "0".to_owned(),
        () if (1e-3..1e6).contains(&largest) => {
            format!("{value:.*}", (-(step * 1.01).log10().floor()).max(0.0) as usize)
        }
        () => format!("{value:.*e}", (value.abs().log10().floor() - (step * 1.01).log10().floor()).max(0.0) as usize),
    };
    ((from / step).ceil() as i64..=(to / step).floor() as i64)
        .map(|k| (k as f64 * step, label(k as f64 * step)))
        .collect()
}

struct View {
    x: (f64, f64),
    y: (f64, f64),
}

impl View {
    fn at(&self, x: f64, y: f64) -> (f64, f64) {
        let scale = |value: f64, from: (f64, f64), to: (f64, f64)| {
            to.0 + (to.1 - to.0) * ((value - from.0) / (from.1 - from.0)).clamp(-2.0, 3.0)
        };
        (scale(x, self.x, FRAME_X), scale(y, self.y, FRAME_Y))
    }

    fn side<'a>(&'a self, strip: &'a Strip, side: usize) -> impl DoubleEndedIterator<Item = (f64, f64)> + 'a {
        strip.columns.iter().map(move |column| self.at(column[0], column[side]))
    }

    fn areas(&self, strips: &[Strip]) -> String {
        let filled = strips.iter().filter(|strip| strip.columns.len() > 1 && !is_thin(strip));
        filled.map(|strip| path("area", self.side(strip, 1).chain(self.side(strip, 2).rev()))).collect()
    }

    /// Solid where the edge belongs to the set, dashed where it does not.
    fn edges(&self, strips: &[Strip]) -> String {
        let edge = |strip: &Strip, side: usize| Some(path(class(strip.edges[side + 1]?), self.side(strip, side)));
        let wide = strips.iter().filter(|strip| strip.columns.len() > 1);
        wide.flat_map(|strip| [edge(strip, 1), edge(strip, 2).filter(|_| !is_thin(strip))]).flatten().collect()
    }

    /// The ends of the strips, each with whether the strip lies to its left, to its right, and holds it.
    fn ends<'a>(&'a self, strips: &'a [Strip]) -> impl Iterator<Item = (&'a Strip, [f64; 3], [bool; 3])> {
        strips.iter().flat_map(|strip| {
            let (wide, first, last) =
                (strip.columns.len() > 1, strip.columns[0], strip.columns[strip.columns.len() - 1]);
            let left = strip.edges[0].map(|held| (strip, first, [false, wide, held]));
            left.into_iter().chain(strip.edges[1].map(|held| (strip, last, [wide, false, held])))
        })
    }

    /// The vertical parts of the set's boundary, found row by row of the picture.
    fn walls(&self, strips: &[Strip], breaks: &[f64]) -> String {
        let mut drawn = String::new();
        for x in breaks.iter().map(|&x| self.at(x, 0.0).0) {
            let here: Vec<_> =
                self.ends(strips).filter(|(_, column, _)| (self.at(column[0], 0.0).0 - x).abs() < 0.01).collect();
            let row = |y: i32| {
                let covers =
                    |column: &[f64; 3]| (self.at(0.0, column[2]).1..self.at(0.0, column[1]).1).contains(&f64::from(y));
                let flags = [0, 1, 2].map(|flag| here.iter().any(|(_, column, flags)| flags[flag] && covers(column)));
                (y, (flags.contains(&true) && flags.contains(&false)).then_some(flags[2]))
            };
            let rows: Vec<_> = (FRAME_Y.1 as i32..=FRAME_Y.0 as i32).map(row).collect();
            for run in rows.chunk_by(|a, b| a.1 == b.1).filter(|run| run.len() > 2) {
                let ends = [f64::from(run[0].0) - 0.5, f64::from(run[run.len() - 1].0) + 0.5];
                drawn.extend(run[0].1.map(|held| path(class(held), ends.into_iter().map(|y| (x, y)))));
            }
        }
        drawn
    }

    /// Isolated points and the ends of curves: full where they belong to the set, hollow where they do not.
    fn dots(&self, strips: &[Strip]) -> String {
        let touches_area = |(x, y): (f64, f64)| {
            self.ends(strips).filter(|(strip, ..)| !is_thin(strip)).any(|(_, column, _)| {
                let (low, high) = (self.at(column[0], column[1]), self.at(column[0], column[2]));
                (low.0 - x).abs() < 0.01 && (high.1 - 1.0..low.1 + 1.0).contains(&y)
            })
        };
        let ends = self.ends(strips).filter(|(strip, ..)| is_thin(strip));
        let mut dots: Vec<_> = ends.map(|(_, column, flags)| (flags[2], self.at(column[0], column[1]))).collect();
        dots.retain(|&(_, (x, y))| x > FRAME_X.0 + 0.01 && x < FRAME_X.1 - 0.01 && !touches_area((x, y)));
        dots.sort_by_key(|dot| dot.0);
        let circle = |&(held, (x, y)): &(bool, (f64, f64))| {
            format!("<circle class=\"{}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3\"/>\n", class(held))
        };
        dots.iter().map(circle).collect()
    }

    fn grid(&self) -> String {
        let across = ticks(self.y).into_iter().map(|(y, _)| [self.at(self.x.0, y), self.at(self.x.1, y)]);
        let upright = ticks(self.x).into_iter().map(|(x, _)| [self.at(x, self.y.0), self.at(x, self.y.1)]);
        across.chain(upright).map(|line| path("grid", line.into_iter())).collect()
    }

    fn labels(&self, title: &str, [x_name, y_name]: [&str; 2]) -> String {
        let text = |x: f64, y: f64, style: &str, content: &str| {
            let content =
                content.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(char::is_control, " ");
            format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{content}</text>\n")
        };
        let (centred, middle) =
            ("text-anchor=\"middle\"", ((FRAME_X.0 + FRAME_X.1) / 2.0, (FRAME_Y.0 + FRAME_Y.1) / 2.0));
        let mut drawn = format!("<path class=\"frame\" d=\"{}\"/>\n", frame_path());
        drawn.extend(ticks(self.x).iter().map(|(x, label)| text(self.at(*x, 0.0).0, FRAME_Y.0 + 18.0, centred, label)));
        drawn.extend(
            ticks(self.y)
                .iter()
                .map(|(y, label)| text(FRAME_X.0 - 6.0, self.at(0.0, *y).1 + 4.0, "text-anchor=\"end\"", label)),
        );
        drawn += &text(middle.0, FRAME_Y.1 - 14.0, &format!("{centred} class=\"title\""), title);
        drawn += &text(middle.0, FRAME_Y.0 + 42.0, centred, x_name);
        drawn + &text(-middle.1, 18.0, &format!("{centred} transform=\"rotate(-90)\""), y_name)
    }
}
