//! The polynomials of a run of F4, and the record of how each was made.

use premas_algebra::{Poly, Rng};
use premas_cluster::Cancel;
use premas_modular::lanes::{Field, LANES, Lanes, Sums};
use premas_modular::monomials::{Monomial, Monomials, Order, PolyId};

use super::reduction::{Arithmetic, Reducer};
use super::replay::Stage;
use super::rows::Tail;
use super::step::Step;
use super::trace::Trace;
use super::witness::Witness;
use super::workers::Workers;
use crate::error::Halt;
use crate::thresholds::Thresholds;

/// The monomials of a polynomial modulo the prime.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    /// Its coefficient is 1. An input or a remainder has none, and all its terms are in the tail.
    pub lead: Option<Monomial>,
    /// The list that starts with the monomials of the tail. These rise, except in an input.
    pub support: u32,
    /// How many coefficients of the tail are not padding.
    pub terms: u32,
}

/// Computes modulo one prime, and may record how each polynomial was made.
pub(crate) struct Learner<'a> {
    /// The one prime in every lane: here the lanes hold different rows.
    pub(super) field: Field,
    pub(super) monomials: Monomials,
    pub(super) supports: Vec<Vec<Monomial>>,
    /// The support that the last polynomials share.
    shared_support: u32,
    pub(super) shapes: Vec<Shape>,
    pub(super) tails: Vec<Tail>,
    /// Each with the plan by which the witness has replayed it, if it has.
    steps: Vec<(Step, Option<Stage>)>,
    /// Whether rows that reduce to zero may be spared by random choices.
    pub(super) guesses: bool,
    /// Whether a tail may be filled with zeros to share a support.
    pub(super) pads: bool,
    rng: Rng,
    /// Zeros, for the columns of a matrix.
    sums: Vec<Sums>,
    pub(super) witness: Option<Witness>,
    pub cancel: &'a Cancel,
    /// Whether a [trace](Self::trace) will be asked for.
    pub(super) records: bool,
    /// The workers to which large matrices are sent, if there are any.
    pub workers: Option<Workers<'a>>,
    pub thresholds: Thresholds,
}

impl<'a> Learner<'a> {
    /// Starts in the grevlex order, with random choices that come from the prime.
    pub fn new(nvars: usize, prime: u32, cancel: &'a Cancel) -> Self {
        Self {
            field: Field::new([prime; LANES]),
            monomials: Monomials::new(nvars, Order::Grevlex),
            supports: vec![Vec::new()],
            shared_support: 0,
            shapes: Vec::new(),
            tails: Vec::new(),
            steps: Vec::new(),
            guesses: true,
            pads: true,
            rng: Rng::new(prime.into()),
            sums: Vec::new(),
            witness: None,
            cancel,
            records: false,
            workers: None,
            thresholds: Thresholds::default(),
        }
    }

    /// The same, for a run whose result is part of a proof.
    pub fn for_proof(self) -> Self {
        Self { monomials: self.monomials.comparing(), ..self }
    }

    /// The same, with no random step.
    pub fn deterministic(self) -> Self {
        Self { guesses: false, ..self.for_proof() }
    }

    /// The same, with random choices from this seed.
    pub fn seeded(self, seed: u64) -> Self {
        Self { rng: Rng::new(seed), ..self }
    }

    pub fn nvars(&self) -> usize {
        self.monomials.nvars()
    }

    pub fn prime(&self) -> u32 {
        self.field.primes()[0]
    }

    pub fn has_failed(&self) -> bool {
        self.monomials.has_failed()
    }

    /// A supply to draw from speculatively: however much is taken from it, later choices are the same.
    pub(super) fn fork_rng(&mut self) -> Rng {
        Rng::new(self.rng.next_u64())
    }

    pub(super) fn with_sums<T>(&mut self, work: impl FnOnce(Arithmetic, &mut Vec<Sums>) -> T) -> T {
        let Self { field, tails, records, cancel, sums, .. } = self;
        work(Arithmetic { field, tails, records: *records, cancel }, sums)
    }

    /// The same, where a trace is recorded and a second prime confirms each matrix.
    pub fn witnessed_by(self, prime: u32) -> Self {
        Self { records: true, witness: Some(Witness::new(prime)), ..self }
    }

    /// Later work is not confirmed.
    pub fn dismiss_witness(&mut self) {
        self.witness = None;
    }

    /// Adds a polynomial with at least one term, whose coefficients a replay will be given in this order.
    pub fn input(&mut self, poly: &Poly) -> PolyId {
        self.input_beside(poly, poly)
    }

    /// The same, where the witness takes another polynomial with these monomials. Inputs come before all other work.
    pub fn input_beside(&mut self, poly: &Poly, other: &Poly) -> PolyId {
        if let Some(witness) = &mut self.witness {
            witness.add_input(other);
        }
        let exponents = poly.exponent_table();
        let nvars = self.nvars();
        let term = |term: usize| self.monomials.intern(&exponents[term * nvars..][..nvars]);
        let monomials = (0..poly.term_count()).map(term).collect();
        let shape = Shape { lead: None, support: self.add_support(monomials), terms: poly.term_count() as u32 };
        self.add(shape, Tail::of(poly, &self.field))
    }

    pub(super) fn add(&mut self, shape: Shape, tail: Tail) -> PolyId {
        self.shapes.push(shape);
        self.tails.push(tail);
        self.shapes.len() as PolyId - 1
    }

    pub(super) fn add_support(&mut self, monomials: Vec<Monomial>) -> u32 {
        self.supports.push(monomials);
        self.supports.len() as u32 - 1
    }

    /// A support that starts with these monomials. It is that of the last round if one of the two continues the other.
    pub(super) fn share_support(&mut self, monomials: Vec<Monomial>) -> u32 {
        let last = &mut self.supports[self.shared_support as usize];
        if last.iter().zip(&monomials).all(|(a, b)| a == b) {
            last.extend_from_slice(monomials.get(last.len()..).unwrap_or_default());
        } else {
            self.shared_support = self.add_support(monomials);
        }
        self.shared_support
    }

    /// Of a polynomial of a basis.
    pub(super) fn lead(&self, poly: PolyId) -> Monomial {
        self.shapes[poly as usize].lead.expect("a basis has no input or remainder")
    }

    /// The monomials of a polynomial from the highest, with those of its padding.
    pub(super) fn terms(&self, poly: PolyId) -> impl Iterator<Item = Monomial> {
        let Shape { lead, support, .. } = self.shapes[poly as usize];
        let tail = &self.supports[support as usize][..self.tails[poly as usize].len()];
        lead.into_iter().chain(tail.iter().rev().copied())
    }

    /// The exponent vectors of a polynomial's terms, in the order in which a replay gives their coefficients.
    pub fn support(&self, poly: PolyId) -> impl Iterator<Item = &[u32]> {
        self.terms(poly).map(|monomial| self.monomials.exponents(monomial))
    }

    /// The distinct monomials of these polynomials, and the terms of each as places among them.
    pub fn numbered_supports(&self, polys: &[PolyId]) -> (Vec<Vec<u32>>, Vec<Vec<u32>>) {
        let mut places = vec![u32::MAX; self.monomials.count()];
        let mut monomials = Vec::new();
        let mut place = |monomial: Monomial| {
            let place = &mut places[monomial as usize];
            if *place == u32::MAX {
                *place = monomials.len() as u32;
                monomials.push(self.monomials.exponents(monomial).to_vec());
            }
            *place
        };
        let supports = polys.iter().map(|&poly| self.terms(poly).map(&mut place).collect()).collect();
        (monomials, supports)
    }

    /// The coefficients of a remainder in every lane, in the order of its [support](Self::support).
    pub fn coefficients(&self, poly: PolyId) -> Vec<Lanes> {
        self.tails[poly as usize].iter().rev().map(|&value| Lanes::splat(value)).collect()
    }

    /// Whether the lex order picks the same leading terms, so that a basis is the lex basis too.
    pub fn leads_in_lex(&self, basis: &[PolyId]) -> bool {
        basis.iter().all(|&poly| {
            let lead = self.monomials.exponents(self.lead(poly));
            let mut tail = self.support(poly).skip(1).zip(self.tails[poly as usize].iter().rev());
            tail.all(|(term, &value)| value == 0 || Order::Lex.compare(term, lead).is_le())
        })
    }

    pub fn leading_monomials(&self, basis: &[PolyId]) -> Vec<Vec<u32>> {
        basis.iter().map(|&poly| self.monomials.exponents(self.lead(poly)).to_vec()).collect()
    }

    /// Keeps the record of a matrix, and has the witness replay it.
    pub(super) fn record(&mut self, step: Step) -> Result<(), Halt> {
        let mut whole = None;
        if let Some(witness) = &mut self.witness {
            witness.follow(whole.insert(Stage::of_whole(&step)), self.tails.len(), &mut self.sums, self.cancel)?;
        }
        self.steps.push((step, whole));
        Ok(())
    }

    /// Fails unless, modulo the witness, the matrix's pivots and the new ones reduce all its sources to zero.
    pub(super) fn confirm_span(&mut self, matrix: &Reducer, found: &Reducer) -> Result<(), Halt> {
        let Some(witness) = &self.witness else { return Ok(()) };
        let is_spanned = witness.finds_no_rest([matrix, found], self.rng.next_u64(), &mut self.sums, self.cancel)?;
        if is_spanned { Ok(()) } else { Err(Halt::Unlucky) }
    }

    /// The part of the work so far that the `outputs` depend on.
    pub fn trace(&self, outputs: &[PolyId]) -> Trace {
        assert!(self.records, "no trace was recorded");
        let outputs = outputs.iter().map(|&poly| (poly, self.shapes[poly as usize].lead.is_some()));
        Trace::pruned(&self.steps, self.shapes.len(), outputs.collect())
    }
}
