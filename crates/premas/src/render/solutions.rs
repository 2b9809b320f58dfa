//! The answer of `solve`.

use premas_algebra::ComplexBall;
use premas_syntax::{Item, fields, text};

use super::answer::{Render, Style, from_fields};
use super::entry::{Entry, SolutionEntry};
use super::long_list::LongList;
use super::notes;
use super::words::counted;
use crate::{FamilyKind, Paths, SolutionBox, Solutions, StartKind};

/// About what a printed ball has besides.
const BYTES_BESIDE_DIGITS: usize = 32;
const MOST_SAMPLES: usize = 20;

impl Render for Solutions {
    from_fields!();

    fn fields(&self) -> Vec<(String, Item)> {
        let mut fields = fields!["dimension" => Item::plain(self.knows_dimension.then_some(self.dimension))];
        fields.extend(self.real_dimension.map(|real| ("real_dimension".into(), Item::plain(real))));
        if !self.samples.is_empty() {
            let samples = (0..)
                .zip(&self.samples)
                .map(|(index, sample)| Entry::Solution(self.entry(index, sample, Vec::new())).into_item(&[]));
            fields.extend(
                fields!["samples" => Item::from_iter(samples), "samples_complete" => self.are_samples_complete],
            );
        }
        if let Some((run, count)) = &self.run {
            fields.extend(fields!["status" => notes::status(&run.report)]);
            fields.extend(run.fields(&notes::about_solutions(self, &run.report, *count), &self.ring));
        }
        fields.extend(self.near_miss.map(|residual| ("notes".into(), Item::from_iter([near_miss(residual)]))));
        let conditions = about_conditions(self);
        fields.extend((!conditions.is_empty()).then(|| ("conditions".into(), Item::plain(&conditions))));
        fields.extend((!self.free.is_empty()).then(|| ("free".into(), Item::plain(&self.free))));
        fields.extend(self.is_isolated.then(|| ("isolated".into(), true.into())));
        if let Some(paths) = self.paths {
            fields.extend(fields!["complete" => self.is_complete, "paths" => Item::plain(paths)]);
        }
        fields
    }

    fn head(&self, _: Style) -> String {
        let mut text = summary(self, self.is_real_only);
        let undecided = self.solutions.iter().filter(|solution| solution.is_undecided).count();
        text.extend((undecided > 0).then(|| format!("; an inequality may exclude {undecided}")));
        text.extend(self.paths.map(|paths| format!("\n{}", about_paths(paths))));
        text
    }

    fn long_list(&self, is_for_text: bool) -> Option<LongList<'_>> {
        let forms = if is_for_text && self.may_have_exact_forms() { self.exact_forms() } else { Vec::new() };
        let entry = move |index: usize| {
            Entry::Solution(self.entry(index, &self.solutions[index], forms.get(index).cloned().unwrap_or_default()))
        };
        let (count, each) =
            (self.solutions.len(), self.solutions.first().map_or(0, digits) as usize + BYTES_BESIDE_DIGITS);
        let bytes = 2 * count * self.variables.len() * each;
        Some(LongList { key: "solutions", place: 1, count, bytes, entry: Box::new(entry) })
    }

    fn tail(&self) -> String {
        let mut text = self.samples_text();
        if let Some((run, count)) = &self.run {
            text += &run.text(&notes::about_solutions(self, &run.report, *count), &self.ring, "");
        }
        text.extend(about_conditions(self).iter().map(|note| format!("\n{note}")));
        if self.real_dimension.unwrap_or(self.dimension) > 0 && !self.is_isolated {
            let at = Vec::from_iter(self.free.iter().map(|name| format!("{name}=NUMBER"))).join(",");
            text += &match self.free.join(", ") {
                free if free.is_empty() => "\nFix variables with --at".into(),
                free => format!("\nFree can be: {free}. Fix that with --at {at}"),
            };
            text += ", or list the isolated solutions with --isolated.";
        }
        text.extend(self.near_miss.map(|residual| format!("\n\n{}", near_miss(residual))));
        text
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn solutions(&self) -> &[SolutionBox] {
        &self.solutions
    }
}

fn digits(solution: &SolutionBox) -> u32 {
    solution.point.first().map_or(0, |z| z.re.digits)
}

impl Solutions {
    fn entry(&self, index: usize, solution: &SolutionBox, forms: Vec<Option<String>>) -> SolutionEntry {
        SolutionEntry {
            number: index + 1,
            point: solution.point.iter().map(|z| ComplexBall::new(z.re.inner.clone(), z.im.inner.clone())).collect(),
            digits: digits(solution),
            forms,
            real: solution.real,
            multiplicity: solution.multiplicity,
            certified: solution.certified,
            verified: self.run.as_ref().map(|_| solution.verified),
            is_in_complete_list: self.is_complete,
        }
    }

    /// A line for each of the first few.
    fn samples_text(&self) -> String {
        let mut text = match self.are_samples_complete {
            _ if self.samples.is_empty() => return String::new(),
            true => "\nEach connected component has at least one of these points:".to_owned(),
            false => {
                "\nThese are among them, but the work ran out before each connected component was sure to have one:"
                    .to_owned()
            }
        };
        for sample in self.samples.iter().take(MOST_SAMPLES) {
            let values = self.variables.iter().zip(&sample.point);
            let values =
                values.map(|(name, z)| format!("{name} = {}", text::complex(&z.re.inner, &z.im.inner, z.re.digits)));
            text += &format!("\n  {}", Vec::from_iter(values).join(", "));
        }
        let more = self.samples.len().saturating_sub(MOST_SAMPLES);
        text.extend((more > 0).then(|| format!("\n  and {more} more, which --json lists")));
        text
    }
}

fn about_conditions(set: &Solutions) -> Vec<String> {
    let undecided = (1..).zip(&set.solutions).filter(|(_, solution)| solution.is_undecided);
    let numbers = Vec::from_iter(undecided.map(|(number, _)| format!("{number}"))).join(", ");
    let note = format!(
        "For solution {numbers}, the box meets the boundary of an inequality or a root: only some measured values may give \
         a solution there."
    );
    set.notes.iter().cloned().chain((!numbers.is_empty()).then_some(note)).collect()
}

fn about_paths(Paths { start, count, fates, monodromy, recovered, .. }: Paths) -> String {
    let start = match start {
        StartKind::TotalDegree => "total-degree",
        StartKind::Multihomogeneous => "multihomogeneous",
        StartKind::Polyhedral => "polyhedral",
        _ => "parameter",
    };
    let kinds = ["regular", "singular", "excluded by surplus equations", "diverged", "failed"];
    let counts = [fates.regular, fates.singular, fates.excluded, fates.diverged, fates.failed];
    let ends =
        counts.iter().zip(kinds).filter(|(count, _)| **count > 0).map(|(count, kind)| format!(", {count} {kind}"));
    let mut text = format!("{} of a {start} homotopy{}", counted(count as usize, "path"), String::from_iter(ends));
    text.extend((recovered > 0).then(|| format!("; a second search found {recovered} more")));
    if let Some(loops) = monodromy {
        let family = if loops.family == FamilyKind::Constants { "constants" } else { "constant terms" };
        text +=
            &format!("\nMonodromy found their starts with {} in the {family}", counted(loops.loops as usize, "loop"));
        text.extend((loops.symmetries > 1).then(|| format!(", and a group of {} symmetries", loops.symmetries)));
    }
    text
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
        _ if !set.is_complete => {
            let certified = set.solutions.iter().filter(|solution| solution.certified).count();
            let kind = if real_only { "certified real solution" } else { "certified solution" };
            let mut text = format!("{}, {real} real; there may be more", counted(certified, kind));
            text.extend((set.dimension > 0).then(|| format!(", beside a complex set of dimension {}", set.dimension)));
            text.extend((count > certified).then(|| {
                format!("\n{} not certified, and may not be isolated", counted(count - certified, "further endpoint"))
            }));
            text
        }
        ..0 => "no solutions".into(),
        1.. if set.is_isolated => format!(
            "{}{repeated}, {real} real, beside a complex set of dimension {}",
            counted(count, "isolated solution"),
            set.dimension
        ),
        1.. if set.real_dimension.is_some() => {
            let real_dimension = set.real_dimension.unwrap_or_default();
            let among = format!("a complex set of dimension {}", set.dimension);
            match real_dimension {
                ..0 => format!("no real solutions, in {among}"),
                0 => format!("{}, in {among}", counted(count, "real solution")),
                _ => {
                    format!("infinitely many real solutions: they form a set of dimension {real_dimension}, in {among}")
                }
            }
        }
        1.. => format!("infinitely many complex solutions: they form a set of dimension {}", set.dimension),
        0 if undecided > 0 => format!("{}{repeated}, {real} real, {undecided} undecided", counted(count, "solution")),
        0 if real_only && count == 0 => "no real solutions".into(),
        0 if real_only => counted(count, "real solution") + &repeated,
        0 => format!("{}{repeated}, {real} real", counted(count, "solution")),
    }
}
