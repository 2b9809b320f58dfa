//! S-expressions.

use crate::error::{Reading, fault};
use crate::lex::is_blank;
use crate::limits::NESTING;

#[derive(Clone)]
pub(super) struct Node<'a> {
    pub at: usize,
    pub shape: Shape<'a>,
}

#[derive(Clone)]
pub(super) enum Shape<'a> {
    /// A symbol, a number, a keyword or a string.
    Word(&'a str),
    /// What stands between bars, which is always a symbol.
    Quoted(&'a str),
    List(Box<[Node<'a>]>),
}

impl<'a> Node<'a> {
    pub fn symbol(&self) -> Reading<&'a str> {
        match self.shape {
            Shape::Word(word) | Shape::Quoted(word) if word.contains('\u{fffd}') => {
                fault(self.at, "this is not UTF-8 or UTF-16, and other encodings may stand in comments only")
            }
            Shape::Word(word) | Shape::Quoted(word) => Ok(word),
            Shape::List(_) => fault(self.at, "expected a symbol"),
        }
    }

    pub fn list(&self) -> Reading<&[Node<'a>]> {
        match &self.shape {
            Shape::List(nodes) => Ok(nodes),
            _ => fault(self.at, "expected `(`"),
        }
    }

    /// The head and the arguments of `(head arguments…)`.
    pub fn application(&self) -> Reading<(&'a str, &[Node<'a>])> {
        match self.list()? {
            [head, arguments @ ..] => Ok((head.symbol()?, arguments)),
            [] => fault(self.at, "these brackets are empty"),
        }
    }

    /// As it is written, with single spaces.
    pub fn spelling(&self) -> String {
        match &self.shape {
            Shape::Word(word) => (*word).into(),
            Shape::Quoted(name) => format!("|{name}|"),
            Shape::List(nodes) => {
                crate::expand::deeper(|| format!("({})", Vec::from_iter(nodes.iter().map(Self::spelling)).join(" ")))
            }
        }
    }

    /// The parts of `(name value)`.
    pub fn pair(&self) -> Reading<(&Node<'a>, &Node<'a>)> {
        match self.list()? {
            [name, value] => Ok((name, value)),
            _ => fault(self.at, "expected a name and one thing more"),
        }
    }
}

/// A list whose `)` is still to come.
#[derive(Default)]
struct Open<'a> {
    at: usize,
    nodes: Vec<Node<'a>>,
    /// `(let A (let B body))` becomes `(let A B body)`, so that a long chain is not deep. This many were joined.
    joined: usize,
    /// How many of those are closed.
    closed: usize,
}

impl Open<'_> {
    /// The length of `(let` at the start of the text, if that begins the body of this `let`.
    fn inner_let(&self, text: &str) -> Option<usize> {
        let is_at_body = self.nodes.len() == 2 + self.joined && matches!(self.nodes[0].shape, Shape::Word("let"));
        let after = text.strip_prefix('(').filter(|_| is_at_body)?.trim_start_matches(is_blank).strip_prefix("let")?;
        after.starts_with(|c| is_blank(c) || c == '(').then_some(text.len() - after.len())
    }
}

pub(super) struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    /// The next whole expression.
    pub fn next(&mut self) -> Reading<Option<Node<'a>>> {
        let mut open: Vec<Open> = Vec::new();
        loop {
            let rest = self.text[self.at..].trim_start_matches(is_blank);
            let at = self.text.len() - rest.len();
            let enclosed = |mark: char| match rest[1..].find(mark) {
                Some(length) => Ok(&rest[1..=length]),
                None => fault(at, format!("this `{mark}` is never closed")),
            };
            if let Some(list) = open.last_mut() {
                if let Some(length) = list.inner_let(rest) {
                    (list.joined, self.at) = (list.joined + 1, at + length);
                    continue;
                } else if rest.starts_with(')') && list.joined > 0 && list.nodes.len() != 3 + list.joined {
                    return fault(at, "a `let` has its bindings and one term");
                } else if rest.starts_with(')') && list.closed < list.joined {
                    (list.closed, self.at) = (list.closed + 1, at + 1);
                    continue;
                }
            }
            let (length, node) = match rest.chars().next() {
                None => return open.pop().map_or(Ok(None), |list| fault(list.at, "this `(` is never closed")),
                Some(';') => (rest.find('\n').unwrap_or(rest.len()), None),
                Some('(') if open.len() == NESTING as usize => {
                    return fault(at, format!("brackets are nested deeper than the limit of {NESTING}"));
                }
                Some('(') => {
                    open.push(Open { at, ..Open::default() });
                    (1, None)
                }
                Some(')') => match open.pop() {
                    Some(Open { at, nodes, .. }) => (1, Some(Node { at, shape: Shape::List(nodes.into()) })),
                    None => return fault(at, "this `)` closes nothing"),
                },
                Some('|') => {
                    enclosed('|').map(|name| (name.len() + 2, Some(Node { at, shape: Shape::Quoted(name) })))?
                }
                Some(first) => {
                    let ends_word = |c| is_blank(c) || matches!(c, '(' | ')' | ';' | '|' | '"');
                    let length = if first == '"' {
                        enclosed('"')?.len() + 2
                    } else {
                        rest.find(ends_word).unwrap_or(rest.len())
                    };
                    (length, Some(Node { at, shape: Shape::Word(&rest[..length]) }))
                }
            };
            self.at = at + length;
            match (node, open.last_mut()) {
                (Some(node), Some(list)) => list.nodes.push(node),
                (Some(node), None) => return Ok(Some(node)),
                (None, _) => {}
            }
        }
    }
}
