//! The answer of `solve`.

use std::fmt::Write;

use premas_syntax::{Item, fields};

use super::answer::{Render, Style, from_fields};
use super::notes;
use super::words::counted;
use crate::{SolutionBox, Solutions};

impl Render for Solutions {
    from_fields!();

    fn fields(&self) -> Vec<(String, Item)> {
        let solution = |solution: &SolutionBox| {
            let point =
                Item::from_iter(solution.point.iter().map(|z| Item::complex(&z.re.inner, &z.im.inner, z.re.digits)));
            let SolutionBox { real, multiplicity, certified, verified, .. } = *solution;
            let mut fields =
                fields!["point" => point, "real" => real, "multiplicity" => multiplicity, "certified" => certified];
            fields.extend(self.run.as_ref().map(|_| ("verified".into(), verified.into())));
            fields
        };
        let mut fields =
            fields!["dimension" => self.dimension, "solutions" => Item::from_iter(self.solutions.iter().map(solution))];
        if let Some((run, count)) = &self.run {
            fields.extend(fields!["status" => notes::status(&run.report)]);
            fields.extend(run.fields(&notes::about_solutions(self, &run.report, *count), &self.variables));
        }
        fields.extend(self.near_miss.map(|residual| ("notes".into(), Item::from_iter([near_miss(residual)]))));
        fields
    }

    fn head(&self, _: Style) -> String {
        let mut text = summary(self, self.is_real_only);
        for (number, solution) in (1..).zip(&self.solutions) {
            let undecided = if solution.may_be_real() { "may be real" } else { "not real" };
            let _ = write!(text, "\n\nsolution {number}: {}", if solution.real { "real" } else { undecided });
            if solution.multiplicity > 1 {
                let _ = write!(text, ", multiplicity {}", solution.multiplicity);
            }
            text += if solution.certified { ", certified" } else { "" };
            for (name, value) in self.variables.iter().zip(&solution.point) {
                let _ = write!(text, "\n  {name} = {value}");
            }
        }
        if let Some((run, count)) = &self.run {
            text += &run.text(&notes::about_solutions(self, &run.report, *count), &self.variables, "");
        }
        text.extend(self.near_miss.map(|residual| format!("\n\n{}", near_miss(residual))));
        text
    }

    fn solutions(&self) -> &[SolutionBox] {
        &self.solutions
    }
}

fn near_miss(residual: f64) -> String {
    format!(
        "The decimals were taken as exact, and there nearly is a solution: it misses by about {residual:.0e} of the \
         terms' size.\nIf they are rounded or measured, give their error with --tolerance."
    )
}

fn summary(set: &Solutions, real_only: bool) -> String {
    let count = set.solutions.len();
    let total: usize = set.solutions.iter().map(|solution| solution.multiplicity).sum();
    let repeated = if total > count { format!(" ({total} with multiplicity)") } else { String::new() };
    let real = set.solutions.iter().filter(|solution| solution.real).count();
    let undecided = set.solutions.iter().filter(|solution| solution.may_be_real()).count() - real;
    match set.dimension {
        ..0 => "no solutions".into(),
        1.. => format!("infinitely many complex solutions: they form a set of dimension {}", set.dimension),
        0 if undecided > 0 => format!("{}{repeated}, {real} real, {undecided} undecided", counted(count, "solution")),
        0 if real_only && count == 0 => "no real solutions".into(),
        0 if real_only => counted(count, "real solution") + &repeated,
        0 => format!("{}{repeated}, {real} real", counted(count, "solution")),
    }
}
