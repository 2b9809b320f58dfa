//! Piecewise functions and sets of cells, as tables and as JSON.

use premas_cad::{Extremum, Limit, Piece, Range, RootFunction};
use serde_json::{Value, json};

use super::forms::{function_json, function_text, function_with_decimals};

/// A second column starts no further right than this.
const COLUMN: usize = 56;

type Show = fn(&RootFunction, &[String]) -> String;

fn range_text(range: &Range, names: &[String], show: Show) -> String {
    let name = &names[range.variable];
    let sign = |limit: &Limit, strict: &str| if limit.included { format!("{strict}=") } else { strict.to_owned() };
    match (range.as_value(), &range.lower, &range.upper) {
        (Some(value), ..) => format!("{name} = {}", show(value, names)),
        (_, Some(lower), None) => format!("{name} {} {}", sign(lower, ">"), show(&lower.root, names)),
        (_, lower, upper) => {
            let below = lower.iter().map(|lower| format!("{} {} ", show(&lower.root, names), sign(lower, "<")));
            let above = upper.iter().map(|upper| format!(" {} {}", sign(upper, "<"), show(&upper.root, names)));
            below.chain([name.clone()]).chain(above).collect()
        }
    }
}

fn ranges_text(ranges: &[Range], names: &[String], show: Show, if_none: &str) -> String {
    let shown: Vec<_> = ranges.iter().map(|range| range_text(range, names, show)).collect();
    if shown.is_empty() { if_none.to_owned() } else { shown.join(" and ") }
}

/// Rows of a condition and what holds under it. A lone row without a condition has one column.
fn table(rows: Vec<(String, String)>) -> String {
    let width = rows.iter().map(|row| row.0.len()).filter(|&width| width <= COLUMN).max().unwrap_or(0);
    let line = |(condition, outcome): &(String, String)| match condition.len() {
        0 => format!("  {outcome}\n"),
        length if length <= width => format!("  if {condition:width$}   {outcome}\n"),
        _ => format!("  if {condition}\n     {:width$}   {outcome}\n", ""),
    };
    rows.iter().map(line).collect()
}

/// Where nothing is feasible comes last, in one row.
pub(in crate::commands) fn pieces_table(pieces: &[Piece], maximize: bool, names: &[String]) -> String {
    let row = |piece: &Piece| {
        let outcome = match &piece.extremum {
            Extremum::Infeasible => return None,
            Extremum::Unbounded => "unbounded".to_owned(),
            Extremum::Attained(value) => format!("value = {}", function_with_decimals(value, names)),
            Extremum::Approached(value) => {
                let bound = if maximize { "supremum" } else { "infimum" };
                format!("not attained: the {bound} is {}", function_with_decimals(value, names))
            }
        };
        Some((ranges_text(&piece.region, names, function_text, ""), outcome))
    };
    let rows: Vec<_> = pieces.iter().filter_map(row).collect();
    let rest = match rows.len() {
        0 => "  infeasible\n",
        count if count < pieces.len() => "  otherwise infeasible\n",
        _ => "",
    };
    table(rows) + rest
}

/// Cells, with the ranges of the first `parameters` variables as the condition.
pub(in crate::commands) fn cells_table(cells: &[Vec<Range>], parameters: usize, names: &[String]) -> String {
    let row = |cell: &Vec<Range>| {
        let (condition, chosen) = cell.split_at(cell.iter().take_while(|range| range.variable < parameters).count());
        (
            ranges_text(condition, names, function_text, ""),
            ranges_text(chosen, names, function_with_decimals, "any point"),
        )
    };
    if cells.is_empty() { "  none\n".to_owned() } else { table(cells.iter().map(row).collect()) }
}

fn cell_json(ranges: &[Range], names: &[String]) -> Value {
    let limit = |limit: &Option<Limit>| {
        limit.as_ref().map(|limit| {
            Value::from_iter([("at", function_json(&limit.root, names)), ("included", limit.included.into())])
        })
    };
    let range = |range: &Range| {
        let (lower, upper) = (limit(&range.lower).into(), limit(&range.upper).into());
        Value::from_iter([("variable", json!(names[range.variable])), ("lower", lower), ("upper", upper)])
    };
    let text = ranges_text(ranges, names, function_text, "true");
    Value::from_iter([("text", Value::from(text)), ("ranges", ranges.iter().map(range).collect())])
}

pub(in crate::commands) fn cells_json(cells: &[Vec<Range>], names: &[String]) -> Value {
    cells.iter().map(|cell| cell_json(cell, names)).collect()
}

pub(in crate::commands) fn pieces_json(pieces: &[Piece], names: &[String]) -> Value {
    let piece = |piece: &Piece| {
        let (status, value) = match &piece.extremum {
            Extremum::Infeasible => ("infeasible", None),
            Extremum::Unbounded => ("unbounded", None),
            Extremum::Attained(value) => ("attained", Some(value)),
            Extremum::Approached(value) => ("not_attained", Some(value)),
        };
        let value = value.map(|value| function_json(value, names));
        Value::from_iter([
            ("region", cell_json(&piece.region, names)),
            ("status", status.into()),
            ("value", value.into()),
        ])
    };
    pieces.iter().map(piece).collect()
}
