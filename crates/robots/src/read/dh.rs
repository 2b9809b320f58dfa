//! Tables of Denavit–Hartenberg parameters.

use premas_algebra::Constant;
use premas_syntax::{Source, table};

use super::numbers::Numbers;
use crate::constants::{approximate, from_degrees, whole};
use crate::error::{Error, usage};
use crate::frame::Placement;
use crate::robot::{Joint, Kind, Mobility, NO_LIMITS, Robot};

const HEADER: &str = "joint,type,a,alpha_deg,d,theta_deg";
const ANGLES: [&str; 4] = ["alpha", "theta", "lower", "upper"];
const OTHERS: [&str; 9] = ["joint", "type", "a", "d", "note", "notes", "comment", "remarks", "description"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Convention {
    /// `Rz(θ)·Tz(d)·Tx(a)·Rx(α)`.
    #[default]
    Standard,
    /// Craig's `Rx(α)·Tx(a)·Rz(θ)·Tz(d)`.
    Modified,
}

struct Row<'a> {
    columns: &'a [String],
    cells: &'a [String],
}

/// A column's name without its unit.
fn stem(column: &str) -> &str {
    let bare = column.strip_suffix("_deg").or(column.strip_suffix("_rad"));
    bare.filter(|bare| ANGLES.contains(bare)).unwrap_or(column)
}

pub(super) fn read(source: &Source, convention: Convention, numbers: &mut Numbers) -> Result<Robot, Error> {
    let refuse = |line: u64, cause: String| Error::Usage(format!("{}:{line}: {cause}", source.name()));
    let (delimiter, mut rows) = table::rows(source.text(), |_| false).map_err(|(line, cause)| refuse(line, cause))?;
    table::use_decimal_points(delimiter, &mut rows, |_| false);
    let Some(((line, header), rows)) = rows.split_first() else { return usage("the file is empty") };
    let columns: Vec<String> = header.iter().map(|name| name.to_lowercase().replace(' ', "_")).collect();
    let count = |name: &str| columns.iter().filter(|column| stem(column) == name).count();
    let unknown =
        columns.iter().map(|column| stem(column)).find(|name| !ANGLES.contains(name) && !OTHERS.contains(name));
    let fault = (["a", "alpha", "d"]
        .into_iter()
        .find(|name| count(name) == 0)
        .map(|name| format!("the header has no `{name}`")))
    .or(unknown.map(|name| format!("`{name}` is not a column")))
    .or(ANGLES.into_iter().chain(OTHERS).find(|name| count(name) > 1).map(|name| format!("two columns give `{name}`")));
    if let Some(fault) = fault {
        return Err(refuse(
            *line,
            format!("{fault}: a robot is a URDF file, or a table that starts with the line {HEADER}"),
        ));
    }
    let mut joints: Vec<Joint> = Vec::new();
    for (line, cells) in rows {
        if cells.len() > columns.len() {
            return Err(refuse(
                *line,
                format!("this row has {} cells and the header has {}", cells.len(), columns.len()),
            ));
        }
        joints.push(
            Row { columns: &columns, cells }
                .joint(&joints, convention, numbers)
                .map_err(|cause| refuse(*line, cause))?,
        );
    }
    Ok(Robot { joints })
}

impl Row<'_> {
    /// The column's name and the cell, if there is such a column.
    fn cell(&self, name: &str) -> Option<(&str, &str)> {
        let place = self.columns.iter().position(|column| stem(column) == name)?;
        Some((&self.columns[place], self.cells.get(place).map_or("", String::as_str)))
    }

    /// An angle comes in radians.
    fn number(&self, name: &str, numbers: &mut Numbers) -> Result<Constant, String> {
        let Some((column, cell)) = self.cell(name) else { return Ok(whole(0)) };
        let value = match table::doubt_about(cell) {
            Some(doubt) => Err(format!("`{cell}` {doubt}")),
            None if column.ends_with("_deg") => numbers.degrees(cell).map(|degrees| from_degrees(&degrees)),
            None => numbers.read(cell),
        };
        match value.map_err(|cause| format!("the column `{column}`: {cause}"))? {
            angle if ANGLES[..2].contains(&column) && approximate(&angle).abs() > 7.0 => Err(format!(
                "the column `{column}` is in radians, and `{cell}` looks like degrees: name it `{column}_deg`"
            )),
            value => Ok(value),
        }
    }

    /// Each joint's link has the joint's name.
    fn joint(&self, earlier: &[Joint], convention: Convention, numbers: &mut Numbers) -> Result<Joint, String> {
        let name = self.cell("joint").map(|cell| cell.1).filter(|name| !name.is_empty());
        let name = name.map_or_else(|| format!("q{}", earlier.len() + 1), String::from);
        if earlier.iter().any(|joint| joint.name == name) {
            return Err(format!("two joints are named `{name}`"));
        }
        let axis = [0, 0, 1].map(whole);
        let mobility = match self.cell("type").map_or("r", |cell| cell.1).to_lowercase().as_str() {
            "revolute" | "continuous" | "r" => Mobility::Moves(Kind::Revolute, axis),
            "prismatic" | "p" => Mobility::Moves(Kind::Prismatic, axis),
            "fixed" => Mobility::Fixed,
            other => return Err(format!("the type `{other}` is not revolute, prismatic or fixed")),
        };
        let along_z = [
            Placement::turn(2, &self.number("theta", numbers)?),
            Placement::shift([whole(0), whole(0), self.number("d", numbers)?]),
        ];
        let along_x = [
            Placement::shift([self.number("a", numbers)?, whole(0), whole(0)]),
            Placement::turn(0, &self.number("alpha", numbers)?),
        ];
        let (before, after) = match convention {
            Convention::Standard => (Vec::new(), [along_z, along_x].concat()),
            Convention::Modified => (along_x.into(), along_z.into()),
        };
        let mut limits = NO_LIMITS;
        for (limit, end) in limits.iter_mut().zip(["lower", "upper"]) {
            match self.cell(end).filter(|cell| !cell.1.is_empty()) {
                Some((column, _)) if column != end && matches!(mobility, Mobility::Moves(Kind::Prismatic, _)) => {
                    return Err(format!(
                        "a prismatic joint's limit is a length: name the column `{end}`, and write angles as `170deg`"
                    ));
                }
                Some(_) => *limit = approximate(&self.number(end, numbers)?),
                None => {}
            }
        }
        let parent = earlier.last().map_or(String::new(), |joint| joint.child.clone());
        Ok(Joint { child: name.clone(), name, parent, before, mobility, after, limits, mimic: None })
    }
}
