//! Characters as word processors, PDF viewers and input methods produce them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The one character that stands for `c` and its look-alikes.
pub(crate) fn fold(c: char) -> char {
    match c {
        '−' | '‐' | '‑' | '‒' | '–' | '﹣' => '-',
        '∗' | '⁎' | '⨯' | '✕' | '\u{2062}' => '*',
        '⋅' | '∙' | '•' | '・' => '·',
        '∕' | '⁄' | '÷' => '/',
        '′' | '’' | 'ʹ' | 'ʼ' => '\'',
        'ˆ' => '^',
        '𝜋' | '𝛑' => 'π',
        '！'..='～' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        _ => c,
    }
}

pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{2060}' | '\u{2061}')
}

/// The digit or sign that a superscript raises.
pub(crate) fn superscript(c: char) -> Option<char> {
    match c {
        '⁰' | '⁴'..='⁹' => char::from_digit(c as u32 - '⁰' as u32, 10),
        '¹' => Some('1'),
        '²' => Some('2'),
        '³' => Some('3'),
        '⁻' => Some('-'),
        '⁺' => Some('+'),
        _ => None,
    }
}

pub(crate) fn is_name_start(c: char) -> bool {
    // Raised letters are exponents, as in `xⁿ`; `ⅈ` and its neighbours are not variables.
    let is_raised = matches!(c, 'ª' | 'º' | 'ⁿ' | 'ⁱ' | 'ʰ'..='ˤ' | 'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ' | 'ⅅ'..='ⅉ');
    c == '_' || (c.is_alphabetic() && !is_raised && c != 'π')
}

#[inline]
pub(crate) fn is_name_part(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    is_name_start(c) || matches!(c, '₀'..='₉') || is_combining_mark(c)
}

/// The name that a spelling stands for: `x[1]`, `x₁` and `𝑥1` are `x1`, and `x[1, 2]` is `x1_2`.
pub(crate) fn canonical_name(spelling: &str) -> Cow<'_, str> {
    if spelling.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return spelling.into();
    }
    let mut name = String::new();
    for c in spelling.chars().map(fold).nfkc() {
        match c {
            '[' | ',' if name.ends_with(|c: char| c.is_ascii_digit()) => name.push('_'),
            '[' | ']' | '{' | '}' | ' ' => {}
            _ => name.push(c),
        }
    }
    name.into()
}

/// The name with Cyrillic and Greek letters that look Latin made so. Names with one skeleton cannot be told apart.
pub(crate) fn skeleton(name: &str) -> String {
    const FOREIGN: &str = "аеорсухіјѕАВЕКМНОРСТХοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ";
    const LATIN: &str = "aeopcyxijsABEKMHOPCTXoABEZHIKMNOPTYX";
    let latin = |c: char| FOREIGN.chars().zip(LATIN.chars()).find(|pair| pair.0 == c).map_or(c, |pair| pair.1);
    name.chars().map(|c| if c.is_ascii() { c } else { latin(c) }).collect()
}

/// Why no token starts with `c`.
pub(super) fn complaint(c: char) -> String {
    match c {
        '\u{fffd}' => "this is not UTF-8 or UTF-16, and other encodings may stand in comments only".into(),
        '%' => "`%` is not an operator; a comment after a statement starts with `#`".into(),
        '|' => "`|` is not an operator: write `or`, or two inequalities for an absolute value".into(),
        '\u{1b}' => "this is a terminal's colour code: copy the text without colours".into(),
        '°' => "angles are in radians: write `30*pi/180` for 30 degrees".into(),
        '\\' => "LaTeX commands are not read: write `*`, `/` and plain names".into(),
        '\'' | '"' | '“' | '”' | '‘' | '`' => "unexpected quotation mark".into(),
        '¼'..='¾' | '⅐'..='⅞' => format!("write the fraction `{c}` with `/`"),
        _ if c.is_ascii_graphic() => format!("unexpected character `{c}`"),
        _ => format!("unexpected character `{}` (U+{:04X})", c.escape_debug(), c as u32),
    }
}
