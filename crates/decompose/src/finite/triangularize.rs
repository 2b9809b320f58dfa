//! From a lexicographic Gröbner basis modulo a prime to disjoint square-free towers (Lazard).
//!
//! By the theorem of Gianni and Kalkbrener, the values of `xₖ` over a point are the roots of the first basis
//! polynomial with that main variable whose initial does not vanish at the point.

use premas_algebra::Modulus;

use crate::tower::{Term, Tower, ZeroDivisor, is_zero};

/// Towers whose zeros are those of a zero-dimensional basis, each zero once.
///
/// The basis is in rising order, and each polynomial's terms in falling order.
pub(super) fn towers(modulus: Modulus, basis: Vec<Vec<Term>>) -> Vec<Tower> {
    let main_variable = |terms: &Vec<Term>| terms[0].0.iter().rposition(|&exponent| exponent > 0);
    let by_variable: Vec<&[Vec<Term>]> = basis.chunk_by(|a, b| main_variable(a) == main_variable(b)).collect();
    let (mut open, mut complete) = (vec![Tower::new(modulus)], Vec::new());
    while let Some(mut tower) = open.pop() {
        if tower.height() == by_variable.len() {
            complete.push(tower);
            continue;
        }
        match next_level(&tower, by_variable[tower.height()]) {
            Ok(level) => {
                tower.push(level);
                open.push(tower);
            }
            Err(zero_divisor) => open.extend(tower.split(zero_divisor)),
        }
    }
    complete
}

fn next_level(tower: &Tower, polynomials: &[Vec<Term>]) -> Result<Vec<u32>, ZeroDivisor> {
    let depth = tower.height();
    let survives = |terms: &&Vec<Term>| {
        let initial = &terms[..terms.partition_point(|term| term.0[depth] == terms[0].0[depth])];
        !is_zero(&tower.element(depth, initial))
    };
    let first = polynomials.iter().find(survives).expect("the last polynomial is monic");
    tower.squarefree_part(depth, tower.monic(depth, tower.polynomial(depth, first))?)
}
