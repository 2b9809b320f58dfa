//! The operands of one product, to be computed later or elsewhere.

use serde::{Deserialize, Serialize};

/// `a·b`, or `a·b − c·d`.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Product<P> {
    pub added: [P; 2],
    pub subtracted: Option<[P; 2]>,
}

impl<P> Product<P> {
    pub fn map<'a, Q>(&'a self, change: impl Fn(&'a P) -> Q) -> Product<Q> {
        let pair = |pair: &'a [P; 2]| pair.each_ref().map(&change);
        Product { added: pair(&self.added), subtracted: self.subtracted.as_ref().map(pair) }
    }

    pub fn pairs(&self) -> impl Iterator<Item = &[P; 2]> {
        std::iter::once(&self.added).chain(&self.subtracted)
    }
}
