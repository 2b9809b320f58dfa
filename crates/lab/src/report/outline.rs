//! The shapes that show a set in the plane, in the pixels of one panel.

use premas_cad::Strip;

/// The edges of a panel's frame.
pub(super) const FRAME_X: (f64, f64) = (84.0, 540.0);
pub(super) const FRAME_Y: (f64, f64) = (384.0, 44.0);

pub(super) type Pixel = (f64, f64);

/// A line or a dot, and whether it belongs to the set.
pub(super) type Mark<T> = (bool, T);

/// The ranges that the frame shows.
pub(super) struct View {
    pub x: (f64, f64),
    pub y: (f64, f64),
}

fn is_thin(strip: &Strip) -> bool {
    strip.columns.iter().all(|column| column[1] == column[2])
}

impl View {
    pub fn at(&self, x: f64, y: f64) -> Pixel {
        let scale = |value: f64, from: (f64, f64), to: (f64, f64)| {
            to.0 + (to.1 - to.0) * ((value - from.0) / (from.1 - from.0)).clamp(-2.0, 3.0)
        };
        (scale(x, self.x, FRAME_X), scale(y, self.y, FRAME_Y))
    }

    fn side<'a>(&'a self, strip: &'a Strip, side: usize) -> impl DoubleEndedIterator<Item = Pixel> + 'a {
        strip.columns.iter().map(move |column| self.at(column[0], column[side]))
    }

    pub fn areas(&self, strips: &[Strip]) -> Vec<Vec<Pixel>> {
        let filled = strips.iter().filter(|strip| strip.columns.len() > 1 && !is_thin(strip));
        filled.map(|strip| self.side(strip, 1).chain(self.side(strip, 2).rev()).collect()).collect()
    }

    /// The boundary. `breaks` are the places where it may be vertical.
    pub fn lines(&self, strips: &[Strip], breaks: &[f64]) -> Vec<Mark<Vec<Pixel>>> {
        let edge = |strip: &Strip, side: usize| Some((strip.edges[side + 1]?, self.side(strip, side).collect()));
        let wide = strips.iter().filter(|strip| strip.columns.len() > 1);
        let edges = wide.flat_map(|strip| [edge(strip, 1), edge(strip, 2).filter(|_| !is_thin(strip))]).flatten();
        edges.chain(breaks.iter().flat_map(|&x| self.verticals(strips, self.at(x, 0.0).0))).collect()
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

    /// The boundary within one column of the picture, found row by row.
    fn verticals(&self, strips: &[Strip], x: f64) -> Vec<Mark<Vec<Pixel>>> {
        let here: Vec<_> =
            self.ends(strips).filter(|(_, column, _)| (self.at(column[0], 0.0).0 - x).abs() < 0.01).collect();
        let row = |y: i32| {
            let covers =
                |column: &[f64; 3]| (self.at(0.0, column[2]).1..self.at(0.0, column[1]).1).contains(&f64::from(y));
            let flags = [0, 1, 2].map(|flag| here.iter().any(|(_, column, flags)| flags[flag] && covers(column)));
            (f64::from(y), (flags.contains(&true) && flags.contains(&false)).then_some(flags[2]))
        };
        let rows: Vec<_> = (FRAME_Y.1 as i32..=FRAME_Y.0 as i32).map(row).collect();
        let runs = rows.chunk_by(|a, b| a.1 == b.1).filter(|run| run.len() > 2);
        runs.filter_map(|run| Some((run[0].1?, vec![(x, run[0].0 - 0.5), (x, run[run.len() - 1].0 + 0.5)]))).collect()
    }

    /// Isolated points and the ends of curves, those of the set last.
    pub fn dots(&self, strips: &[Strip]) -> Vec<Mark<Pixel>> {
        let touches_area = |(x, y): Pixel| {
            self.ends(strips).filter(|(strip, ..)| !is_thin(strip)).any(|(_, column, _)| {
                let (low, high) = (self.at(column[0], column[1]), self.at(column[0], column[2]));
                (low.0 - x).abs() < 0.01 && (high.1 - 1.0..low.1 + 1.0).contains(&y)
            })
        };
        let ends = self.ends(strips).filter(|(strip, ..)| is_thin(strip));
        let mut dots: Vec<_> = ends.map(|(_, column, flags)| (flags[2], self.at(column[0], column[1]))).collect();
        dots.retain(|&(_, (x, y))| x > FRAME_X.0 + 0.01 && x < FRAME_X.1 - 0.01 && !touches_area((x, y)));
        dots.sort_by_key(|dot| dot.0);
        dots
    }
}
