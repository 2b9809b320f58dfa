//! Runs F4 modulo one prime and writes the plan for a goal.

use premas_algebra::{Integer, Poly};
use premas_cluster::Cancel;
use premas_modular::monomials::{Order, PolyId, dimension};
use premas_modular::{PrimeImages, Primes};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::plan::{Finish, Layout, Program, ReplayPlan};
use crate::error::{Halt, Limit, MOST_SOLUTIONS};
use crate::f4::Learner;
use crate::quotient::{MOST_FOR_FGLM, Pattern, Quotient, linear_form, lowest_variable};

/// What is wanted of a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Goal {
    Basis(Order),
    /// The lex basis if the solutions are few, else the grevlex basis.
    LexIfFinite,
    /// A rational parametrization if the dimension is 0, and otherwise only the dimension.
    Parametrization,
    /// For each main variable, the lowest polynomial of the lex basis.
    Characteristic,
    /// The grevlex basis of the polynomials without so many of the highest variables.
    Elimination(usize),
    /// The polynomials of the grevlex basis whose leading monomial has the lowest variable.
    MultiplesOfLowest,
}

/// A plan, and the answer modulo a first batch of primes if that was needed to write it.
#[derive(Serialize, Deserialize)]
pub(crate) struct LearnedPlan {
    pub plan: ReplayPlan,
    pub first: PrimeImages,
}

/// A Gröbner basis modulo the learning prime, and the record of how it was found.
pub(super) struct LearningRun<'a> {
    pub nvars: usize,
    pub cancel: &'a Cancel,
    goal: Goal,
    learner: Learner<'a>,
    inputs: Vec<(PolyId, Vec<Integer>)>,
    basis: Vec<PolyId>,
    dimension: i32,
    graded_leading: Vec<Vec<u32>>,
    /// Empty unless linear algebra in the quotient ring is to follow.
    normal_set: Vec<Vec<u32>>,
}

impl<'a> LearningRun<'a> {
    /// Does all the work in which rows reduce to zero. The learner's witness follows it on the `witnessed` equations.
    pub fn new(learner: Learner<'a>, equations: &[Poly], witnessed: &[Poly], goal: Goal) -> Result<Self, Halt> {
        let nvars = learner.nvars();
        let mut run = Self {
            nvars,
            cancel: learner.cancel,
            goal,
            learner,
            inputs: Vec::new(),
            basis: Vec::new(),
            dimension: -1,
            graded_leading: Vec::new(),
            normal_set: Vec::new(),
        };
        let nonzero = equations.iter().zip(witnessed).filter(|(equation, _)| !equation.is_zero());
        let generators: Vec<_> = nonzero.map(|(equation, other)| run.input_beside(equation, other)).collect();
        let minimal = run.learner.groebner(&generators)?;
        run.basis = run.learner.interreduce(&minimal)?;
        let leading = run.leading_monomials();
        run.graded_leading.clone_from(&leading);
        run.dimension = dimension(nvars, &leading);
        let finite = |limit| {
            (run.dimension == 0)
                .then(|| premas_modular::monomials::normal_set(nvars, &leading, Order::Grevlex, limit))
                .flatten()
        };
        match goal {
            Goal::Parametrization if run.dimension == 0 => {
                run.normal_set = finite(MOST_SOLUTIONS).ok_or(Limit::Solutions)?;
            }
            Goal::LexIfFinite if run.dimension <= 0 && run.learner.leads_in_lex(&run.basis) => {
                run.goal = Goal::Basis(Order::Lex)
            }
            Goal::LexIfFinite => {
                if let Some(monomials) = finite(MOST_FOR_FGLM) {
                    run.normal_set = monomials;
                    run.goal = Goal::Basis(Order::Lex);
                }
            }
            Goal::Basis(Order::Lex) if !run.learner.leads_in_lex(&run.basis) => match finite(MOST_FOR_FGLM) {
                Some(monomials) => run.normal_set = monomials,
                None => {
                    let minimal = run.learner.change_to_lex(&run.basis)?;
                    run.basis = run.learner.interreduce(&minimal)?;
                }
            },
            Goal::Elimination(count) => {
                let minimal = run.learner.eliminate(&run.basis, Order::Grevlex, count)?;
                run.basis = run.learner.interreduce(&minimal)?;
            }
            Goal::MultiplesOfLowest => {
                let members = run.basis.iter().zip(&leading);
                run.basis = members.filter(|(_, lead)| lead[0] > 0).map(|(&poly, _)| poly).collect();
            }
            Goal::Characteristic => {
                // The user of a characteristic set checks it.
                run.learner.dismiss_witness();
                let minimal = run.learner.change_to_lex(&run.basis)?;
                let main_variable = |poly| run.learner.support(poly).next()?.iter().rposition(|&power| power > 0);
                let mut lowest = minimal.clone();
                lowest.dedup_by_key(|poly| main_variable(*poly));
                run.basis = run.learner.with_reduced_tails(&lowest, &minimal)?;
                run.goal = Goal::Basis(Order::Lex);
            }
            _ => {}
        }
        run.learner.dismiss_witness();
        Ok(run)
    }

    fn leading_monomials(&self) -> Vec<Vec<u32>> {
        self.learner.leading_monomials(&self.basis)
    }

    fn input(&mut self, poly: &Poly) -> PolyId {
        self.input_beside(poly, poly)
    }

    fn input_beside(&mut self, poly: &Poly, witnessed: &Poly) -> PolyId {
        let id = self.learner.input_beside(poly, witnessed);
        self.inputs.push((id, poly.coefficients().to_vec()));
        id
    }

    /// A program for some normal forms.
    fn program(&self, outputs: &[PolyId], finish: Finish) -> Program {
        Program {
            inputs: self.inputs.clone(),
            trace: self.learner.trace(outputs),
            finish,
            thresholds: self.learner.thresholds,
        }
    }

    /// A program for multiplication by a linear form, which is its last input, with the highest variable first.
    pub fn multiplication(&mut self, form: &[i64], finish: impl FnOnce(Pattern) -> Finish) -> Result<Program, Halt> {
        let one = self.input(&Poly::one(self.nvars));
        let form = self.input(&linear_form(form));
        let quotient = Quotient { basis: &self.basis, normal_set: &self.normal_set };
        let (outputs, pattern) = quotient.times_form(&mut self.learner, form, one)?;
        Ok(self.program(&outputs, finish(pattern)))
    }

    /// A program for multiplication by every variable, and then FGLM.
    fn change_of_order(&mut self) -> Result<Program, Halt> {
        let one = self.input(&Poly::one(self.nvars));
        let quotient = Quotient { basis: &self.basis, normal_set: &self.normal_set };
        let (border, products) = quotient.border(one);
        let (outputs, pattern) = quotient.normal_forms(&mut self.learner, &border)?;
        Ok(self.program(&outputs, Finish::ChangeOrder { pattern, products }))
    }

    /// The program that works if the lowest variable generates the quotient ring, as it mostly does.
    fn by_lowest_variable(&mut self) -> Result<Program, Halt> {
        let is_lex = self.goal == Goal::Basis(Order::Lex);
        let finish = |pattern| match is_lex {
            true => Finish::Shape(pattern),
            false => Finish::Parametrize { pattern, cyclic: true, simple: false },
        };
        self.multiplication(&lowest_variable(self.nvars), finish)
    }

    /// Whether a long parametrization looks like that of a generic system, whose solutions are simple and differ in the
    /// lowest variable. There that variable times a normal monomial is a normal or a leading one (Moreno-Socías, 2003).
    pub fn looks_generic(&self) -> bool {
        if self.goal != Goal::Parametrization || self.normal_set.len() < self.learner.thresholds.many_solutions {
            return false;
        }
        let known: FxHashSet<&Vec<u32>> = self.normal_set.iter().chain(&self.graded_leading).collect();
        self.normal_set.iter().all(|monomial| known.contains(&[&[monomial[0] + 1], &monomial[1..]].concat()))
    }

    /// The plan for a generic system, without a trial. If the system is not, the first replay fails as unlucky.
    pub fn into_generic_plan(mut self) -> Result<LearnedPlan, Halt> {
        let layout = Layout::Parametrization { nvars: self.nvars, parts: vec![(1, self.normal_set.len())] };
        let program = self.by_lowest_variable()?.into();
        let form = lowest_variable(self.nvars);
        Ok(LearnedPlan {
            plan: ReplayPlan { program, layout, order: Order::Grevlex, dimension: 0, form, narrow_from: None },
            first: Vec::new(),
        })
    }

    /// Writes the plan. Where that takes a trial, it is made modulo primes from this seed.
    pub fn into_plan(mut self, seed: u64) -> Result<LearnedPlan, Halt> {
        let order = if let Goal::Basis(order) = self.goal { order } else { Order::Grevlex };
        if self.normal_set.is_empty() {
            return Ok(LearnedPlan { plan: self.basis_plan(order), first: Vec::new() });
        }
        let primes = Primes::new(seed).batch();
        let lex = order == Order::Lex;
        let mut form = lowest_variable(self.nvars);
        let mut program = self.by_lowest_variable()?;
        let mut trial = program.run(primes, self.cancel);
        if matches!(trial, Err(Halt::Unlucky)) {
            program = if lex {
                self.change_of_order()?
            } else {
                form = self.separating_form(primes)?;
                self.multiplication(&form, |pattern| Finish::Parametrize { pattern, cyclic: false, simple: false })?
            };
            trial = program.run(primes, self.cancel);
        }
        let (Some(layout), first) = trial? else { return Err(Halt::Unlucky) };
        if let (Finish::Parametrize { simple, cyclic, .. }, Layout::Parametrization { parts, .. }) =
            (&mut program.finish, &layout)
        {
            *simple = matches!(parts[..], [(1, _)]);
            *cyclic |= *simple;
        }
        Ok(LearnedPlan {
            plan: ReplayPlan { program: program.into(), layout, order, dimension: 0, form, narrow_from: None },
            first,
        })
    }

    fn basis_plan(self, order: Order) -> ReplayPlan {
        let outputs = if self.goal == Goal::Parametrization { &[] } else { &self.basis[..] };
        let (monomials, supports) = self.learner.numbered_supports(outputs);
        let program = self.program(outputs, Finish::Nothing);
        let layout = Layout::Basis { monomials, supports };
        let [shared, always] = self.learner.thresholds.least_narrow_costs.map(|least| program.trace.cost() >= least);
        let narrow_from = always.then_some(1).or(shared.then_some(3));
        ReplayPlan { program: program.into(), layout, order, dimension: self.dimension, form: Vec::new(), narrow_from }
    }
}
