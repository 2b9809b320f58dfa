//! Tokens, made on demand, of the formats that write polynomials in infix.

mod characters;
mod token;

pub(crate) use characters::{canonical_name, fold, is_blank, is_name_part, is_name_start, skeleton, superscript};
pub(crate) use token::{Kind, Token, keyword};

use premas_algebra::Relation;

use crate::error::{Reading, fault};
use crate::limits::NESTING;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Poly,
    Phcpack,
    Msolve,
    Qepcad,
}

/// A position in a text. Copying it is the way to look ahead.
#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    dialect: Dialect,
    open_brackets: u32,
    previous: Kind,
    /// Whether `2e-4` is one number.
    pub reads_exponents: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, at: usize, dialect: Dialect) -> Self {
        Self { text, at, dialect, open_brackets: 0, previous: Kind::Newline, reads_exponents: true }
    }

    pub fn restarted(&self, text: &'a str, at: usize) -> Self {
        Self { reads_exponents: self.reads_exponents, ..Self::new(text, at, self.dialect) }
    }

    /// The next token. A line's end is one only where it ends a `.poly` statement.
    pub fn next(&mut self) -> Reading<Token> {
        let end_of_previous = self.at;
        self.skip_blanks()?;
        let start = self.at;
        let kind = self.kind()?;
        match kind {
            Kind::Open(_) if self.open_brackets == NESTING => {
                return fault(start, format!("brackets are nested deeper than the limit of {NESTING}"));
            }
            Kind::Open(_) => self.open_brackets += 1,
            Kind::Close(_) => self.open_brackets = self.open_brackets.saturating_sub(1),
            _ => {}
        }
        self.previous = kind;
        Ok(Token { kind, start, end: self.at, glued: start == end_of_previous })
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next character, with its look-alikes folded to ASCII.
    #[inline]
    fn peek(&self) -> Option<char> {
        match *self.text.as_bytes().get(self.at)? {
            byte @ ..0x80 => Some(byte.into()),
            _ => self.rest().chars().next().map(fold),
        }
    }

    #[inline]
    fn bump(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.at += c.len_utf8();
        Some(if c.is_ascii() { c } else { fold(c) })
    }

    fn eat(&mut self, expected: &str) -> bool {
        let mut ahead = *self;
        let found = expected.chars().all(|c| ahead.bump() == Some(c));
        if found {
            *self = ahead;
        }
        found
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> bool {
        let start = self.at;
        while self.peek().is_some_and(&wanted) {
            self.bump();
        }
        self.at > start
    }

    fn skip_blanks(&mut self) -> Reading<()> {
        let ends_statement = self.dialect == Dialect::Poly && self.open_brackets == 0 && !self.previous.continues();
        // After an operand `%` and `//` would be Python's operators, so there they start no comment.
        let mut between_statements = matches!(self.previous, Kind::Newline | Kind::Semicolon | Kind::Comma);
        while let Some(c) = self.peek() {
            let start = self.at;
            match c {
                '\n' if ends_statement => break,
                '\n' => (self.at, between_statements) = (start + 1, true),
                '#' => self.skip_line(),
                '%' if between_statements => self.skip_line(),
                '/' if between_statements && self.eat("//") => self.skip_line(),
                '/' if self.eat("/*") => self.skip_comment(start, "*/")?,
                '(' if self.eat("(*") => self.skip_comment(start, "*)")?,
                '\\' if self.eat("\\\n") => {
                    // Maple breaks long lines so, also inside a number or a name.
                    let inside_word = |c: Option<char>| c.is_some_and(|c| c.is_alphanumeric() || c == '.');
                    if inside_word(self.text[..start].chars().next_back()) && inside_word(self.rest().chars().next()) {
                        return fault(start, "this `\\` may break a number or a name in two: join the lines");
                    }
                }
                _ if is_blank(c) => drop(self.bump()),
                _ => break,
            }
        }
        Ok(())
    }

    fn skip_line(&mut self) {
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
    }

    fn skip_comment(&mut self, start: usize, closer: &str) -> Reading<()> {
        let Some(length) = self.rest().find(closer) else {
            return fault(start, format!("this comment is never closed by `{closer}`"));
        };
        self.at += length + closer.len();
        Ok(())
    }

    fn kind(&mut self) -> Reading<Kind> {
        use Relation::*;
        let start = self.at;
        let Some(c) = self.bump() else { return Ok(Kind::End) };
        let is_poly = self.dialect == Dialect::Poly;
        Ok(match c {
            '0'..='9' => self.number(start),
            '.' if self.peek().is_some_and(|c| c.is_ascii_digit()) => self.number(start),
            '.' if is_poly && self.eat("^") => Kind::Power,
            '.' if is_poly && self.eat("*") => Kind::Times,
            '.' if is_poly && self.eat("/") => Kind::Over,
            '.' if is_poly && self.eat("'") => Kind::Transpose,
            '\'' if is_poly && matches!(self.previous, Kind::Close(_) | Kind::Transpose) => Kind::Transpose,
            '°' if is_poly => Kind::Name,
            '@' if is_poly && (self.eat("var") || self.eat("polyvar")) => self.name(start),
            '/' if is_poly && self.is_julia_fraction(start) && self.eat("/") => Kind::Over,
            '.' => Kind::Dot,
            '\n' => Kind::Newline,
            '+' if self.eat("/-") => Kind::PlusMinus,
            '±' => Kind::PlusMinus,
            '+' => Kind::Plus,
            '-' if self.eat(">") => Kind::Implies,
            '-' => Kind::Minus,
            '*' if self.eat("*") => Kind::Power,
            '*' | '×' | '·' => Kind::Times,
            '^' => Kind::Power,
            '/' if self.eat("\\") => Kind::And,
            '/' if self.eat("=") => Kind::Compare(NotEqual),
            '/' => Kind::Over,
            '\\' if self.eat("/") => Kind::Or,
            '(' | '[' | '{' => Kind::Open(c as u8),
            ')' | ']' | '}' => Kind::Close(c as u8),
            ',' => Kind::Comma,
            ';' => Kind::Semicolon,
            ':' if self.eat("=") => Kind::Assign,
            '≔' => Kind::Assign,
            ':' => Kind::Colon,
            '=' if self.eat("=>") || self.eat(">") => Kind::Implies,
            '=' => {
                self.eat("=");
                Kind::Compare(Equal)
            }
            '<' if self.eat("==>") || self.eat("=>") || self.eat("->") => Kind::Iff,
            '<' if self.eat("==") => Kind::ImpliedBy,
            '<' if self.eat("=") => Kind::Compare(LessEqual),
            '<' if self.eat(">") => Kind::Compare(NotEqual),
            '<' => Kind::Compare(Less),
            '>' if self.eat("=") => Kind::Compare(GreaterEqual),
            '>' => Kind::Compare(Greater),
            '!' | '~' if self.eat("=") => Kind::Compare(NotEqual),
            '!' | '~' | '¬' => Kind::Not,
            '≤' | '≦' | '⩽' => Kind::Compare(LessEqual),
            '≥' | '≧' | '⩾' => Kind::Compare(GreaterEqual),
            '≠' => Kind::Compare(NotEqual),
            '&' if self.eat("&") => Kind::And,
            '|' if self.eat("|") => Kind::Or,
            '&' | '∧' => Kind::And,
            '∨' => Kind::Or,
            '⇒' | '→' | '⟹' => Kind::Implies,
            '⇔' | '↔' | '⟺' => Kind::Iff,
            '∀' => Kind::ForAll,
            '∃' => Kind::Exists,
            '√' => Kind::Root,
            'π' => Kind::Name,
            _ if superscript(c).is_some() => {
                self.eat_while(|c| superscript(c).is_some_and(|c| c.is_ascii_digit()));
                Kind::Superscript
            }
            _ if is_name_start(c) => self.name(start),
            _ => return fault(start, characters::complaint(c)),
        })
    }

    /// Whether `//` stands at `start`, between two digits.
    fn is_julia_fraction(&self, start: usize) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        self.text[..start].ends_with(is_digit)
            && self.text[start..].strip_prefix("//").is_some_and(|rest| rest.starts_with(is_digit))
    }

    fn number(&mut self, start: usize) -> Kind {
        let is_digit = |c: char| c.is_ascii_digit();
        self.at = start;
        self.eat_while(is_digit);
        let mut ahead = *self;
        // A QEPCAD formula ends in a full stop.
        if ahead.eat(".") && (ahead.eat_while(is_digit) || self.dialect != Dialect::Qepcad) {
            *self = ahead;
        }
        let mut ahead = *self;
        if self.reads_exponents
            && matches!(ahead.peek(), Some('e' | 'E' | '*'))
            && (ahead.eat("e") || ahead.eat("E") || ahead.eat("*^"))
        {
            let _ = ahead.eat("-") || ahead.eat("+");
            if ahead.eat_while(is_digit) {
                *self = ahead;
            }
        }
        Kind::Number
    }

    fn name(&mut self, start: usize) -> Kind {
        self.eat_while(is_name_part);
        if self.dialect == Dialect::Qepcad {
            return Kind::Name;
        }
        if self.dialect == Dialect::Poly
            && let Some(keyword) = keyword(&self.text[start..self.at])
        {
            return keyword;
        }
        let word = &self.text[start..self.at];
        let is_function = ["sqrt", "sin", "cos"].iter().any(|f| word.eq_ignore_ascii_case(f))
            || ["Tan", "Exp", "Log", "Abs", "Rational", "IdentityMatrix", "Matrix"].contains(&word);
        while !is_function && self.index() {}
        self.eat_while(|c| c == '\'');
        Kind::Name
    }

    /// Takes `[1]`, `[1, 2]`, `[[1]]` or, after `_`, `{1}` into a name.
    fn index(&mut self) -> bool {
        let mut ahead = *self;
        let closer = match self.peek() {
            Some('[') if ahead.eat("[[") => "]]",
            Some('[') if ahead.eat("[") => "]",
            Some('{') if self.text[..self.at].ends_with('_') && ahead.eat("{") => "}",
            _ => return false,
        };
        loop {
            ahead.eat_while(|c| c == ' ');
            if !ahead.eat_while(|c| c.is_ascii_digit()) {
                return false;
            }
            ahead.eat_while(|c| c == ' ');
            if ahead.eat(closer) {
                *self = ahead;
                return true;
            }
            if !ahead.eat(",") {
                return false;
            }
        }
    }
}
