//! A polynomial that vanishes on the solutions that only special values of the symbols have.
//!
//! With as many equations as unknowns, every component has at least the dimension of the symbols (Krull). So a solution
//! that is isolated among those with its values of the symbols lies on a generic component. It is isolated where some
//! consequences of the equations have a Jacobian that does not vanish. The chain's short polynomials serve for the
//! highest unknowns, so the determinant is only that of the few below them.

use premas_algebra::{Minors, coefficient::FieldContext};
use premas_algebra::{Poly, Rng};
use premas_cluster::{Cancel, Cancelled};
use premas_modular::tower::{Scalars, Tower};

use super::fibre::Fibre;
use super::pool::Pool;
use super::remainder::Short;
use crate::Error;
use crate::triangular::main_variable;

const FIRST_WORK: u64 = 4_000_000;

/// So many of the shortest members are tried for the determinant, for each of its rows.
const TRIED_A_ROW: usize = 40;

/// Polynomials that vanish on no generic component, of which one vanishes at every solution that is not isolated.
///
/// `None` if there are none, as with multiple solutions.
pub(super) fn jacobian_conditions(
    fibre: &Fibre,
    pool: &Pool,
    budget: u64,
    cancel: &Cancel,
) -> Result<Option<Vec<Poly>>, Error> {
    // Where the remainders in the lowest unknowns are long, the large and sparse determinant is the cheaper one.
    let mut work = FIRST_WORK;
    loop {
        for least_core in [0, fibre.unknowns.len()] {
            if let (Some(found), _) = cancel.within(work, |cancel| over_core(fibre, pool, least_core, cancel))? {
                return Ok(found);
            }
        }
        work = Some(4 * work).filter(|&work| work <= budget).ok_or(Error::OverBudget)?;
    }
}

/// The conditions from a Jacobian of the lowest unknowns, the core, which has at least `least_core` of them.
fn over_core(fibre: &Fibre, pool: &Pool, least_core: usize, cancel: &Cancel) -> Result<Option<Vec<Poly>>, Cancelled> {
    let views = fibre.views();
    // The levels from this one up each have a polynomial whose separant is a unit.
    let mut core = fibre.unknowns.len();
    let mut uppers: Vec<(&Short, Poly)> = Vec::new();
    while core > least_core
        && let Some(member) = pool.best(0, core - 1)
        && let separant = member.poly.derivative(fibre.unknowns[core - 1])
        && views.is_unit(&separant)
    {
        uppers.push((member, separant));
        core -= 1;
    }
    let rows = loop {
        if let Some(rows) = independent_members(fibre, pool, core, cancel)? {
            break rows;
        } else if uppers.pop().is_none() {
            return Ok(None);
        }
        core += 1;
    };
    let gradient = |member: &&Short| Vec::from_iter(fibre.unknowns[..core].iter().map(|&x| member.poly.derivative(x)));
    let jacobian = determinant(fibre.nvars(), rows.iter().map(gradient).collect(), cancel)?;
    if !views.is_unit(&jacobian) {
        return Ok(None);
    }
    let mut conditions = vec![jacobian];
    conditions.extend(rows.iter().chain(uppers.iter().map(|upper| &upper.0)).flat_map(|member| member.dropped.clone()));
    conditions.extend(uppers.into_iter().map(|upper| upper.1));
    Ok(Some(conditions))
}

/// Short members in the lowest `count` unknowns, as many, whose gradients are independent at every point of the fibre.
fn independent_members<'a>(
    fibre: &Fibre,
    pool: &'a Pool,
    count: usize,
    cancel: &Cancel,
) -> Result<Option<Vec<&'a Short>>, Cancelled> {
    let views = fibre.views();
    let unknowns = &fibre.unknowns[..count];
    let is_low = |member: &&Short| unknowns.last().is_some_and(|&last| main_variable(&member.poly) <= last);
    let mut members = Vec::from_iter(pool.members.iter().filter(is_low));
    members.sort_by_key(|member| member.size());
    if count < fibre.unknowns.len() {
        members.truncate(TRIED_A_ROW * count);
    }
    let mut spans = Vec::from_iter(fibre.towers.iter().map(|tower| Span { tower, rows: Vec::new() }));
    let mut chosen = Vec::new();
    for member in members {
        if chosen.len() == count {
            break;
        }
        cancel.spend((count * (50 * member.poly.term_count() + count * fibre.points().pow(2))) as u64)?;
        let gradient = Vec::from_iter(unknowns.iter().map(|&x| views.elements(&member.poly.derivative(x))));
        let on_tower =
            |(place, span): (usize, &Span)| span.reduced(gradient.iter().map(|entry| entry[place].clone()).collect());
        if let Some(rows) = spans.iter().enumerate().map(on_tower).collect::<Option<Vec<_>>>() {
            spans.iter_mut().zip(rows).for_each(|(span, row)| span.rows.push(row));
            chosen.push(member);
        }
    }
    Ok((chosen.len() == count).then_some(chosen))
}

/// A vector over a tower, and a linear form that is 1 on it.
type Row = (Vec<Vec<u32>>, Vec<u32>);

/// Vectors over a tower that are independent at each of its points.
///
/// A tower has zero divisors, so no one entry need be a unit. A random linear form is one on any vector without a zero.
struct Span<'a> {
    tower: &'a Tower,
    rows: Vec<Row>,
}

impl Span<'_> {
    fn apply(&self, form: &[u32], vector: &[Vec<u32>]) -> Vec<u32> {
        let (field, mut sum) = (self.tower.field(), vec![0; vector[0].len()]);
        vector.iter().zip(form).for_each(|(entry, weight)| field.add(&mut sum, &field.scale(entry, weight)));
        sum
    }

    /// The row that the vector would add, unless it is dependent at some point.
    fn reduced(&self, mut vector: Vec<Vec<u32>>) -> Option<Row> {
        let tower = self.tower;
        let rng = &mut Rng::new(self.rows.len() as u64);
        for (row, form) in &self.rows {
            let factor = self.apply(form, &vector);
            vector.iter_mut().zip(row).for_each(|(entry, own)| tower.field().subtract(entry, &tower.mul(own, &factor)));
        }
        let form = Vec::from_iter(vector.iter().map(|_| tower.field().random(rng)));
        let inverse = tower.unit_inverse(&self.apply(&form, &vector), rng)?;
        Some((vector.iter().map(|entry| tower.mul(entry, &inverse)).collect(), form))
    }
}

/// Up to a constant factor. Constant entries clear their columns, and the rest is expanded by minors, in which only
/// short entries multiply long polynomials.
fn determinant(nvars: usize, mut rows: Vec<Vec<Poly>>, cancel: &Cancel) -> Result<Poly, Cancelled> {
    let is_number = |entry: &Poly| entry.is_constant() && !entry.is_zero();
    rows.sort_by_key(|row| row.iter().map(Poly::words).sum::<u64>());
    while let Some((i, j)) = rows.iter().enumerate().find_map(|(i, row)| Some((i, row.iter().position(is_number)?))) {
        let mut top = rows.remove(i);
        let pivot = top.remove(j);
        for row in &mut rows {
            let head = row.remove(j);
            for (entry, above) in row.iter_mut().zip(&top).filter(|_| !head.is_zero()) {
                cancel.spend(entry.product_cost(&pivot) + above.product_cost(&head))?;
                *entry = &*entry * &pivot - above * &head;
            }
        }
    }
    let mut minors = Minors::new(nvars);
    for row in &rows {
        let larger = minors.with_row(row, &mut |entry, minor| cancel.spend(4 * entry.product_cost(minor)).is_ok());
        minors = larger.ok_or(Cancelled)?;
    }
    Ok(minors.into_polys().pop().unwrap_or(Poly::zero(nvars)))
}
