//! What a command is given, and what it gives back.

use std::fmt;

use premas_syntax::Source;
use serde_json::Value;

/// The forms of an answer that will be used. A large answer takes long to print, so the others are not made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forms {
    Text,
    Json,
    Both,
}

/// A problem for a command.
pub(crate) struct Request {
    pub source: Source,
    pub seed: u64,
    pub forms: Forms,
}

impl Request {
    /// The answer, with `variables` lowest first.
    pub fn answer(
        &self,
        variables: &[String],
        result: impl FnOnce() -> Value,
        text: impl FnOnce() -> String,
    ) -> Answer {
        let result = if self.forms == Forms::Text { Value::Null } else { result() };
        let mut text = if self.forms == Forms::Json { String::new() } else { text() };
        text.truncate(text.trim_end().len());
        Answer { variables: variables.to_vec(), result, text }
    }
}

/// A solved problem. It prints as the program's text output.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    pub(crate) variables: Vec<String>,
    pub(crate) result: Value,
    pub(crate) text: String,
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
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
