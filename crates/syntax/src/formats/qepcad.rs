//! QEPCAD B: `[a description]`, `(the, variables)`, how many are free, a prenex formula and a full stop, then commands.

use premas_algebra::Quantifier;

use super::Document;
use super::lines::lines;
use crate::Source;
use crate::error::{Reading, fault, quoted};
use crate::expand::{Expander, Logic};
use crate::lex::{Dialect, Kind, is_blank};
use crate::limits::NESTING;
use crate::parse::{Parser, Role};

/// Where the list of variables starts. The description is free text, and may be left out.
fn variables_start(text: &str) -> Option<usize> {
    let (first, end) = lines(text).next()?;
    let line_start = text[..end].trim_end_matches('\n').rfind('\n').map_or(0, |newline| newline + 1);
    let mut rest = text[line_start..].trim_start_matches(is_blank);
    if first.starts_with('[') {
        let mut depth = 0;
        let close = rest.find(|c| {
            depth += i32::from(c == '[') - i32::from(c == ']');
            depth == 0
        })?;
        rest = rest[close + 1..].trim_start_matches(is_blank);
    }
    let (names, after) = rest.strip_prefix('(')?.split_once(')')?;
    let is_list = names.chars().all(|c| c.is_alphanumeric() || is_blank(c) || matches!(c, ',' | '_'));
    let after = after.trim_start_matches(is_blank);
    let formula = after.trim_start_matches(|c: char| c.is_ascii_digit());
    let has_count = formula.len() < after.len() && formula.trim_start_matches(is_blank).starts_with(['(', '[']);
    (is_list && has_count && formula.contains('[')).then_some(text.len() - rest.len())
}

pub(super) fn recognises(text: &str) -> bool {
    variables_start(text).is_some()
}

pub(super) fn read(source: &Source) -> Reading<(Document, Expander)> {
    let text = source.text();
    let mut parser = Parser::new(text, Dialect::Qepcad);
    let mut document = Document::default();
    parser.restart(text, variables_start(text).expect("the format was recognised"))?;
    let open = parser.advance()?;
    while document.order.is_empty() || parser.eat(Kind::Comma)? {
        let name = parser.expect(Kind::Name, "a variable")?;
        // QEPCAD has no exponents: with a variable `e`, `2e-4` is `2·e − 4`.
        parser.lexer.reads_exponents &= !parser.spelling(name).starts_with(['e', 'E']);
        document.order.push(parser.declare(name, Role::Variable)?);
    }
    parser.close(open)?;
    let count = parser.expect(Kind::Number, "the number of free variables")?;
    let prefix = quantifiers(&mut parser)?;
    let mut bound: Vec<_> = prefix.iter().map(|&(_, symbol)| symbol).collect();
    bound.sort_unstable();
    if parser.spelling(count).parse().ok().and_then(|free: usize| document.order.get(free..)) != Some(&bound) {
        return fault(
            count.start,
            "the free variables must come first in the list, and each other have one quantifier",
        );
    }
    let mut formula = parser.formula()?;
    if !matches!(parser.token.kind, Kind::Dot | Kind::End) {
        return parser.unexpected("the `.` that ends a QEPCAD formula");
    }
    for (quantifier, symbol) in prefix.into_iter().rev() {
        formula = Logic::Quantified(quantifier, vec![symbol], Box::new(formula));
    }
    document.formulas = assumptions(&mut parser)?;
    let is_bound = |symbol| bound.binary_search(&symbol).is_ok();
    if let Some(symbol) = document.formulas.iter().find_map(|assumption| assumption.free_symbol(&is_bound)) {
        return fault(parser.expander.symbols.first_seen(symbol), "an assumption is about this quantified variable");
    }
    document.formulas.push(formula);
    let roots = parser.expander.symbols.variables().skip(document.order.len());
    document.order.extend(roots.map(|(symbol, _)| symbol));
    Ok((document, parser.expander))
}

fn quantifiers(parser: &mut Parser) -> Reading<Vec<(Quantifier, u32)>> {
    let mut prefix = Vec::new();
    while parser.token.kind == Kind::Open(b'(') {
        let open = parser.advance()?;
        let mut name = parser.expect(Kind::Name, "the quantifier `E` or `A`")?;
        let spelling = parser.spelling(name);
        let quantifier = match spelling.as_bytes()[0] {
            b'E' => Quantifier::Exists,
            b'A' => Quantifier::ForAll,
            _ => {
                return fault(
                    name.start,
                    format!("of QEPCAD's quantifiers only E and A are read, not {}", quoted(spelling)),
                );
            }
        };
        // `(Ex)` is `(E x)`.
        name.start += 1;
        if spelling.len() == 1 {
            name = parser.expect(Kind::Name, "a variable")?;
        }
        if !parser.is_declared(name) {
            return fault(name.start, format!("{} is not in the list of variables", quoted(parser.spelling(name))));
        }
        if prefix.len() == NESTING as usize {
            return fault(open.start, format!("quantifiers are nested deeper than the limit of {NESTING}"));
        }
        prefix.push((quantifier, parser.declare(name, Role::Bound)?));
        parser.close(open)?;
    }
    Ok(prefix)
}

/// The formulas of the `assume` commands between the current token and `finish`. No other command changes the problem.
fn assumptions(parser: &mut Parser) -> Reading<Vec<Logic>> {
    let (text, mut at) = (parser.text, parser.token.end);
    let mut found = Vec::new();
    while let Some(offset) = text[at..].find(|c: char| c == '#' || c.is_ascii_alphabetic()) {
        at += offset;
        let word = text[at..].split(|c: char| !c.is_ascii_alphabetic() && c != '-').next().unwrap_or_default();
        if text[at..].starts_with('#') {
            at += text[at..].find('\n').unwrap_or(text.len() - at);
        } else if word.eq_ignore_ascii_case("finish") || word.eq_ignore_ascii_case("quit") {
            break;
        } else if word.eq_ignore_ascii_case("assume") {
            // The commands that follow the closing bracket are not tokens.
            let mut depth = 0;
            let length = text[at..].find(|c| {
                depth += i32::from(c == '[') - i32::from(c == ']');
                c == ']' && depth == 0
            });
            let Some(length) = length else { return fault(at, "expected a formula in square brackets after `assume`") };
            parser.restart(&text[..=at + length], at + 6)?;
            found.push(parser.formula()?);
            parser.expect(Kind::End, "the end of the assumption")?;
            at += length;
        } else {
            at += word.len();
        }
    }
    Ok(found)
}
