//! Piecewise functions and sets of cells, as tables and as JSON.

use premas_syntax::{Item, fields};

use crate::{Bound, Extremum, Piece, Range, RootFunction, Sense};

/// A second column starts no further right than this.
const COLUMN: usize = 56;

type Show = fn(&RootFunction) -> String;

fn range_text(range: &Range, show: Show) -> String {
    let name = &range.variable;
    let sign = |limit: &Bound, strict: &str| if limit.included { format!("{strict}=") } else { strict.to_owned() };
    match (range.as_value(), &range.lower, &range.upper) {
        (Some(value), ..) => format!("{name} = {}", show(value)),
        (_, Some(lower), None) => format!("{name} {} {}", sign(lower, ">"), show(&lower.at)),
        (_, lower, upper) => {
            let below = lower.iter().map(|lower| format!("{} {} ", show(&lower.at), sign(lower, "<")));
            let above = upper.iter().map(|upper| format!(" {} {}", sign(upper, "<"), show(&upper.at)));
            below.chain([name.clone()]).chain(above).collect()
        }
    }
}

fn ranges_text(ranges: &[Range], show: Show, if_none: &str) -> String {
    let shown: Vec<_> = ranges.iter().map(|range| range_text(range, show)).collect();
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
pub(super) fn pieces_table(pieces: &[Piece], sense: Sense) -> String {
    let row = |piece: &Piece| {
        let outcome = match &piece.extremum {
            Extremum::Infeasible => return None,
            Extremum::Unbounded => "unbounded".to_owned(),
            Extremum::Attained(value) => format!("value = {}", value.with_decimals()),
            Extremum::Approached(value) => {
                let bound = if sense == Sense::Maximize { "supremum" } else { "infimum" };
                format!("not attained: the {bound} is {}", value.with_decimals())
            }
        };
        Some((ranges_text(&piece.region, RootFunction::to_string, ""), outcome))
    };
    let rows: Vec<_> = pieces.iter().filter_map(row).collect();
    let rest = match rows.len() {
        0 => "  infeasible\n",
        count if count < pieces.len() => "  otherwise infeasible\n",
        _ => "",
    };
    table(rows) + rest
}

/// Cells, with the ranges of the parameters as the condition.
pub(super) fn cells_table(cells: &[Vec<Range>], parameters: &[String]) -> String {
    let row = |cell: &Vec<Range>| {
        let (condition, chosen) =
            cell.split_at(cell.iter().take_while(|range| parameters.contains(&range.variable)).count());
        (
            ranges_text(condition, RootFunction::to_string, ""),
            ranges_text(chosen, RootFunction::with_decimals, "any point"),
        )
    };
    if cells.is_empty() { "  none\n".to_owned() } else { table(cells.iter().map(row).collect()) }
}

fn cell_item(ranges: &[Range]) -> Item {
    let bound = |bound: &Option<Bound>| {
        bound.as_ref().map(|bound| fields!["at" => bound.at.item(), "included" => bound.included])
    };
    let range = |range: &Range| fields!["variable" => range.variable.as_str(), "lower" => bound(&range.lower), "upper" => bound(&range.upper)];
    fields!["text" => ranges_text(ranges, RootFunction::to_string, "true"), "ranges" => Item::from_iter(ranges.iter().map(range))].into()
}

pub(super) fn cells_item(cells: &[Vec<Range>]) -> Item {
    cells.iter().map(|cell| cell_item(cell)).collect()
}

pub(super) fn pieces_item(pieces: &[Piece]) -> Item {
    let piece = |piece: &Piece| {
        let (status, value) = match &piece.extremum {
            Extremum::Infeasible => ("infeasible", None),
            Extremum::Unbounded => ("unbounded", None),
            Extremum::Attained(value) => ("attained", Some(value)),
            Extremum::Approached(value) => ("not_attained", Some(value)),
        };
        fields!["region" => cell_item(&piece.region), "status" => status, "value" => value.map(RootFunction::item)]
    };
    pieces.iter().map(piece).collect()
}
