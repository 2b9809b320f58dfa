//! Critical pairs, pruned by Gebauer and Möller's criteria.

use super::monomials::{Monomial, Monomials};

pub(super) struct Pair {
    pub members: [usize; 2],
    pub lcm: Monomial,
}

#[derive(Default)]
pub(super) struct Pairs {
    pending: Vec<Pair>,
    /// The basis polynomials whose heads no later head divides, with those heads, oldest first.
    pub active: Vec<(usize, Monomial)>,
}

impl Pairs {
    /// Takes in a new basis polynomial. `head_of` gives the heads of the old ones.
    pub fn add(&mut self, new: usize, head_of: impl Fn(usize) -> Monomial, monomials: &mut Monomials) {
        let head = head_of(new);
        self.pending.retain(|pair| {
            !monomials.divides(head, pair.lcm)
                || pair.members.iter().any(|&member| monomials.lcm(head_of(member), head) == pair.lcm)
        });
        let candidate = |&(old, old_head): &(usize, Monomial)| {
            let lcm = monomials.lcm(old_head, head);
            (monomials.degree(lcm), !monomials.are_coprime(old_head, head), old, lcm)
        };
        let mut candidates: Vec<_> = self.active.iter().map(candidate).collect();
        // Of pairs with one lcm a coprime one comes first, and so cancels them all.
        candidates.sort_unstable();
        let mut minimal = Vec::new();
        for (_, needed, old, lcm) in candidates {
            if !minimal.iter().any(|&known| monomials.divides(known, lcm)) {
                minimal.push(lcm);
                self.pending.extend(needed.then_some(Pair { members: [old, new], lcm }));
            }
        }
        self.active.retain(|&(_, old_head)| !monomials.divides(head, old_head));
        self.active.push((new, head));
    }

    pub fn lowest_degree(&self, monomials: &Monomials) -> Option<u32> {
        self.pending.iter().map(|pair| monomials.degree(pair.lcm)).min()
    }

    pub fn take(&mut self, degree: u32, monomials: &Monomials) -> Vec<Pair> {
        self.pending.extract_if(.., |pair| monomials.degree(pair.lcm) == degree).collect()
    }
}
