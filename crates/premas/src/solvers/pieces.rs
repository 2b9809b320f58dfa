//! Piecewise algebraic functions, and the cells that they are defined on.

use crate::value::Names;
use crate::{Algebraic, Polynomial};

/// One of the distinct real roots of a polynomial in one of its variables, as a function of the others.
///
/// It prints in closed form up to degree 2.
#[derive(Clone, Debug, PartialEq)]
pub struct RootFunction {
    pub(crate) inner: premas_cad::RootFunction,
    pub(crate) names: Names,
}

impl RootFunction {
    fn new(inner: &premas_cad::RootFunction, names: &Names) -> Self {
        Self { inner: inner.clone(), names: names.clone() }
    }

    /// It is irreducible.
    pub fn polynomial(&self) -> Polynomial {
        Polynomial::integer(&self.names, &self.inner.polynomial)
    }

    /// The variable that is solved for.
    pub fn variable(&self) -> &str {
        &self.names[self.inner.variable]
    }

    /// How many distinct real roots are smaller.
    pub fn index(&self) -> usize {
        self.inner.index
    }

    /// The value, if it depends on no other variable.
    pub fn as_number(&self) -> Option<Algebraic> {
        self.inner.as_number().map(Algebraic)
    }
}

/// An end of a [`Range`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// Where it is.
    pub at: RootFunction,
    /// Whether it belongs to the range.
    pub included: bool,
}

/// The values of one variable within a cell, between functions of the variables before it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Range {
    /// Its name.
    pub variable: String,
    /// `None` is infinite.
    pub lower: Option<Bound>,
    /// `None` is infinite.
    pub upper: Option<Bound>,
}

impl Range {
    pub(super) fn all(cell: &[premas_cad::Range], names: &Names) -> Vec<Self> {
        let bound =
            |limit: &premas_cad::Limit| Bound { at: RootFunction::new(&limit.root, names), included: limit.included };
        let range = |range: &premas_cad::Range| Self {
            variable: names[range.variable].clone(),
            lower: range.lower.as_ref().map(bound),
            upper: range.upper.as_ref().map(bound),
        };
        cell.iter().map(range).collect()
    }

    /// The one value, if the ends are the same.
    pub fn as_value(&self) -> Option<&RootFunction> {
        self.lower.as_ref().filter(|_| self.lower == self.upper).map(|bound| &bound.at)
    }
}

/// What becomes of an objective over one cell of the parameters.
#[derive(Clone, Debug, PartialEq)]
pub enum Extremum {
    /// No point satisfies the constraint.
    Infeasible,
    /// The objective has no bound.
    Unbounded,
    /// The optimal value.
    Attained(RootFunction),
    /// The infimum or supremum, which no point attains.
    Approached(RootFunction),
}

/// A cell of the parameters, with the optimum over it.
///
/// ```
/// use premas::{Extremum, Runtime};
///
/// let problem = "params t; minimize (x - t)^2; subject to x >= 0".parse()?;
/// let pieces = premas::optimize(&problem, &Default::default(), &Runtime::threads(1))?.pieces;
/// let Extremum::Attained(value) = &pieces[0].extremum else { panic!() };
/// assert_eq!((pieces[0].region[0].upper.as_ref().unwrap().at.to_string(), value.to_string()), ("0".into(), "t^2".into()));
/// # Ok::<(), premas::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// A range for each parameter that is bounded.
    pub region: Vec<Range>,
    /// The optimum there.
    pub extremum: Extremum,
}

impl Piece {
    pub(super) fn all(pieces: &[premas_cad::Piece], names: &Names) -> Vec<Self> {
        let piece = |piece: &premas_cad::Piece| Self {
            region: Range::all(&piece.region, names),
            extremum: match &piece.extremum {
                premas_cad::Extremum::Infeasible => Extremum::Infeasible,
                premas_cad::Extremum::Unbounded => Extremum::Unbounded,
                premas_cad::Extremum::Attained(value) => Extremum::Attained(RootFunction::new(value, names)),
                premas_cad::Extremum::Approached(value) => Extremum::Approached(RootFunction::new(value, names)),
            },
        };
        pieces.iter().map(piece).collect()
    }
}
