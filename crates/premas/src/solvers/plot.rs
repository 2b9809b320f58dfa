//! Answers as pictures.

use premas_algebra::{Formula, Quantifier};
use premas_cad::PlaneSet;
use premas_lab::{Panel, draw_sets, is_drawable};

use crate::{Error, Runtime};

/// The ranges of a plot. By default they show the places where the answer changes.
///
/// ```
/// use premas::{PlotOptions, Runtime};
///
/// let runtime = Runtime::threads(1);
/// let disc = premas::qe(&"x^2 + y^2 <= 1".parse()?, &Default::default(), &runtime)?;
/// assert!(disc.plot(&PlotOptions { x_range: Some((-2.0, 2.0)), ..Default::default() }, &runtime)?.starts_with("<svg"));
/// # Ok::<(), premas::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PlotOptions {
    /// From left to right.
    pub x_range: Option<(f64, f64)>,
    /// From bottom to top.
    pub y_range: Option<(f64, f64)>,
}

/// A set to draw, with the variables of the horizontal and the vertical axis.
pub(super) struct Picture {
    pub title: String,
    pub formula: Formula,
    pub axes: [usize; 2],
}

impl Picture {
    /// One of the `chosen` variables against variable 0, where the formula holds for some values of the others.
    pub fn of_choice(title: String, formula: &Formula, chosen: &[usize], shown: usize) -> Self {
        let others = chosen.iter().copied().filter(|&other| other != shown).collect();
        Self {
            title,
            formula: Formula::Quantified(Quantifier::Exists, others, formula.clone().into()),
            axes: [0, shown],
        }
    }
}

/// Fails with what a plot needs.
pub(super) fn require(holds: bool, needs: impl std::fmt::Display) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::input(format!("--plot needs {needs}"))) }
}

/// The pictures side by side, as SVG.
pub(super) fn draw(
    pictures: Vec<Picture>,
    names: &[String],
    options: &PlotOptions,
    runtime: &Runtime,
) -> Result<String, Error> {
    require(
        options.x_range.into_iter().chain(options.y_range).all(is_drawable),
        "ranges with the smaller number first",
    )?;
    runtime.run(|executor| {
        let panel = |Picture { title, formula, axes }| {
            let set = PlaneSet::new(&formula, axes[0], axes[1], executor)?;
            Ok(Panel { title, axes: axes.map(|axis| names[axis].clone()), set })
        };
        let panels = pictures.into_iter().map(panel).collect::<Result<Vec<_>, Error>>()?;
        Ok(draw_sets(&panels, options.x_range, options.y_range).as_str().into())
    })
}
