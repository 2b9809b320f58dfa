//! QEPCAD's `x RELATION _root_k f`: `x` beside the `k`-th distinct real root of `f`, as a polynomial in `x`.
//!
//! A negative `k` counts from the largest root. The atom is false where there is no such root, and where `f` vanishes
//! for every `x`. It becomes `∃ r₁ < … < r_k: f(rᵢ) = 0 ∧ x RELATION r_k ∧ ∀ s < r_k: f(s) = 0 ⇒ s is one of the rᵢ`.

use premas_algebra::{Quantifier, Relation};

use super::Parser;
use crate::error::{Reading, fault};
use crate::expand::{Logic, Sum, Symbol};
use crate::lex::{Dialect, Kind};

const MARK: &str = "_root_";

impl Parser<'_> {
    pub(super) fn starts_indexed_root(&self) -> bool {
        self.dialect == Dialect::Qepcad && self.token.kind == Kind::Name && self.spelling(self.token).starts_with(MARK)
    }

    /// `left` starts at `at`, and the current token is the mark.
    pub(super) fn indexed_root(&mut self, left: Sum, relation: Relation, at: usize) -> Reading<Logic> {
        let Some(x) = left.symbols().next().filter(|&x| left == Sum::symbol(x)) else {
            return fault(at, "one variable must stand before a relation with `_root_`");
        };
        let (count, towards_last) = self.root_index()?;
        let poly = self.expression()?;
        let roots: Vec<Symbol> = (0..count).map(|_| self.fresh_variable(at)).collect::<Reading<_>>()?;
        let (other, last) = (self.fresh_variable(at)?, roots[roots.len() - 1]);

        let budget = &mut self.expander.budget;
        let mut zeros = Vec::new();
        for &root in roots.iter().chain([&other]) {
            zeros.push(Logic::Atom(poly.copy(budget, at)?.with_newest_symbol(x, root), Relation::Equal, at));
        }
        let mut compare =
            |a, relation, b| Ok(Logic::Atom(Sum::symbol(a).minus(Sum::symbol(b), budget, at)?, relation, at));
        let is_earlier_zero = Logic::all([zeros.split_off(count), vec![compare(other, towards_last, last)?]].concat());
        let listed = roots[..count - 1].iter().map(|&root| compare(other, Relation::Equal, root));
        let no_other = is_earlier_zero.implies(Logic::any(listed.collect::<Reading<_>>()?));
        let mut parts = zeros;
        for pair in roots.windows(2) {
            parts.push(compare(pair[0], towards_last, pair[1])?);
        }
        parts.push(compare(x, relation, last)?);
        parts.push(Logic::Quantified(Quantifier::ForAll, vec![other], Box::new(no_other)));
        Ok(Logic::Quantified(Quantifier::Exists, roots, Box::new(Logic::all(parts))))
    }

    /// The size of the index, and the relation of each root to the next that is counted.
    fn root_index(&mut self) -> Reading<(usize, Relation)> {
        let mark = self.advance()?;
        let (mut digits, mut order) = (&self.spelling(mark)[MARK.len()..], Relation::Less);
        if digits.is_empty() {
            if self.eat(Kind::Minus)? {
                order = Relation::Greater;
            }
            let index = self.expect(Kind::Number, "the index of the root")?;
            digits = self.spelling(index);
        }
        match digits.parse::<u8>() {
            Ok(count @ 1..) => Ok((count.into(), order)),
            _ => fault(mark.start, "the index of a root is from 1 to 255, with a space after it"),
        }
    }

    /// No name in a QEPCAD file has a `'`.
    fn fresh_variable(&mut self, at: usize) -> Reading<Symbol> {
        let symbols = &mut self.expander.symbols;
        symbols.add_variable(format!("root{}'", symbols.len()), at)
    }
}
