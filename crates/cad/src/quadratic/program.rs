//! Recognising a strictly convex quadratic program, and its dual form.

use premas_algebra::{Formula, Poly, Rational, RationalPoly, Relation};
use serde::{Deserialize, Serialize};

use super::polyhedron::deepest;
use super::rows::{
    Row, add_multiple, columns, combination, dot, primitive, product, scaled, solve_definite, to_poly, unit,
};

/// With multipliers `λ` of the inequalities, the Lagrangian is stationary at the decisions `free + influence·λ`, where the
/// inequalities have the slacks `slacks + coupling·λ`. Rows that are functions are of the parameters.
#[derive(Serialize, Deserialize)]
pub(crate) struct Program {
    pub parameters: usize,
    pub free: Vec<Row>,
    pub influence: Vec<Row>,
    pub slacks: Vec<Row>,
    pub coupling: Vec<Row>,
    /// The least value without the inequalities.
    pub free_value: RationalPoly,
    /// Parameters for which the program is feasible, if there are any.
    pub feasible: Option<Row>,
}

/// The places of a term's variables, with repeats; 0 is that of the constant. `None` past two, or for an unknown one.
fn factors(exponents: &[u32], variables: &[usize]) -> Option<[usize; 2]> {
    let all = exponents
        .iter()
        .enumerate()
        .flat_map(|(variable, &power)| std::iter::repeat_n(variable, power.min(3) as usize));
    let mut places = all.map(|variable| variables.iter().position(|&known| known == variable).map(|place| place + 1));
    let pair = [places.next().unwrap_or(Some(0))?, places.next().unwrap_or(Some(0))?];
    places.next().is_none().then_some(pair)
}

fn linear(poly: &Poly, variables: &[usize]) -> Option<Row> {
    let mut row = vec![Rational::zero(); 1 + variables.len()];
    for (exponents, value) in poly.terms() {
        row[factors(&exponents, variables).filter(|pair| pair[1] == 0)?[0]] = value.clone().into();
    }
    Some(row)
}

impl Program {
    /// The least of `objective` over the decisions, for a simplified constraint. The parameters are the first variables.
    ///
    /// `None` unless the constraint is linear equations and weak inequalities, the equations leave the parameters free, and
    /// the objective is strictly convex on their solutions, with a gradient that is linear in all variables.
    pub fn recognise(
        parameters: usize,
        decisions: &[usize],
        objective: &RationalPoly,
        constraint: &Formula,
    ) -> Option<Self> {
        let variables: Vec<usize> = (0..parameters).chain(decisions.iter().copied()).collect();
        let (first, width) = (1 + parameters, 1 + variables.len());
        let (mut hessian, mut of_parameters) = (vec![vec![Rational::zero(); width]; width], Vec::new());
        for (exponents, value) in objective.terms() {
            if exponents[parameters..].iter().all(|&power| power == 0) {
                of_parameters.push((exponents[..parameters].to_vec(), value));
            } else {
                let [i, j] = factors(&exponents, &variables)?;
                hessian[i][j] += &value;
                hessian[j][i] += &value;
            }
        }
        let (mut equations, mut inequalities) = (Vec::new(), Vec::new());
        for part in crate::logic::conjuncts(constraint) {
            match part {
                Formula::Bool(true) => {}
                Formula::Atom(poly, Relation::Equal) => equations.push(linear(poly, &variables)?),
                Formula::Atom(poly, Relation::GreaterEqual) => inequalities.push(linear(poly, &variables)?),
                Formula::Atom(poly, Relation::LessEqual) => inequalities.push(linear(&-poly, &variables)?),
                _ => return None,
            }
        }
        let map = solutions(&equations, first, width)?;
        let size = map[0].len();
        let hessian = product(&columns(&map, 0..size), &product(&hessian, &map, size), size);
        let inequalities: Vec<Row> = product(&inequalities, &map, size).iter().map(|row| primitive(row)).collect();
        let part = |rows: &[Row], range: std::ops::Range<usize>| {
            Vec::from_iter(rows.iter().map(|row| row[range.clone()].to_vec()))
        };
        let (curvature, slopes) = (part(&hessian[first..], first..size), part(&hessian[first..], 0..first));
        let stationary = solve_definite(curvature.clone(), slopes.iter().map(|row| scaled(row, &(-1).into())))?;
        let response = solve_definite(curvature, columns(&inequalities, first..size))?;
        let at_stationary = |rows: &[Row]| {
            Vec::from_iter(rows.iter().map(|row| combination(row[..first].to_vec(), &row[first..], &stationary)))
        };
        let by_multipliers = |rows: &[Row]| product(&part(rows, first..size), &response, inequalities.len());
        let half = |(place, row): (usize, &Row)| {
            to_poly(&unit(first, place), parameters) * to_poly(&scaled(row, &Rational::one().mul_2exp(-1)), parameters)
        };
        let halves = at_stationary(&hessian[..first]).iter().enumerate().map(half).collect::<Vec<_>>();
        let (depth, point) = deepest(&inequalities, size - 1);
        Some(Self {
            parameters,
            free: at_stationary(&map[first..]),
            influence: by_multipliers(&map[first..]),
            slacks: at_stationary(&inequalities),
            coupling: by_multipliers(&inequalities),
            free_value: halves
                .into_iter()
                .fold(RationalPoly::from_terms(parameters, of_parameters), |sum, half| sum + half),
            feasible: (depth >= 0).then(|| point[..parameters].to_vec()),
        })
    }

    /// The inverse of the active inequalities' coupling, times some rows; `None` if their normals are dependent.
    pub fn solve(&self, active: &[usize], right: impl Fn(usize) -> Row) -> Option<Vec<Row>> {
        let block = active.iter().map(|&i| active.iter().map(|&j| self.coupling[i][j].clone()).collect()).collect();
        solve_definite(block, active.iter().map(|&i| right(i)))
    }

    /// An optimal active set for feasible parameters, by the dual method of Goldfarb and Idnani (1983).
    pub fn optimal_at(&self, point: &[Rational]) -> Vec<usize> {
        let (mut active, mut multipliers) = (Vec::new(), vec![Rational::zero(); self.slacks.len()]);
        let slack = |i: usize, multipliers: &Row| {
            super::rows::value_at(&self.slacks[i], point) + dot(&self.coupling[i], multipliers)
        };
        while let Some(new) = (0..self.slacks.len()).find(|&i| slack(i, &multipliers).sign() < 0) {
            while !active.contains(&new) {
                let mut direction = unit(multipliers.len(), new);
                let rates =
                    self.solve(&active, |i| vec![-&self.coupling[i][new]]).expect("the active normals are independent");
                active.iter().zip(rates).for_each(|(&i, mut rate)| direction[i] = rate.remove(0));
                let gain = Some(dot(&self.coupling[new], &direction)).filter(|gain| gain.sign() > 0);
                let falling =
                    active.iter().filter(|&&i| direction[i].sign() < 0).map(|&i| (-&multipliers[i] / &direction[i], i));
                let (step, ends) = falling
                    .chain(gain.map(|gain| (-slack(new, &multipliers) / gain, new)))
                    .min()
                    .expect("it is feasible");
                add_multiple(&mut multipliers, &step, &direction);
                if ends == new { active.push(new) } else { active.retain(|&i| i != ends) }
            }
        }
        active.sort_unstable();
        active
    }
}

/// Each variable as a function of the first ones and of those that the equations leave free; `None` if they bind the first.
fn solutions(equations: &[Row], first: usize, width: usize) -> Option<Vec<Row>> {
    let mut map: Vec<Row> = (0..width).map(|place| unit(width, place)).collect();
    for equation in equations {
        let equation = combination(vec![Rational::zero(); width], equation, &map);
        let Some(solved) = equation.iter().rposition(|entry| !entry.is_zero()) else { continue };
        let substitution = (solved >= first).then(|| scaled(&equation, &-equation[solved].inverse()))?;
        for row in &mut map {
            let factor = row[solved].clone();
            add_multiple(row, &factor, &substitution);
        }
    }
    let kept: Vec<usize> = (0..width).filter(|&place| !map[place][place].is_zero()).collect();
    Some(map.iter().map(|row| kept.iter().map(|&place| row[place].clone()).collect()).collect())
}
