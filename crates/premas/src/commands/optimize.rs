//! `premas optimize`: the exact optimum as a function of the parameters.

use premas_algebra::{Formula, Quantifier};
use premas_cad::{Method, Optimization, Optimum};
use premas_cluster::Executor;
use premas_syntax::{json, text};
use serde_json::json;

use super::cad::{Panel, PlotFlags, cells_json, cells_table, pieces_json, pieces_table, sense, with_value};
use crate::{Answer, Error, Request};

#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// Use two plain quantifier eliminations instead of the specialised CAD, for comparison
    #[arg(long)]
    pub plain: bool,
    #[command(flatten)]
    pub plot: PlotFlags,
}

pub fn run(args: &Args, request: &Request, executor: &mut Executor) -> Result<Answer, Error> {
    let read = premas_syntax::read_optimization(&request.source)?;
    args.plot.check(read.parameters == 1, &format!("one parameter, and the problem has {}", read.parameters))?;
    let problem = Optimization::new(read.parameters, sense(read.maximize), read.objective, read.constraint);
    let found = premas_cad::optimize(&problem, if args.plain { Method::Plain } else { Method::Specialised }, executor)?;
    let names = &with_value(&read.variables);
    args.plot.draw(|| panels(&found, names), names, executor)?;

    let result = || {
        json!({
            "optimum": json::formula(&found.optimum, names),
            "optimizer": json::formula(&found.optimizer, names),
            "not_attained": json::formula(&found.not_attained, names),
            "infeasible": json::formula(&found.infeasible, names),
            "unbounded": json::formula(&found.unbounded, names),
            "pieces": pieces_json(&found.pieces, names),
            "optimizer_cells": found.optimizer_cells.as_ref().map(|cells| cells_json(cells, names)),
            "cells": found.cells,
        })
    };
    let shown = || {
        let optimizers = match &found.optimizer_cells {
            Some(cells) => cells_table(cells, read.parameters, names),
            None => format!("  {}\n", text::formula(&found.optimizer, names)),
        };
        let heading = if read.maximize { "maximum" } else { "minimum" };
        format!("{heading}\n{}attained at\n{optimizers}", pieces_table(&found.pieces, read.maximize, names))
    };
    Ok(request.answer(&read.variables, result, shown))
}

/// The optimal value, and each decision at an optimum, against the one parameter.
fn panels(found: &Optimum, names: &[String]) -> Vec<Panel> {
    let value = names.len() - 1;
    let decisions: Vec<usize> =
        premas_cad::free_variables(&found.optimizer).into_iter().filter(|&variable| variable > 0).collect();
    let decision = |shown: usize| {
        let others = decisions.iter().copied().filter(|&other| other != shown).collect();
        let formula = Formula::Quantified(Quantifier::Exists, others, found.optimizer.clone().into());
        Panel { title: format!("Optimal {}", names[shown]), formula, axes: [0, shown] }
    };
    let optimum = Panel { title: "Optimal value".into(), formula: found.optimum.clone(), axes: [0, value] };
    [optimum].into_iter().chain(decisions.iter().copied().map(decision)).collect()
}
