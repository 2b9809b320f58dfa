//! Naming boundaries that are mere numbers by their minimal polynomials.

use premas_algebra::real_algebraic::{Coordinate, Point};

use super::{Boundary, Branch, Tree};
use crate::projection::Factor;

/// The largest product of degrees for which a minimal polynomial is worked out.
const MAX_DEGREE: usize = 32;

impl Tree {
    /// The same set. Over points, a boundary's polynomial gives way to one in a single variable, if that is simpler.
    pub fn with_constants_named(&self) -> Self {
        self.renamed(&mut Point::default(), &mut Vec::new())
    }

    /// The levels that are `fixed` have a single value on the way here, which `point` holds.
    fn renamed(&self, point: &mut Point, fixed: &mut Vec<bool>) -> Self {
        let Self::Split { level, branches } = self else { return self.clone() };
        (point.dimension()..*level).for_each(|_| point.push(Coordinate::default()));
        fixed.resize(*level, false);
        let (mut renamed, mut start) = (Vec::new(), None::<&Boundary>);
        for Branch { end, tree } in branches {
            let is_section = start.zip(end.as_ref()).is_some_and(|(start, end)| start.same_root(end));
            let wanted = |end: &&Boundary| !end.factor.is_univariate() || is_section && tree.truth().is_none();
            let value = end.as_ref().filter(wanted).and_then(|end| constant(end, point, fixed));
            let known = value.is_some();
            fixed.push(known && is_section);
            point.push(value.unwrap_or_default());
            start = end.as_ref();
            let simpler = start.filter(|_| known).and_then(|end| simpler(end, point));
            renamed.push(Branch { end: simpler.or_else(|| end.clone()), tree: tree.renamed(point, fixed) });
            point.truncate(*level);
            fixed.truncate(*level);
        }
        Self::split(*level, renamed)
    }
}

fn constant(boundary: &Boundary, point: &mut Point, fixed: &[bool]) -> Option<Coordinate> {
    let terms = boundary.factor.terms();
    let degree = point
        .coordinates()
        .iter()
        .fold(boundary.factor.degree() as usize, |d, x| d.saturating_mul(x.complexity().0.max(1)));
    if degree > MAX_DEGREE || terms.degrees().iter().zip(fixed).any(|(&degree, &fixed)| degree > 0 && !fixed) {
        return None;
    }
    let mut root = point.fibre(terms).roots.into_iter().nth(boundary.index)?;
    point.settle(&mut root);
    Some(root)
}

/// Another name for the boundary, whose value is the point's last coordinate.
fn simpler(boundary: &Boundary, point: &mut Point) -> Option<Boundary> {
    let level = boundary.factor.level();
    let number = point.number(level);
    let factor = Factor::new(number.minimal_polynomial().to_poly(level + 1, level));
    let short = factor.degree() <= 2 || factor.poly().term_count() <= boundary.factor.poly().term_count();
    short.then(|| Boundary { factor, index: number.index(), inclusive: boundary.inclusive })
}
