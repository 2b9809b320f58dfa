//! The lines of a foreign file.

use crate::lex::is_blank;

/// The lines that hold more than blanks and a `#` comment, trimmed, each with the offset of its end.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let with_end = |end: &mut usize, line: &'_ str| {
        *end += line.len();
        *end
    };
    text.split_inclusive('\n')
        .scan(0, move |end, line| Some((line, with_end(end, line))))
        .map(|(line, end)| (line.split('#').next().unwrap_or_default().trim_matches(is_blank), end))
        .filter(|(line, _)| !line.is_empty())
}

pub(super) fn is_count(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
