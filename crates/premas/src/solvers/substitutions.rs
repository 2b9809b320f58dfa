//! The chains of a system that is not polynomial as written.
//!
//! A variable such as `cos(t)` or `sqrt(x)` means what its name says, so each chain is true as it stands.

use premas_syntax::Place;

use crate::value::Names;
use crate::{Chains, Polynomial, System};

impl Chains {
    pub(super) fn in_terms_of(mut self, system: &System) -> Self {
        self.warnings.clone_from(&system.notes);
        let (Some(reduction), names) = (&system.reduction, &system.inner.variables) else { return self };
        if self.variables == *names {
            self.drop_quotients(names.len() - reduction.quotients);
        }
        for (name, place) in reduction.variables.iter().zip(&reduction.places) {
            if let Place::Angle { cosine, sine } = *place {
                let (cosine, sine) = (&names[cosine], &names[sine]);
                self.substitutions
                    .push(format!("The angle {name} gave way to {cosine} and {sine}, with {cosine}^2 + {sine}^2 = 1."));
            }
        }
        if let Some(unit) = reduction.imaginary.map(|unit| &names[unit]) {
            self.substitutions.push(format!(
                "{unit} is the imaginary unit. The counts include the conjugate points, where it is -{unit}."
            ));
        }
        if reduction.is_real {
            self.substitutions.push(
                "Angles are real, and roots are not negative. The counts include points that break this, which are no \
                 solutions: `premas solve` lists those that are."
                    .into(),
            );
        }
        self
    }

    /// Leaves out the variables from `kept` on, if each has a linear polynomial and occurs in no assumption.
    /// The initials of those polynomials stay among the assumptions, and exclude the poles.
    fn drop_quotients(&mut self, kept: usize) {
        let is_low = |poly: &Polynomial| poly.leader().is_none_or(|(variable, _)| variable < kept);
        let is_linear =
            |poly: &&Polynomial| poly.leader().is_some_and(|(variable, degree)| variable >= kept && degree == 1);
        let count = self.variables.len() - kept;
        let can_drop = |chain: &crate::Chain| {
            chain.nonzero.iter().all(is_low) && chain.polynomials.iter().filter(is_linear).count() == count
        };
        if !self.chains.iter().all(can_drop) || !self.generic.iter().all(is_low) {
            return;
        }
        self.variables.truncate(kept);
        let names = Names::from(self.variables.as_slice());
        self.chains.iter_mut().for_each(|chain| chain.polynomials.retain(is_low));
        let polys = self.chains.iter_mut().flat_map(|chain| chain.polynomials.iter_mut().chain(&mut chain.nonzero));
        polys.chain(&mut self.generic).for_each(|poly| poly.names = names.clone());
    }
}
