//! Wu's loop as a state machine: it selects ascending sets and asks for remainders, and computes none itself.
//!
//! Dividing a factor out of a remainder assumes that the factor is not zero. If the assumptions leave no solution, the
//! search goes back and takes them as equations, the last first. A factor is reduced with respect to the chain of its
//! round, so each such branch starts from a chain of lower rank, and the search ends.

use std::collections::BTreeSet;
use std::sync::Arc;

use premas_algebra::{Arithmetic, Breakdown, Polynomial, Rewrites};
use premas_cluster::Task;

use crate::chain::{Shape, basic_set};
use crate::jobs::{Reply, Report, Request, Round, predicted_cost};
use crate::regular::{Finding, Inspection};
use crate::simplify::Simplified;
use crate::{Chain, Outcome, Polynomials, Strategy, fast};

/// Indices into the assumptions of the current branch.
type Premises = BTreeSet<usize>;
/// The remainders that each member gave, by its index.
type Results<P> = Vec<(usize, Vec<Simplified<P>>)>;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// An equation of the system or of the branch, which is never discarded.
    Equation,
    /// An equation that a simpler polynomial stands for in the selection. It must still reduce to 0.
    Replaced,
    Remainder,
}

/// A polynomial that vanishes on the branch's solutions where its premises hold.
#[derive(Clone)]
struct Member<P> {
    poly: Arc<P>,
    shape: Arc<Shape>,
    role: Role,
    premises: Premises,
}

/// A factor assumed non-zero, and what was known before.
struct Assumption<P> {
    factor: P,
    known: Arc<[Member<P>]>,
}

enum Phase {
    /// Simplifying the input, before any chain is chosen.
    Preparing,
    Reducing,
    /// Every member reduces to 0.
    Inspecting,
}

pub(crate) enum Step<A: Arithmetic> {
    Run(Arc<Round<A>>, Vec<Task<Request<A::Poly>>>),
    Done(Outcome<A::Poly>),
}

pub(crate) struct Search<A: Arithmetic> {
    arithmetic: A,
    strategy: Strategy,
    parameters: usize,
    members: Vec<Member<A::Poly>>,
    phase: Phase,
    /// See [`Round::budget`].
    budget: usize,
    /// Indices of members: the round's chain, and those being reduced.
    chain: Vec<usize>,
    reducing: Vec<usize>,
    /// Made in this branch; only those that its end rests on will count.
    assumptions: Vec<Assumption<A::Poly>>,
    /// Branches still to try, the last first. Their factors are non-zero on the current one.
    pending: Vec<Assumption<A::Poly>>,
    /// Polynomials in the parameters alone that closed branches rest on.
    generic: Vec<A::Poly>,
    rounds: u64,
    remainders: u64,
    branches: u64,
    rewrites: Rewrites,
}

impl<A: Arithmetic> Search<A> {
    pub(crate) fn start(
        mut arithmetic: A,
        equations: Vec<A::Poly>,
        parameters: usize,
        strategy: Strategy,
    ) -> Result<(Self, Step<A>), Breakdown> {
        let mut search = Self {
            rewrites: arithmetic.take_rewrites(),
            arithmetic,
            strategy,
            parameters,
            members: Vec::new(),
            phase: Phase::Preparing,
            budget: if strategy == Strategy::Fast { fast::FIRST_BUDGET } else { usize::MAX },
            chain: Vec::new(),
            reducing: Vec::new(),
            assumptions: Vec::new(),
            pending: Vec::new(),
            generic: Vec::new(),
            rounds: 0,
            remainders: 0,
            branches: 0,
        };
        for equation in equations.into_iter().filter(|equation| !equation.is_zero()) {
            let equation = search.arithmetic.normalized(equation)?;
            search.admit(equation, Role::Equation, Premises::new());
        }
        search.reducing = (0..search.members.len()).collect();
        let prepare = strategy == Strategy::Fast && !search.members.is_empty();
        let step = if prepare { search.ask_for_remainders() } else { search.next_round() };
        Ok((search, step))
    }

    /// Takes the reports of the last step's tasks, in their order.
    pub(crate) fn advance(&mut self, reports: Vec<Report<A::Poly>>) -> Result<Step<A>, Breakdown> {
        let mut remainders = Vec::new();
        let mut postponed = Vec::new();
        for (task, report) in reports.into_iter().enumerate() {
            let (reply, rewrites) = report?;
            self.rewrites += rewrites;
            match reply {
                Reply::Zero => {}
                Reply::TooLarge => postponed.push(self.reducing[task]),
                Reply::Remainders(found) => remainders.push((self.reducing[task], found)),
                Reply::Inspected(inspection) => return Ok(self.conclude(inspection)),
            }
        }
        if matches!(self.phase, Phase::Preparing) {
            self.replace_equations(remainders);
        } else if remainders.is_empty() && !postponed.is_empty() {
            self.budget = self.budget.saturating_mul(fast::BUDGET_GROWTH);
            self.reducing = postponed;
            return Ok(self.ask_for_remainders());
        } else if remainders.is_empty() {
            return Ok(self.ask_for_inspection());
        } else {
            self.add_remainders(remainders);
        }
        Ok(self.next_round())
    }

    pub(crate) fn arithmetic(&self) -> &A {
        &self.arithmetic
    }

    fn is_generic(&self, leader: Option<(usize, u32)>) -> bool {
        leader.is_none_or(|(x, _)| x < self.parameters)
    }

    fn admit(&mut self, poly: A::Poly, role: Role, premises: Premises) {
        let same = |member: &&mut Member<A::Poly>| self.arithmetic.are_associates(&member.poly, &poly);
        match self.members.iter_mut().find(same) {
            Some(member) if member.role == Role::Replaced || role == Role::Equation => member.role = Role::Equation,
            Some(_) => {}
            None => {
                let shape = Arc::new(Shape::of(&poly, self.strategy));
                self.members.push(Member { poly: Arc::new(poly), shape, role, premises });
            }
        }
    }

    fn assume(&mut self, factors: Vec<A::Poly>, known: &Arc<[Member<A::Poly>]>, premises: &mut Premises) {
        for factor in factors {
            let is_it = |assumption: &Assumption<A::Poly>| self.arithmetic.are_associates(&assumption.factor, &factor);
            if !self.pending.iter().any(is_it) {
                premises.insert(self.assumptions.len());
                self.assumptions.push(Assumption { factor, known: known.clone() });
            }
        }
    }

    fn chain_premises(&self) -> Premises {
        self.chain.iter().flat_map(|&index| &self.members[index].premises).copied().collect()
    }

    fn replace_equations(&mut self, results: Results<A::Poly>) {
        let known = self.members.as_slice().into();
        for (index, found) in results {
            for Simplified { kept, dropped } in found {
                if !self.arithmetic.are_associates(&kept, &self.members[index].poly) {
                    let mut premises = Premises::new();
                    self.assume(dropped, &known, &mut premises);
                    self.members[index].role = Role::Replaced;
                    self.admit(kept, Role::Equation, premises);
                }
            }
        }
    }

    fn add_remainders(&mut self, mut results: Results<A::Poly>) {
        let known: Arc<[_]> = self.members.as_slice().into();
        let of_chain = self.chain_premises();
        if self.strategy == Strategy::Fast {
            fast::keep_short(&mut results);
            let lasts = |(index, member): &(usize, &Member<A::Poly>)| {
                member.role != Role::Remainder
                    || member.shape.terms <= fast::LASTING_TERMS
                    || self.chain.contains(index)
            };
            self.members = known.iter().enumerate().filter(lasts).map(|(_, member)| member.clone()).collect();
        }
        for (source, found) in results {
            for Simplified { kept, dropped } in found {
                let mut premises = &of_chain | &known[source].premises;
                self.assume(dropped, &known, &mut premises);
                self.admit(kept, Role::Remainder, premises);
            }
        }
    }

    fn next_round(&mut self) -> Step<A> {
        let absurd = self.members.iter().filter(|member| self.is_generic(member.shape.leader));
        if let Some(member) = absurd.min_by_key(|member| (member.premises.len(), member.shape.terms)).cloned() {
            self.generic.push((*member.poly).clone());
            return self.go_back(&member.premises);
        }
        let eligible = self.members.iter().enumerate().filter(|(_, member)| member.role != Role::Replaced);
        self.chain = basic_set(eligible.map(|(index, member)| (index, &*member.shape)));
        self.phase = Phase::Reducing;
        self.reducing = (0..self.members.len()).filter(|index| !self.chain.contains(index)).collect();
        self.rounds += 1;
        tracing::debug!(
            "round {}: {} polynomials, chain (variable, degree, terms) {:?}",
            self.rounds,
            self.members.len(),
            self.chain
                .iter()
                .map(|&i| &self.members[i].shape)
                .filter_map(|s| s.leader.map(|(x, d)| (x, d, s.terms)))
                .collect::<Vec<_>>()
        );
        if self.chain.len() == self.members.len() { self.ask_for_inspection() } else { self.ask_for_remainders() }
    }

    fn distinct<'a>(&self, factors: impl Iterator<Item = &'a A::Poly>) -> Vec<A::Poly> {
        let mut list: Vec<A::Poly> = Vec::new();
        for factor in factors.filter(|factor| !factor.is_constant()) {
            if !list.iter().any(|listed| self.arithmetic.are_associates(listed, factor)) {
                list.push(factor.clone());
            }
        }
        list
    }

    fn round(&self, premises: &Premises) -> Arc<Round<A>> {
        let assumed = self.pending.iter().chain(premises.iter().map(|&index| &self.assumptions[index]));
        Arc::new(Round {
            arithmetic: self.arithmetic.clone(),
            strategy: self.strategy,
            budget: self.budget,
            chain: (self.chain.iter().map(|&i| (*self.members[i].poly).clone()).collect()),
            nonzero: self.distinct(assumed.map(|assumption| &assumption.factor)),
        })
    }

    fn ask_for_remainders(&mut self) -> Step<A> {
        self.remainders += if self.chain.is_empty() { 0 } else { self.reducing.len() as u64 };
        let chain: Vec<&Shape> = self.chain.iter().map(|&index| &*self.members[index].shape).collect();
        let task = |&index: &usize| {
            let Member { poly, shape, .. } = &self.members[index];
            Task { input: Request::Reduce(poly.clone()), cost: predicted_cost(shape, &chain, poly.coefficient_words()) }
        };
        Step::Run(self.round(&Premises::new()), self.reducing.iter().map(task).collect())
    }

    fn ask_for_inspection(&mut self) -> Step<A> {
        self.phase = Phase::Inspecting;
        let cost = self
            .chain
            .iter()
            .map(|&index| &self.members[index])
            .map(|m| predicted_cost(&m.shape, &[], m.poly.coefficient_words()))
            .sum();
        Step::Run(self.round(&self.chain_premises()), vec![Task { input: Request::Inspect, cost }])
    }

    fn conclude(&mut self, Inspection { initials, finding }: Inspection<A::Poly>) -> Step<A> {
        let known = self.members.as_slice().into();
        let mut premises = self.chain_premises();
        self.assume(initials, &known, &mut premises);
        match finding {
            Finding::Empty => self.go_back(&premises),
            Finding::Split(Simplified { kept, dropped }) => {
                self.assume(dropped, &known, &mut premises);
                self.admit(kept, Role::Remainder, premises);
                self.next_round()
            }
            Finding::Regular => {
                let round = self.round(&premises);
                let mut nonzero = self.distinct(round.nonzero.iter().chain(&self.generic));
                nonzero.sort_by_key(|factor| (factor.leader(), factor.term_count()));
                self.finish(Polynomials::Chain(Chain { polynomials: round.chain.clone(), nonzero }))
            }
        }
    }

    /// The branch has no solution where `premises` hold, so one of their factors is zero.
    fn go_back(&mut self, premises: &Premises) -> Step<A> {
        for (index, Assumption { factor, known }) in std::mem::take(&mut self.assumptions).into_iter().enumerate() {
            let is_it = |earlier: &Assumption<A::Poly>| self.arithmetic.are_associates(&earlier.factor, &factor);
            if !premises.contains(&index) || self.pending.iter().any(is_it) {
                continue;
            }
            if self.is_generic(factor.leader()) {
                self.generic.push(factor);
                continue;
            }
            // What was known rests on earlier assumptions only, and those among the premises hold on the new branch.
            let valid = known.iter().filter(|member| member.premises.is_subset(premises));
            let settled = |member: &Member<A::Poly>| Member { premises: Premises::new(), ..member.clone() };
            self.pending.push(Assumption { factor, known: valid.map(settled).collect() });
        }
        let Some(Assumption { factor, known }) = self.pending.pop() else {
            return self.finish(Polynomials::NoSolution { nonzero: self.distinct(self.generic.iter()) });
        };
        self.branches += 1;
        tracing::debug!("no solution here; a dropped factor of {} terms becomes an equation", factor.term_count());
        self.members = known.to_vec();
        self.admit(factor, Role::Equation, Premises::new());
        self.next_round()
    }

    fn finish(&self, found: Polynomials<A::Poly>) -> Step<A> {
        let Self { rounds, remainders, branches, rewrites, .. } = *self;
        Step::Done(Outcome { found, rounds, remainders, branches, rewrites })
    }
}
