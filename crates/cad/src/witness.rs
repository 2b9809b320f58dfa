//! Points that satisfy a formula.

use premas_algebra::{Formula, Quantifier};
use premas_numeric::real_algebraic::{Point, RealAlgebraic};

use crate::error::Stop;
use crate::lifting::{Matrix, Tree, decompose};
use crate::logic;
use crate::order::Heuristic;
use crate::session::Session;
use crate::strategy::Strategy;

/// Values of some variables, in the order in which they were found.
#[derive(Default)]
pub(crate) struct Assignment {
    order: Vec<usize>,
    point: Point,
}

impl Assignment {
    pub fn set(&mut self, variable: usize, value: &RealAlgebraic) {
        self.order.push(variable);
        self.point.push_number(value);
    }

    /// A variable without a value may have any, and is given 0.
    pub fn value(&mut self, variable: usize) -> RealAlgebraic {
        self.fill([variable]);
        self.point.number(self.order.iter().take_while(|&&other| other != variable).count())
    }

    fn fill(&mut self, variables: impl IntoIterator<Item = usize>) {
        for variable in variables {
            if !self.order.contains(&variable) {
                self.order.push(variable);
                self.point.push(Default::default());
            }
        }
    }

    /// Gives values to further variables so that `body` holds, whatever those still without one are; or else changes
    /// nothing and returns false.
    pub fn satisfy(&mut self, session: &mut Session, body: &Formula, strategy: Strategy) -> Result<bool, Stop> {
        let unknown: Vec<usize> = logic::free_variables(body).into_iter().filter(|v| !self.order.contains(v)).collect();
        if let Formula::Or(cases) = body {
            for case in cases {
                if self.satisfy(session, case, strategy)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let (known, parts) = (self.order.len(), logic::independent_parts(&unknown, body));
        if parts.len() > 1 {
            for part in &parts {
                if !self.satisfy(session, part, strategy)? {
                    self.order.truncate(known);
                    self.point.truncate(known);
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        match (unknown.len() > 1).then(|| logic::solve_for_one(&unknown, body, strategy.shortcuts)).flatten() {
            Some((last, rest)) => {
                if !self.satisfy(session, &rest, strategy)? {
                    return Ok(false);
                }
                self.fill(unknown.into_iter().filter(|&variable| variable != last));
                let left = if self.order.contains(&last) { Vec::new() } else { vec![last] };
                self.search(session, left, body)
            }
            None => self.search(session, strategy.heuristic.arrange(unknown, body), body),
        }
    }

    fn search(&mut self, session: &mut Session, unknown: Vec<usize>, body: &Formula) -> Result<bool, Stop> {
        let quantified = Formula::Quantified(Quantifier::Exists, unknown.clone(), body.clone().into());
        let sentence = if unknown.is_empty() { body } else { &quantified };
        let matrix = Matrix::compile(sentence, &self.order, self.order.len(), Heuristic::Written);
        let outcome = decompose(session, matrix.into(), &self.point)?;
        let holds = outcome.tree == Tree::Leaf(true);
        for (variable, coordinate) in unknown.into_iter().zip(outcome.witness).filter(|_| holds) {
            self.order.push(variable);
            self.point.push(coordinate);
        }
        Ok(holds)
    }
}
