//! What a command is given, and what it gives back.

use std::fmt;

use premas_syntax::{Format, Source, read_number};
use serde_json::Value;

use crate::Error;
use crate::long_list::LongList;

/// The forms of an answer that will be used. A large answer takes long to print, so the others are not made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forms {
    /// Text that is only written out.
    Text,
    /// The same, to a terminal.
    Terminal,
    Json,
    /// JSON that is only written out.
    Stream,
    Both,
}

/// A problem for a command.
pub(crate) struct Request {
    pub source: Source,
    pub seed: u64,
    pub forms: Forms,
}

impl Request {
    pub fn is_for_terminal(&self) -> bool {
        self.forms == Forms::Terminal
    }

    /// The answer, with `variables` lowest first.
    pub fn answer(
        &self,
        variables: &[String],
        result: impl FnOnce() -> Value,
        text: impl FnOnce() -> String,
    ) -> Answer {
        let result = if matches!(self.forms, Forms::Text | Forms::Terminal) { Value::Null } else { result() };
        let mut text = if matches!(self.forms, Forms::Json | Forms::Stream) { String::new() } else { text() };
        text.truncate(text.trim_end().len());
        Answer { variables: variables.to_vec(), result, text, tail: None }
    }

    /// The answer whose result is the object `head`, and whose text is `title`, each followed by `list`.
    pub fn long_answer(&self, variables: &[String], mut head: Value, title: String, list: LongList) -> Answer {
        if matches!(self.forms, Forms::Text | Forms::Terminal | Forms::Stream) {
            return Answer { tail: Some(list), ..self.answer(variables, || head, || title) };
        }
        let items = |as_json| (0..list.count).map(|index| (list.item)(index, as_json)).collect::<Vec<_>>();
        let parsed = |item: &String| serde_json::from_str::<Value>(item).expect("an item is JSON");
        head[list.key] = items(true).iter().map(parsed).collect();
        self.answer(variables, || head, || title + &items(false).join("\n"))
    }
}

/// A solved problem. It prints as the program's text output.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) variables: Vec<String>,
    pub(crate) result: Value,
    pub(crate) text: String,
    /// The rest of the result and of the text, in an answer that is only written out.
    pub(crate) tail: Option<LongList>,
}

impl Answer {
    /// The variables, lowest first. Exponents and points list them in this order.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The `result` of the program's JSON output.
    pub fn result(&self) -> &Value {
        &self.result
    }

    /// The solutions that `solve` found, rounded to doubles; none for any other command. The verified boxes are in
    /// [`Answer::result`], as is the dimension, which tells no solution from infinitely many.
    pub fn solutions(&self) -> Vec<Solution> {
        let midpoint = |ball: &Value| {
            let mid = ball["mid"].as_str()?;
            mid.parse().ok().or_else(|| Some(read_number(mid).ok()?.to_f64()))
        };
        let solution = |found: &Value| {
            let point = found["point"].as_array()?.iter().map(|x| Some((midpoint(&x["re"])?, midpoint(&x["im"])?)));
            let (real, multiplicity) = (found["real"].as_bool()?, found["multiplicity"].as_u64()?);
            Some(Solution { point: point.collect::<Option<_>>()?, real, multiplicity })
        };
        self.result["solutions"].as_array().into_iter().flatten().filter_map(solution).collect()
    }

    /// The answer as `--format` prints it.
    ///
    /// ```
    /// use premas::{Command, Format, Problem};
    ///
    /// let basis = Command::groebner().run(&Problem::new("2*θ^2 = 1"))?;
    /// assert!(basis.export(Format::Latex)?.contains(r"$\theta^{2} - \frac{1}{2}$"));
    /// # Ok::<(), premas::Error>(())
    /// ```
    pub fn export(&self, format: Format) -> Result<String, Error> {
        Ok(format.export(&self.variables, &self.result)?)
    }
}

/// One solution of a system, in double precision.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The real and imaginary part of each variable, lowest first.
    pub point: Vec<(f64, f64)>,
    /// Whether every coordinate is proved real.
    pub real: bool,
    /// How many times the solution counts.
    pub multiplicity: u64,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
