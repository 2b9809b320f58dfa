//! The critical pairs, thinned by Gebauer and Möller's criteria. For each new leading monomial:
//!
//! 1. an old pair goes if the new monomial splits its least common multiple into two of lower degree;
//! 2. of the new pairs only those with minimal multiples stay, one for each;
//! 3. of these, those with coprime leading monomials go (Buchberger's first criterion).

use super::staircase::powers;
use super::table::{Monomial, Monomials};

/// A polynomial's number.
pub type PolyId = u32;

/// A monomial times a polynomial.
pub type Multiple = (Monomial, PolyId);

struct Element {
    poly: PolyId,
    lead: Monomial,
    /// The variables of `lead` with their exponents. They are few where the variables are many.
    powers: Vec<(usize, u32)>,
}

struct Pair {
    lcm: Monomial,
    /// The mask and the degree of `lcm`.
    mask: u64,
    degree: u32,
    elements: [usize; 2],
}

/// The basis so far and what remains to be reduced.
#[derive(Default)]
pub struct Pairs {
    elements: Vec<Element>,
    /// The elements whose leading monomials no later one divides, oldest first.
    active: Vec<usize>,
    /// The degree and the mask of each leading monomial.
    degrees: Vec<u32>,
    masks: Vec<u64>,
    /// For each variable, its exponent in each leading monomial, up to the last that has it.
    exponents: Vec<Vec<u32>>,
    pairs: Vec<Pair>,
    /// Generators, with their degrees, wait for the round of their degree.
    generators: Vec<(u32, PolyId)>,
}

/// The rows that one round starts from.
#[derive(Default)]
pub struct Selection {
    pub degree: u32,
    /// One for each least common multiple.
    pub pivots: Vec<Multiple>,
    pub sources: Vec<Multiple>,
}

impl Pairs {
    pub fn new(generators: Vec<(u32, PolyId)>) -> Self {
        Self { generators, ..Self::default() }
    }

    /// The polynomials that are not redundant, oldest first.
    pub fn basis(&self) -> Vec<PolyId> {
        self.active.iter().map(|&element| self.elements[element].poly).collect()
    }

    /// The pairs that are left, whose S-polynomials must reduce to 0 in a Gröbner basis.
    pub fn pending(&self) -> Vec<[PolyId; 2]> {
        self.pairs.iter().map(|pair| pair.elements.map(|element| self.elements[element].poly)).collect()
    }

    pub fn pending_count(&self) -> usize {
        self.pairs.len()
    }

    /// Takes out the pair with the lowest least common multiple, and gives it with that multiple's degree.
    pub fn take_lowest(&mut self, monomials: &Monomials) -> Option<(u32, [PolyId; 2])> {
        let place = (0..self.pairs.len()).min_by(|&a, &b| monomials.compare(self.pairs[a].lcm, self.pairs[b].lcm))?;
        let pair = self.pairs.swap_remove(place);
        Some((monomials.degree(pair.lcm), pair.elements.map(|element| self.elements[element].poly)))
    }

    /// Drops the pairs and the generators below a degree.
    pub fn drop_below(&mut self, degree: u64) {
        self.pairs.retain(|pair| u64::from(pair.degree) >= degree);
        self.generators.retain(|generator| u64::from(generator.0) >= degree);
    }

    /// Takes out the generators of the lowest degree, and its pairs as far as they have the `most` lowest least common
    /// multiples.
    pub fn select(&mut self, most: usize, monomials: &mut Monomials) -> Option<Selection> {
        let degrees = self.pairs.iter().map(|pair| pair.degree);
        let degree = degrees.chain(self.generators.iter().map(|generator| generator.0)).min()?;
        let mut first_left = None;
        if most < self.pairs.len() {
            let mut lcms = Vec::from_iter(self.pairs.iter().filter(|pair| pair.degree == degree).map(|pair| pair.lcm));
            lcms = monomials.sorted(&lcms).into_iter().map(|place| lcms[place as usize]).collect();
            lcms.dedup();
            first_left = lcms.get(most).copied();
        }
        let is_low = |lcm: Monomial| first_left.is_none_or(|first| monomials.compare(lcm, first).is_lt());
        let chosen = self.pairs.extract_if(.., |pair| pair.degree == degree && is_low(pair.lcm));
        let mut halves: Vec<_> = chosen.flat_map(|pair| pair.elements.map(|element| (pair.lcm, element))).collect();
        halves.sort_unstable();
        halves.dedup();
        let mut selection = Selection { degree, ..Selection::default() };
        for (index, &(lcm, element)) in halves.iter().enumerate() {
            let Element { poly, lead, .. } = self.elements[element];
            let is_first = index == 0 || halves[index - 1].0 != lcm;
            let rows = if is_first { &mut selection.pivots } else { &mut selection.sources };
            rows.push((monomials.quotient(lcm, lead), poly));
        }
        let generators = self.generators.extract_if(.., |generator| generator.0 == degree);
        selection.sources.extend(generators.map(|(_, poly)| (Monomials::ONE, poly)));
        Some(selection)
    }

    /// Adds a polynomial whose leading monomial no earlier one divides.
    pub fn insert(&mut self, poly: PolyId, lead: Monomial, monomials: &mut Monomials) {
        debug_assert!(self.elements.iter().all(|element| !monomials.divides(element.lead, lead)));
        let top = monomials.exponents(lead).to_vec();
        let powers = powers(&top);
        let mask = monomials.mask(lead);
        // The degree of each least common multiple with the new monomial.
        let mut degrees = self.degrees.clone();
        self.exponents.resize(top.len(), Vec::new());
        for &(variable, power) in &powers {
            self.exponents[variable].resize(degrees.len(), 0);
            for (degree, &own) in degrees.iter_mut().zip(&self.exponents[variable]) {
                *degree += power.saturating_sub(own);
            }
        }

        // An old pair is needless if the new element splits it into two of lower degree.
        self.pairs.retain(|pair| {
            mask & !pair.mask != 0
                || pair.elements.iter().any(|&element| degrees[element] == pair.degree)
                || !monomials.divides(lead, pair.lcm)
        });

        for element in self.partners(lead, &degrees, monomials) {
            let own = monomials.exponents(self.elements[element].lead);
            let lcm = Vec::from_iter(own.iter().zip(&top).map(|(a, b)| *a.max(b)));
            let lcm = monomials.intern(&lcm);
            let elements = [element, self.elements.len()];
            self.pairs.push(Pair { lcm, mask: monomials.mask(lcm), degree: degrees[element], elements });
        }

        // The new monomial divides those that are their own least common multiple with it.
        self.active.retain(|&element| degrees[element] != self.degrees[element]);
        self.active.push(self.elements.len());
        powers.iter().for_each(|&(variable, power)| self.exponents[variable].push(power));
        self.degrees.push(monomials.degree(lead));
        self.masks.push(mask);
        self.elements.push(Element { poly, lead, powers });
    }

    /// The elements whose least common multiples with `lead`, of these degrees, are minimal, and not its product with them.
    fn partners(&self, lead: Monomial, degrees: &[u32], monomials: &Monomials) -> Vec<usize> {
        let top = monomials.exponents(lead);
        let mask = monomials.mask(lead);
        let is_coprime = |element: usize| degrees[element] == monomials.degree(lead) + self.degrees[element];
        // A coprime pair matters only for the pairs that come after it.
        let mut highest = 0;
        for &element in &self.active {
            highest = highest.max(if is_coprime(element) { 0 } else { degrees[element] });
        }
        // Most candidates are ruled out by a multiple that is just one variable times `lead`, and need not be sorted.
        let next_degree = monomials.degree(lead) + 1;
        let mut ruling = 0;
        if monomials.has_unshared_masks() {
            for &element in &self.active {
                ruling |= if degrees[element] == next_degree { self.masks[element] & !mask } else { 0 };
            }
        }
        let is_open = |&element: &usize| {
            degrees[element] <= highest && (degrees[element] == next_degree || self.masks[element] & ruling == 0)
        };
        let mut candidates = Vec::from_iter(self.active.iter().copied().filter(is_open));
        candidates.sort_unstable_by_key(|&element| (degrees[element], !is_coprime(element), element));
        let mut minimal: Vec<(u64, usize)> = Vec::new();
        for element in candidates {
            let own = monomials.exponents(self.elements[element].lead);
            let divides_lcm = |other: &Element| other.powers.iter().all(|&(x, power)| power <= own[x].max(top[x]));
            let mask = mask | self.masks[element];
            if !minimal.iter().any(|&(bits, other)| bits & !mask == 0 && divides_lcm(&self.elements[other])) {
                minimal.push((mask, element));
            }
        }
        minimal.into_iter().map(|(_, element)| element).filter(|&element| !is_coprime(element)).collect()
    }
}
