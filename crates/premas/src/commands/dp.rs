//! `premas dp`: exact dynamic programming.

use premas_algebra::real_algebraic::RealAlgebraic;
use premas_algebra::{Formula, Quantifier, Rational};
use premas_cad::{DynamicProgram, Stage, StagePlan, Step, Trajectory};
use premas_cluster::Executor;
use premas_syntax::json;
use serde_json::{Value, json};

use super::cad::{
    Panel, PlotFlags, cells_json, cells_table, number_json, number_text, pieces_json, pieces_table, sense, with_value,
};
use crate::{Answer, Error, Request};

#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// Also give an optimal trajectory from this first state; once for each state variable
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',')]
    pub at: Vec<String>,
    #[command(flatten)]
    pub plot: PlotFlags,
    /// The stage whose value function and policy are plotted, counted from 1 [default: 1]
    #[arg(long, value_name = "K", requires = "plot")]
    pub plot_stage: Option<usize>,
}

pub fn run(args: &Args, request: &Request, executor: &mut Executor) -> Result<Answer, Error> {
    let read = premas_syntax::read_dp(&request.source)?;
    let (states, controls, names) = (read.states.len(), read.controls.len(), &with_value(&read.variables));
    let start = first_state(&args.at, &names[..states])?;
    let plotted = args.plot_stage.unwrap_or(1);
    args.plot.check(states == 1, &format!("one state variable, and the problem has {states}"))?;
    args.plot.check((1..=read.stages.len()).contains(&plotted), &format!("a stage from 1 to {}", read.stages.len()))?;

    let stages = read.stages.into_iter().map(|stage| Stage::new(stage.cost, stage.constraint)).collect();
    let program = DynamicProgram::new(states, controls, sense(read.maximize), stages, read.terminal);
    let plan = premas_cad::solve_dynamic_program(&program, executor)?;
    let trajectory = start.map(|start| plan.trajectory(&start, executor)).transpose()?;
    args.plot.draw(|| panels(&plan.stages[plotted - 1], plotted, controls, names), names, executor)?;

    let result = || {
        // `json!` would copy the members, at every level of a large answer.
        let stage = |stage: &StagePlan| {
            Value::from_iter([
                ("optimum", json::formula(&stage.optimum, names)),
                ("policy", json::formula(&stage.policy, names)),
                ("pieces", pieces_json(&stage.pieces, names)),
                ("policy_cells", cells_json(&stage.policy_cells, names)),
            ])
        };
        let mut result = Value::from_iter([
            ("stages", plan.stages.iter().map(stage).collect::<Value>()),
            ("cells", plan.cells.into()),
        ]);
        if let Some(trajectory) = &trajectory {
            result["trajectory"] = trajectory.as_ref().map_or(Value::Null, |path| trajectory_json(path, names));
        }
        result
    };
    let shown = || {
        let stage = |(stage, number): (&StagePlan, usize)| {
            let (values, policy) =
                (pieces_table(&stage.pieces, read.maximize, names), cells_table(&stage.policy_cells, states, names));
            format!("stage {number}: value\n{values}stage {number}: policy\n{policy}")
        };
        let path = trajectory.as_ref().map(|trajectory| match trajectory {
            Some(path) => trajectory_text(path, names),
            None => "trajectory\n  none: no optimum is attained from this state\n".to_owned(),
        });
        plan.stages.iter().zip(1..).map(stage).chain(path).collect::<Vec<_>>().join("\n")
    };
    Ok(request.answer(&read.variables, result, shown))
}

fn first_state(assignments: &[String], states: &[String]) -> Result<Option<Vec<Rational>>, Error> {
    let mut values = vec![None; states.len()];
    for assignment in assignments {
        let (name, value) = premas_syntax::read_assignment(assignment)?;
        let Some(index) = states.iter().position(|state| *state == name) else {
            return Err(Error::input(format!("--at: `{name}` is not a state; the states are {}", states.join(", "))));
        };
        if values[index].replace(value).is_some() {
            return Err(Error::input(format!("--at: `{name}` is given twice")));
        }
    }
    match values.iter().position(Option::is_none) {
        _ if assignments.is_empty() => Ok(None),
        Some(missing) => Err(Error::input(format!("--at: `{}` needs a value too", states[missing]))),
        None => Ok(values.into_iter().collect()),
    }
}

fn trajectory_json(path: &Trajectory, names: &[String]) -> Value {
    let values = |values: &[RealAlgebraic], names: &[String]| {
        Value::Object(values.iter().zip(names).map(|(value, name)| (name.clone(), number_json(value, name))).collect())
    };
    let step = |step: &Step| {
        let (state, control) = (values(&step.state, names), values(&step.control, &names[step.state.len()..]));
        json!({"state": state, "control": control, "value": number_json(&step.value, "value")})
    };
    json!({"steps": path.steps.iter().map(step).collect::<Vec<_>>(), "final_state": values(&path.final_state, names)})
}

fn trajectory_text(path: &Trajectory, names: &[String]) -> String {
    let value = |(value, name): (&RealAlgebraic, &String)| format!("{name} = {}", number_text(value, name));
    let step = |(step, number): (&Step, usize)| {
        let values: Vec<_> = step.state.iter().chain(&step.control).zip(names).map(value).collect();
        format!("  stage {number}: {}\n", values.join(", "))
    };
    let end: Vec<_> = path.final_state.iter().zip(names).map(value).collect();
    let total: String =
        path.steps.iter().take(1).map(|first| format!("  value = {}\n", number_text(&first.value, "value"))).collect();
    format!(
        "trajectory\n{}  end: {}\n{total}",
        path.steps.iter().zip(1..).map(step).collect::<String>(),
        end.join(", ")
    )
}

/// The value function, and each control under the policy, against the one state.
fn panels(stage: &StagePlan, number: usize, controls: usize, names: &[String]) -> Vec<Panel> {
    let control = |shown: usize| {
        let others = (1..=controls).filter(|&other| other != shown).collect();
        let formula = Formula::Quantified(Quantifier::Exists, others, stage.policy.clone().into());
        Panel { title: format!("Policy at stage {number}"), formula, axes: [0, shown] }
    };
    let value =
        Panel { title: format!("Value at stage {number}"), formula: stage.optimum.clone(), axes: [0, names.len() - 1] };
    [value].into_iter().chain((1..=controls).map(control)).collect()
}
