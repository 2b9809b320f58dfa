//! The kinds of token.

use premas_algebra::Relation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    Name,
    /// An exponent such as `²` or `⁻⁶`.
    Superscript,
    Plus,
    Minus,
    PlusMinus,
    Times,
    Over,
    Power,
    Root,
    /// `'` or `.'` after a bracket.
    Transpose,
    Compare(Relation),
    Not,
    And,
    Or,
    Implies,
    ImpliedBy,
    Iff,
    Exists,
    ForAll,
    Truth(bool),
    Open(u8),
    Close(u8),
    Assign,
    Comma,
    Colon,
    Dot,
    Semicolon,
    Newline,
    End,
}

impl Kind {
    /// Whether a statement goes on after a line that ends in this token.
    pub fn continues(self) -> bool {
        use Kind::*;
        !matches!(
            self,
            Number | Name | Superscript | Transpose | Truth(_) | Close(_) | Comma | Dot | Semicolon | Newline | End
        )
    }

    pub fn ends_statement(self) -> bool {
        matches!(self, Kind::Newline | Kind::Semicolon | Kind::End)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
    /// Whether it follows the previous token with nothing between them.
    pub glued: bool,
}

/// The words of formulas, in any letter case.
pub(crate) fn keyword(word: &str) -> Option<Kind> {
    const WORDS: [(&str, Kind); 9] = [
        ("and", Kind::And),
        ("or", Kind::Or),
        ("not", Kind::Not),
        ("implies", Kind::Implies),
        ("iff", Kind::Iff),
        ("exists", Kind::Exists),
        ("forall", Kind::ForAll),
        ("true", Kind::Truth(true)),
        ("false", Kind::Truth(false)),
    ];
    WORDS.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|&(_, kind)| kind)
}
