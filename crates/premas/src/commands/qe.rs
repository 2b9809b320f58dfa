//! `premas qe`: real quantifier elimination.

use premas_algebra::real_algebraic::RealAlgebraic;
use premas_cad::{Heuristic, Shortcuts, Strategy};
use premas_cluster::Executor;
use premas_syntax::{json, text};
use serde_json::{Value, json};

use super::cad::{Panel, PlotFlags, number_json, number_text};
use crate::{Answer, Error, Request};

#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// How far to rewrite before the decomposition [default: several strategies are raced]
    #[arg(long, value_name = "LEVEL")]
    pub shortcuts: Option<Rewriting>,
    /// The rule for the order of the variables [default: several strategies are raced]
    #[arg(long, value_name = "RULE")]
    pub variable_order: Option<Rule>,
    #[command(flatten)]
    pub plot: PlotFlags,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Rewriting {
    /// Put in the variables that equations define
    Definitions,
    /// Also substitute virtually for linear variables
    Linear,
    /// Also substitute virtually for quadratic variables
    Quadratic,
    /// Definitions, and further equations from the ideal of the given ones
    Ideal,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Rule {
    /// Project the variable of lowest degree first
    Brown,
    /// Project the variable with the least sum of degrees first
    DegreeSum,
    /// Brown's rule with its ties broken the other way
    Contrary,
    /// Keep the order of the file
    Written,
}

impl Args {
    fn strategy(&self) -> Option<Strategy> {
        let shortcuts = match self.shortcuts {
            Some(Rewriting::Definitions) => Shortcuts::Definitions,
            Some(Rewriting::Linear) => Shortcuts::Linear,
            Some(Rewriting::Quadratic) | None => Shortcuts::Quadratic,
            Some(Rewriting::Ideal) => Shortcuts::Ideal,
        };
        let heuristic = match self.variable_order {
            Some(Rule::Brown) | None => Heuristic::Brown,
            Some(Rule::DegreeSum) => Heuristic::DegreeSum,
            Some(Rule::Contrary) => Heuristic::Contrary,
            Some(Rule::Written) => Heuristic::Written,
        };
        (self.shortcuts.is_some() || self.variable_order.is_some()).then_some(Strategy::new(shortcuts, heuristic))
    }
}

pub fn run(args: &Args, request: &Request, executor: &mut Executor) -> Result<Answer, Error> {
    let query = premas_syntax::read_formula(&request.source)?;
    let (names, free) = (&query.variables, premas_cad::free_variables(&query.formula));
    args.plot.check(free.len() == 2, &format!("two free variables, and the formula has {}", free.len()))?;
    let found = match args.strategy() {
        Some(strategy) => premas_cad::eliminate_by(strategy, &query.formula, executor)?,
        None => premas_cad::eliminate(&query.formula, executor)?,
    };
    let panel =
        || Panel { title: "Where the formula holds".into(), formula: found.formula.clone(), axes: [free[0], free[1]] };
    args.plot.draw(|| vec![panel()], names, executor)?;

    let result = || {
        let entry = |(variable, value): &(usize, RealAlgebraic)| {
            (names[*variable].clone(), number_json(value, &names[*variable]))
        };
        let witness = found.witness.as_ref().map(|witness| Value::Object(witness.iter().map(entry).collect()));
        json!({"formula": json::formula(&found.formula, names), "witness": witness, "cells": found.cells})
    };
    let shown = || {
        let line = |(variable, value): &(usize, RealAlgebraic)| {
            format!("#   {} = {}\n", text::text_name(&names[*variable]), number_text(value, &names[*variable]))
        };
        let witness = found
            .witness
            .as_ref()
            .map(|witness| format!("# witness:\n{}", witness.iter().map(line).collect::<String>()));
        format!("{}\n{}", text::formula(&found.formula, names), witness.unwrap_or_default())
    };
    Ok(request.answer(names, result, shown))
}
