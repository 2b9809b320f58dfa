//! Division, `pi`, `sqrt`, `sin`, `cos` and uncertain numbers. What is rational stays so; the rest becomes a symbol.

use premas_algebra::{Constant, Rational};

use super::symbols::{Function, Inexact};
use super::{Budget, Expander, Sum};
use crate::error::{Reading, fault, quoted};

/// How deep constants may stand inside one another. Solvers evaluate them recursively.
const DEPTH: u32 = 100;
/// The precisions at which a divisor must prove non-zero, or a radicand non-negative.
const PROOF_BITS: [u32; 3] = [64, 512, 4096];

impl Expander {
    pub fn quotient(&mut self, dividend: Sum, divisor: Sum, at: usize) -> Reading<Sum> {
        let inverse = self.apply(Function::Inverse, divisor, at)?;
        dividend.times(inverse, &mut self.budget, at)
    }

    pub fn apply(&mut self, function: Function, mut argument: Sum, at: usize) -> Reading<Sum> {
        if let Some(name) = self.symbols.variable_in(&argument).map(quoted) {
            let cause = match function {
                Function::Inverse => format!("division is by constants only, and {name} is a variable"),
                Function::Sqrt => format!("`sqrt` takes a constant, and {name} is a variable: add r with r^2 = …"),
                _ => format!("`sin` and `cos` take a constant, and {name} is a variable: add s, c with s^2 + c^2 = 1"),
            };
            return fault(at, cause);
        }
        argument.collect(&mut self.budget, at)?;
        if let Some(value) = argument.as_number() {
            let exact = match function {
                Function::Inverse if value.is_zero() => return fault(at, "division by zero"),
                Function::Inverse => Some(value.inverse()),
                Function::Sqrt if value.sign() < 0 => return fault(at, "the square root of a negative number"),
                Function::Sqrt => {
                    self.budget.spend(Budget::number(super::sum::bits(&value)), at)?;
                    value.sqrt_exact()
                }
                Function::Sin if value.is_zero() => Some(value),
                Function::Cos if value.is_zero() => Some(Rational::one()),
                _ => None,
            };
            if let Some(exact) = exact {
                return Ok(Sum::number(exact));
            }
        }
        let key = (function, argument);
        if let Some(&known) = self.symbols.applications.get(&key) {
            return Ok(Sum::symbol(known));
        }
        let constant = self.tree(&key.1, at, |inner| match function {
            Function::Pi => Constant::Pi,
            Function::Sqrt => Constant::Sqrt(inner),
            Function::Sin => Constant::Sin(inner),
            Function::Cos => Constant::Cos(inner),
            Function::Inverse => Constant::Inverse(inner),
        })?;
        if matches!(function, Function::Sqrt | Function::Inverse) {
            self.prove_defined(&constant, at)?;
        }
        let symbol = self.symbols.add_constant(constant, at)?;
        self.symbols.applications.insert(key, symbol);
        Ok(Sum::symbol(symbol))
    }

    /// A new unknown value within `radius` of `center`, which has no variable.
    pub fn uncertain(&mut self, mut center: Sum, radius: Rational, at: usize) -> Reading<Sum> {
        if radius.is_zero() {
            return Ok(center);
        }
        center.collect(&mut self.budget, at)?;
        let radius_size = super::sum::bits(&radius) / 8.0;
        let id = self.symbols.measurements;
        self.symbols.measurements += 1;
        let mut constant = self.tree(&center, at, |center| Constant::Uncertain { center, radius, id })?;
        constant.size += radius_size;
        Ok(Sum::symbol(self.symbols.add_constant(constant, at)?))
    }

    fn prove_defined(&mut self, constant: &Inexact, at: usize) -> Reading<()> {
        let mut cause = String::new();
        for bits in PROOF_BITS {
            self.budget.spend(constant.size * f64::from(bits) / 32.0, at)?;
            match constant.value.evaluate(bits + 16) {
                Ok(_) => return Ok(()),
                Err(error) => cause = error.to_string(),
            }
        }
        fault(at, cause)
    }

    /// `outer` of a sum that has no variable.
    fn tree(&mut self, sum: &Sum, at: usize, outer: impl FnOnce(Box<Constant>) -> Constant) -> Reading<Inexact> {
        let inexact = |symbol| self.symbols.inexact(symbol).expect("the sum has no variable");
        let size = sum.size() + sum.symbols().map(|symbol| inexact(symbol).size).sum::<f64>();
        let depth = 1 + sum.symbols().map(|symbol| inexact(symbol).depth).max().unwrap_or(0);
        if depth > DEPTH {
            return fault(at, format!("constants are nested deeper than the limit of {DEPTH}"));
        }
        // Solvers copy the tree, and evaluate it at every precision.
        self.budget.spend(8.0 * size, at)?;
        let joined = |mut parts: Vec<Constant>, join: fn(Vec<Constant>) -> Constant| {
            if parts.len() == 1 { parts.remove(0) } else { join(parts) }
        };
        let terms = sum.terms.iter().map(|term| {
            let is_needed = term.powers.is_empty() || !term.coefficient.is_one();
            let coefficient = is_needed.then(|| Constant::Rational(term.coefficient.clone()));
            let powers =
                term.powers.iter().map(|&(symbol, exponent)| match (inexact(symbol).value.clone(), exponent) {
                    (base, 1) => base,
                    (base, _) => Constant::Power(Box::new(base), exponent),
                });
            joined(coefficient.into_iter().chain(powers).collect(), Constant::Product)
        });
        let inner = if sum.terms.is_empty() {
            Constant::Rational(Rational::zero())
        } else {
            joined(terms.collect(), Constant::Sum)
        };
        Ok(Inexact { value: outer(Box::new(inner)), size, depth })
    }
}
