//! Irreducible polynomials, shared and cheap to compare.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use premas_algebra::Poly;
use premas_numeric::real_algebraic::{Fibre, Point, Terms};
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// An irreducible polynomial with a positive highest term, in the variables up to its main one. Simpler ones sort
/// first.
#[derive(Clone, Hash, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Factor(#[serde(with = "premas_cluster::shared_part")] Arc<Inner>);

struct Inner {
    poly: Poly,
    terms: Terms,
    /// Level, degree, total degree, number of terms, coefficient bits.
    shape: [u32; 5],
    hash: u64,
    constant_fibre: OnceLock<Fibre>,
}

impl Inner {
    fn new(poly: Poly) -> Self {
        let (level, degree) = poly.leader().unwrap_or((0, 0));
        let poly = if poly.nvars() == level + 1 { poly } else { poly.resized(level + 1) };
        let shape = [level as u32, degree, poly.total_degree(), poly.term_count() as u32, poly.max_bits() as u32];
        let (terms, hash) = (Terms::new(&poly), FxBuildHasher.hash_one(&poly));
        Self { poly, terms, shape, hash, constant_fibre: OnceLock::new() }
    }
}

impl Factor {
    /// The polynomial must be irreducible, with a positive highest term.
    pub fn new(poly: Poly) -> Self {
        Self(Arc::new(Inner::new(poly)))
    }

    /// The distinct non-constant factors of a polynomial.
    pub fn all_of(poly: &Poly) -> Vec<Self> {
        irreducible_factors(poly).into_iter().map(Self::new).collect()
    }

    pub fn poly(&self) -> &Poly {
        &self.0.poly
    }

    pub fn terms(&self) -> &Terms {
        &self.0.terms
    }

    /// The main variable.
    pub fn level(&self) -> usize {
        self.0.shape[0] as usize
    }

    pub fn degree(&self) -> u32 {
        self.0.shape[1]
    }

    pub fn total_degree(&self) -> u32 {
        self.0.shape[2]
    }

    pub fn bits(&self) -> u32 {
        self.0.shape[4]
    }

    /// Whether its root is a polynomial in the other variables.
    pub fn is_explicit(&self) -> bool {
        self.degree() == 1 && self.poly().initial().is_constant()
    }

    pub fn is_univariate(&self) -> bool {
        self.terms().degrees()[..self.level()].iter().all(|&degree| degree == 0)
    }

    /// The roots over any point, of a factor in one variable.
    pub fn constant_fibre(&self) -> Option<&Fibre> {
        let isolate = || {
            let mut point = Point::default();
            (0..self.level()).for_each(|_| point.push(Default::default()));
            let mut fibre = point.fibre(self.terms());
            fibre.roots.iter_mut().for_each(|root| root.declare_minimal());
            fibre
        };
        self.is_univariate().then(|| self.0.constant_fibre.get_or_init(isolate))
    }

    /// Takes over the roots that a worker has isolated.
    pub(super) fn adopt_fibre(&self, fibre: Fibre) {
        self.0.constant_fibre.get_or_init(|| fibre);
    }
}

fn irreducible_factors(poly: &Poly) -> Vec<Poly> {
    match poly.total_degree() {
        0 => Vec::new(),
        1 => vec![poly.primitive()],
        _ => poly.factor().factors.into_iter().map(|(factor, _)| factor).collect(),
    }
}

impl PartialEq for Inner {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.hash == other.hash && self.poly == other.poly
    }
}

impl Eq for Inner {}

impl Ord for Factor {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self.0.shape.cmp(&other.0.shape).then_with(|| self.0.poly.cmp(&other.0.poly))
    }
}

impl PartialOrd for Factor {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Inner {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl fmt::Debug for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.poly.fmt(f)
    }
}

impl Serialize for Inner {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.poly.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Inner {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Poly::deserialize(deserializer).map(Self::new)
    }
}
