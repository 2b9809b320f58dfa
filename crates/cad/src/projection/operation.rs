//! Coefficients, discriminants and resultants: their factors, their predicted cost, and their job.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use premas_algebra::real_algebraic::Fibre;
use premas_cluster::{Cancel, Cancelled, Job};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Factor;

/// A polynomial in one variable fewer, not yet computed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Operation {
    Coefficient(Factor, u32),
    Discriminant(Factor),
    Resultant(Factor, Factor),
}

/// Results that this process has computed. Neighbouring cells ask for the same ones.
#[derive(Default)]
struct Memo {
    results: FxHashMap<Operation, Arc<[Factor]>>,
    bytes: usize,
}

static MEMO: LazyLock<Mutex<Memo>> = LazyLock::new(Mutex::default);
const MEMO_BYTES: usize = 40 << 20;

impl Operation {
    /// `None` for a factor with itself, and where the result is a constant.
    pub fn resultant(a: &Factor, b: &Factor) -> Option<Self> {
        let trivial = a == b || a.is_univariate() && b.is_univariate();
        (!trivial).then(|| Self::Resultant(a.min(b).clone(), a.max(b).clone()))
    }

    /// The variable that is eliminated.
    pub fn level(&self) -> usize {
        let (Self::Coefficient(factor, _) | Self::Discriminant(factor) | Self::Resultant(factor, _)) = self;
        factor.level()
    }

    /// The predicted effort of [`Operation::factors`].
    pub fn cost(&self) -> u64 {
        let (f, g) = match self {
            Self::Coefficient(factor, _) => return 100 + 10 * factor.poly().term_count() as u64,
            Self::Discriminant(f) => (f, f),
            Self::Resultant(f, g) => (f, g),
        };
        let (m, n) = (f64::from(f.degree()), f64::from(g.degree() - u32::from(f == g)));
        let degrees = f.terms().degrees().iter().zip(g.terms().degrees()).take(f.level());
        let degrees: Vec<f64> =
            degrees.map(|(&a, &b)| n * f64::from(a) + m * f64::from(b)).filter(|&d| d > 0.0).collect();
        let total = f64::from(f.total_degree()) * f64::from(g.total_degree());
        let in_simplex: f64 = (1..=degrees.len()).map(|k| 1.0 + total / k as f64).product();
        let products = (f.poly().term_count() as f64).powf(n) * (g.poly().term_count() as f64).powf(m);
        let terms = degrees.iter().map(|degree| degree + 1.0).product::<f64>().min(in_simplex).min(products);
        let words = 1.0 + (n * f64::from(f.bits() + 2) + m * f64::from(g.bits() + 2)) / 128.0;
        (500.0 + 40.0 * terms * words + 0.02 * m * n * terms * terms * words).min(1e17) as u64
    }

    /// The result, if this process has it at hand.
    pub fn recall(&self) -> Option<Arc<[Factor]>> {
        MEMO.lock().unwrap_or_else(PoisonError::into_inner).results.get(self).cloned()
    }

    /// The irreducible factors of the result.
    pub fn factors(&self) -> Arc<[Factor]> {
        self.recall().unwrap_or_else(|| {
            let level = self.level();
            let result = match self {
                Self::Coefficient(f, power) => f.poly().coefficient(level, *power),
                Self::Discriminant(f) => f.poly().discriminant(level),
                Self::Resultant(f, g) => f.poly().resultant(g.poly(), level),
            };
            self.remember(Factor::all_of(&result).into())
        })
    }

    fn remember(&self, factors: Arc<[Factor]>) -> Arc<[Factor]> {
        let size = |factor: &Factor| 400 + factor.poly().term_count() * (48 + factor.bits() as usize / 3);
        let mut memo = MEMO.lock().unwrap_or_else(PoisonError::into_inner);
        if memo.bytes > MEMO_BYTES {
            *memo = Memo::default();
        }
        memo.bytes += 100 + factors.iter().map(size).sum::<usize>();
        memo.results.insert(self.clone(), factors.clone());
        factors
    }

    /// Takes in what a [`ProjectionJob`] found for this operation.
    pub fn adopt(&self, found: Vec<(Factor, Option<Fibre>)>) -> Arc<[Factor]> {
        let adopt = |(factor, fibre): (Factor, Option<Fibre>)| {
            fibre.into_iter().for_each(|fibre| factor.adopt_fibre(fibre));
            factor
        };
        self.remember(found.into_iter().map(adopt).collect())
    }
}

/// Computes and factors one resultant or discriminant, and isolates the roots of its factors in one variable.
pub(crate) struct ProjectionJob;

impl Job for ProjectionJob {
    const KIND: &'static str = "cad-project";
    type Context = ();
    type Input = Operation;
    type Output = Vec<(Factor, Option<Fibre>)>;

    fn run((): &(), operation: Operation, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let isolate = |factor: &Factor| cancel.check().map(|()| (factor.clone(), factor.constant_fibre().cloned()));
        operation.factors().iter().map(isolate).collect()
    }
}
