//! The poses of a path, from a CSV file that is read a block at a time.

use std::collections::VecDeque;
use std::io::{BufRead, Read};

use premas_algebra::{Constant, Rational};
use premas_syntax::{Source, table};

use super::numbers::Numbers;
use crate::constants::from_degrees;
use crate::error::Error;
use crate::pose::Pose;

const BLOCK_LINES: usize = 1024;
const BLOCK_BYTES: u64 = premas_syntax::limits::FILE_BYTES;
const MATRIX: [&str; 12] = ["r11", "r12", "r13", "x", "r21", "r22", "r23", "y", "r31", "r32", "r33", "z"];
/// The columns of each kind of pose, in the order that [`Pose::new`] takes.
const LAYOUTS: [&[&str]; 5] = [
    &["x", "y", "z", "qx", "qy", "qz", "qw"],
    &["x", "y", "z", "roll", "pitch", "yaw"],
    &["x", "y", "z", "roll_deg", "pitch_deg", "yaw_deg"],
    &MATRIX,
    &["x", "y", "z"],
];
/// Beside a position alone, any other column might be a misspelt orientation.
const PLAIN_LABELS: [&str; 9] = ["t", "time", "s", "step", "index", "id", "name", "label", "note"];

/// Gives each row's pose, and the cells of its other columns.
pub struct PoseRows<R> {
    input: R,
    name: String,
    tolerance: Option<Rational>,
    /// The names of the columns that are no part of the pose.
    pub labels: Vec<String>,
    /// The places of the pose's columns and of the others.
    places: [Vec<usize>; 2],
    is_in_degrees: bool,
    delimiter: u8,
    lines_read: u64,
    rows: VecDeque<table::Row>,
}

impl<R: BufRead> PoseRows<R> {
    /// `degrees` is the unit of `roll`, `pitch` and `yaw`. A file with no header has the numbers of a pose in each row.
    pub fn new(input: R, name: &str, degrees: bool, tolerance: Option<Rational>) -> Result<Self, Error> {
        let (labels, places, rows) = Default::default();
        let mut own = Self {
            input,
            name: name.into(),
            tolerance,
            labels,
            places,
            is_in_degrees: degrees,
            delimiter: 0,
            lines_read: 0,
            rows,
        };
        own.read_block()?;
        let Some((line, header)) = own.rows.front().cloned() else { return Err(own.refuse(1, "the path has no pose")) };
        if header.iter().all(|cell| Numbers::of_row(None).read(cell).is_ok()) {
            own.places[0] = (0..header.len()).collect();
            return Ok(own);
        }
        own.rows.pop_front();
        let columns: Vec<String> = header.iter().map(|name| name.to_lowercase().replace(' ', "_")).collect();
        let is_of_pose = |column: &String| LAYOUTS.iter().any(|layout| layout.contains(&column.as_str()));
        own.places[1] = (0..columns.len()).filter(|&place| !is_of_pose(&columns[place])).collect();
        let is_plain = own.places[1]
            .iter()
            .all(|&place| columns[place].is_empty() || PLAIN_LABELS.contains(&columns[place].as_str()));
        let layout = LAYOUTS.iter().find_map(|layout| {
            let places: Vec<usize> =
                layout.iter().map(|name| columns.iter().position(|column| column == name)).collect::<Option<_>>()?;
            (places.len() + own.places[1].len() == columns.len() && (places.len() > 3 || is_plain)).then_some(places)
        });
        let wanted = "the header must name x, y, z and one of: qx, qy, qz, qw; roll, pitch, yaw; r11 to r33; or, for a position, nothing";
        own.places[0] = layout.ok_or_else(|| own.refuse(line, wanted))?;
        own.labels = own.places[1].iter().map(|&place| header[place].clone()).collect();
        own.is_in_degrees |= columns.iter().any(|column| column == "roll_deg");
        if own.rows.is_empty() && own.input.fill_buf().is_ok_and(<[u8]>::is_empty) {
            Err(own.refuse(line, "the path has no pose"))
        } else {
            Ok(own)
        }
    }

    fn refuse(&self, line: u64, cause: impl std::fmt::Display) -> Error {
        Error::Usage(format!("{}:{line}: {cause}", self.name))
    }

    /// Reads until it has a row, or the file ends.
    fn read_block(&mut self) -> Result<(), Error> {
        while self.rows.is_empty() {
            let (mut bytes, mut input) = (Vec::new(), (&mut self.input).take(BLOCK_BYTES + 1));
            // UTF-16 cannot be cut at a byte, and is read whole.
            let mut read = (0..BLOCK_LINES).try_for_each(|_| input.read_until(b'\n', &mut bytes).map(drop));
            if bytes.contains(&0) {
                read = input.read_to_end(&mut bytes).map(drop);
            }
            read.map_err(|error| Error::Usage(format!("{}: cannot be read: {error}", self.name)))?;
            if bytes.is_empty() {
                break;
            }
            let (source, first) = (Source::from_bytes(&self.name, &bytes)?, self.lines_read);
            let table = if self.delimiter == 0 {
                table::rows(source.text(), |_| false)
            } else {
                table::further_rows(source.text(), self.delimiter)
            };
            let (delimiter, mut rows) = table.map_err(|(line, cause)| self.refuse(first + line, cause))?;
            table::use_decimal_points(delimiter, &mut rows, |_| false);
            self.delimiter = if rows.is_empty() { self.delimiter } else { delimiter };
            self.lines_read += source.text().matches('\n').count() as u64;
            self.rows.extend(rows.into_iter().map(|(line, cells)| (first + line, cells)));
        }
        Ok(())
    }

    fn pose(&self, cells: &[String]) -> Result<Pose, String> {
        let (places, mut numbers) = (&self.places[0], Numbers::of_row(self.tolerance.clone()));
        let width = places.len() + self.labels.len();
        if cells.len() > width || places.iter().any(|&place| place >= cells.len()) {
            return Err(format!("this row has {} cells, and the first has {width}", cells.len()));
        }
        let value = |(index, &place): (usize, &usize)| match table::doubt_about(&cells[place]) {
            Some(doubt) => Err(format!("`{}` {doubt}", cells[place])),
            None if self.is_in_degrees && places.len() == 6 && index >= 3 => {
                numbers.degrees(&cells[place]).map(|angle| from_degrees(&angle))
            }
            None => numbers.read(&cells[place]),
        };
        let values: Vec<Constant> = places.iter().enumerate().map(value).collect::<Result<_, _>>()?;
        Pose::new(&values, false).map_err(|error| error.to_string())
    }
}

impl<R: BufRead> Iterator for PoseRows<R> {
    type Item = Result<(Pose, Vec<String>), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Err(error) = self.read_block() {
            return Some(Err(error));
        }
        let (line, cells) = self.rows.pop_front()?;
        let labels = self.places[1].iter().map(|&place| cells.get(place).cloned().unwrap_or_default()).collect();
        Some(self.pose(&cells).map(|pose| (pose, labels)).map_err(|cause| self.refuse(line, cause)))
    }
}
