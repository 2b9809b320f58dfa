//! The operators of the Core and Reals theories.

use premas_algebra::{Integer, Relation};

use super::script::{Case, Script, Term, copy_case};
use super::tree::Node;
use crate::error::{Reading, fault, quoted};
use crate::expand::{Expander, Helpers, Logic, Sum};
use crate::limits::{DEGREE, ROOT_DEGREE};

impl<'a> Script<'a> {
    pub(super) fn operator(&mut self, name: &str, arguments: &[Node<'a>], at: usize) -> Reading<Term> {
        use Relation::*;
        let count = arguments.len();
        Ok(match (name, count) {
            ("and", _) => Term::Bool(Logic::all(self.formulas(arguments)?)),
            ("or", _) => Term::Bool(Logic::any(self.formulas(arguments)?)),
            ("not", 1) => Term::Bool(self.formula(&arguments[0])?.negated()),
            ("=>" | "implies", 2..) => {
                let mut parts: Vec<_> =
                    self.formulas(&arguments[..count - 1])?.into_iter().map(Logic::negated).collect();
                parts.push(self.formula(&arguments[count - 1])?);
                Term::Bool(Logic::Or(parts))
            }
            ("xor", 2..) => Term::Bool(parity(self.formulas(arguments)?)),
            ("=" | "iff", 2..) => self.chain(arguments, Equal, at)?,
            ("distinct", 2..) => self.chain(arguments, NotEqual, at)?,
            ("<", 2..) => self.chain(arguments, Less, at)?,
            ("<=", 2..) => self.chain(arguments, LessEqual, at)?,
            (">", 2..) => self.chain(arguments, Greater, at)?,
            (">=", 2..) => self.chain(arguments, GreaterEqual, at)?,
            ("-" | "−", 1) => {
                let (zero, operand) = (vec![Case::default()], self.real(&arguments[0])?);
                Term::Real(self.combine(zero, operand, at, |e, a, b| a.minus(b, &mut e.budget, at))?)
            }
            ("-" | "−", 2..) => self.fold(arguments, at, |e, a, b| a.minus(b, &mut e.budget, at))?,
            ("+", 1..) => self.fold(arguments, at, |_, mut a, b| {
                a.add(b);
                Ok(a)
            })?,
            ("*", 1..) => self.fold(arguments, at, |e, a, b| a.times(b, &mut e.budget, at))?,
            ("/", 2..) => self.fold(arguments, at, quotient(at))?,
            ("^", 2) => self.fold(arguments, at, |e, base, exponent| power(e, base, exponent, at))?,
            ("abs", 1) => Term::Real(self.absolute(&arguments[0])?),
            ("ite", 3) => self.choice(arguments, at)?,
            _ => return fault(at, format!("{} with {count} arguments is not in real arithmetic", quoted(name))),
        })
    }

    fn formulas(&mut self, nodes: &[Node<'a>]) -> Reading<Vec<Logic>> {
        nodes.iter().map(|node| self.formula(node)).collect()
    }

    fn real(&mut self, node: &Node<'a>) -> Reading<Vec<Case>> {
        match self.term(node)? {
            Term::Real(cases) => Ok(cases),
            Term::Bool(_) => fault(node.at, "expected a real term, not a formula"),
        }
    }

    fn fold(
        &mut self,
        arguments: &[Node<'a>],
        at: usize,
        operation: impl Fn(&mut Expander, Sum, Sum) -> Reading<Sum>,
    ) -> Reading<Term> {
        let mut total = self.real(&arguments[0])?;
        for argument in &arguments[1..] {
            let operand = self.real(argument)?;
            total = self.combine(total, operand, at, &operation)?;
        }
        Ok(Term::Real(total))
    }

    /// The operation on every pair of cases.
    fn combine(
        &mut self,
        mut left: Vec<Case>,
        mut right: Vec<Case>,
        at: usize,
        operation: impl Fn(&mut Expander, Sum, Sum) -> Reading<Sum>,
    ) -> Reading<Vec<Case>> {
        let pair = |expander: &mut Expander, (mut conditions, a): Case, (more, b): Case| {
            conditions.extend(more);
            Ok((conditions, operation(expander, a, b)?))
        };
        if left.len() == 1 && right.len() == 1 {
            return Ok(vec![pair(&mut self.expander, left.remove(0), right.remove(0))?]);
        }
        let mut cases = Vec::new();
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            let budget = &mut self.expander.budget;
            let (a, b) = (copy_case(a, budget, at)?, copy_case(b, budget, at)?);
            cases.push(pair(&mut self.expander, a, b)?);
        }
        Ok(cases)
    }

    /// A relation between neighbours, or for `distinct` between all pairs.
    fn chain(&mut self, arguments: &[Node<'a>], relation: Relation, at: usize) -> Reading<Term> {
        let mut terms: Vec<Term> = arguments.iter().map(|node| self.term(node)).collect::<Reading<_>>()?;
        if let [_, _] = terms[..] {
            let (right, left) = (terms.remove(1), terms.remove(0));
            return self.compare(left, right, relation, at).map(Term::Bool);
        }
        let mut parts = Vec::new();
        for (i, left) in terms.iter().enumerate() {
            for right in terms[i + 1..].iter().take(if relation == Relation::NotEqual { usize::MAX } else { 1 }) {
                let budget = &mut self.expander.budget;
                let (left, right) = (left.copy(budget, at)?, right.copy(budget, at)?);
                parts.push(self.compare(left, right, relation, at)?);
            }
        }
        Ok(Term::Bool(Logic::all(parts)))
    }

    pub(super) fn compare(&mut self, left: Term, right: Term, relation: Relation, at: usize) -> Reading<Logic> {
        match (left, right, relation) {
            (Term::Bool(left), Term::Bool(right), Relation::Equal) => Ok(left.iff(right)),
            (Term::Bool(left), Term::Bool(right), Relation::NotEqual) => Ok(left.iff(right).negated()),
            (Term::Real(left), Term::Real(right), _) => {
                let cases = self.combine(left, right, at, |e, a, b| a.minus(b, &mut e.budget, at))?;
                let atom = |(mut conditions, difference): Case| {
                    conditions.push(self.expander.atom(difference, relation, at)?);
                    Ok(Logic::all(conditions))
                };
                Ok(Logic::any(cases.into_iter().map(atom).collect::<Reading<_>>()?))
            }
            _ => fault(at, "the sorts of these arguments do not fit"),
        }
    }

    fn choice(&mut self, arguments: &[Node<'a>], at: usize) -> Reading<Term> {
        let condition = self.formula(&arguments[0])?;
        let branches = (self.term(&arguments[1])?, self.term(&arguments[2])?);
        let mut copy = || condition.copy(&mut self.expander.budget, at);
        match branches {
            (Term::Bool(yes), Term::Bool(no)) => {
                Ok(Term::Bool(Logic::Or(vec![Logic::And(vec![copy()?, yes]), Logic::And(vec![copy()?.negated(), no])])))
            }
            (Term::Real(mut yes), Term::Real(mut no)) => {
                yes.iter_mut().try_for_each(|case| copy().map(|condition| case.0.push(condition)))?;
                no.iter_mut().try_for_each(|case| copy().map(|condition| case.0.push(condition.negated())))?;
                yes.append(&mut no);
                Ok(Term::Real(yes))
            }
            _ => fault(at, "the branches of this `ite` have different sorts"),
        }
    }

    fn absolute(&mut self, node: &Node<'a>) -> Reading<Vec<Case>> {
        let mut cases = Vec::new();
        for case in self.real(node)? {
            for relation in [Relation::GreaterEqual, Relation::Less] {
                let (mut conditions, value) = copy_case(&case, &mut self.expander.budget, node.at)?;
                let copy = value.copy(&mut self.expander.budget, node.at)?;
                conditions.push(self.expander.atom(copy, relation, node.at)?);
                cases.push((
                    conditions,
                    if relation == Relation::Less { value.negated(&mut self.expander.budget, node.at)? } else { value },
                ));
            }
        }
        Ok(cases)
    }
}

/// True where an odd number of the parts are, as a balanced tree.
fn parity(mut parts: Vec<Logic>) -> Logic {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    let second = parts.split_off(parts.len() / 2);
    parity(parts).iff(parity(second)).negated()
}

/// The standard gives `x/0` a value that it leaves open, which no polynomial formula says.
fn quotient(at: usize) -> impl Fn(&mut Expander, Sum, Sum) -> Reading<Sum> {
    move |expander, dividend, divisor| {
        expander.helpers = Helpers::Refused;
        let quotient = expander.quotient(dividend, divisor, at);
        expander.helpers = Helpers::Bound;
        quotient
    }
}

fn power(expander: &mut Expander, base: Sum, mut exponent: Sum, at: usize) -> Reading<Sum> {
    exponent.collect(&mut expander.budget, at)?;
    let within = |value: &Integer, limit: u32| u32::try_from(value.to_i64()?).ok().filter(|&value| value <= limit);
    match exponent
        .as_number()
        .and_then(|value| within(value.numerator(), DEGREE).zip(within(value.denominator(), ROOT_DEGREE)))
    {
        Some((whole, 1)) => base.power(whole, &mut expander.budget, at),
        Some((whole, degree)) => expander.root(base, degree, at)?.power(whole, &mut expander.budget, at),
        None => fault(
            at,
            format!("an exponent must be a whole number from 0 to the limit of {DEGREE}, or a fraction such as 0.5"),
        ),
    }
}
