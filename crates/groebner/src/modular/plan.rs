//! What a learning prime leaves for the others to do.

use premas_algebra::{Integer, Poly};
use premas_cluster::{Cancel, Cancelled, Deferred};
use premas_modular::lanes::{Field, LANES, Lanes};
use premas_modular::monomials::{Order, PolyId};
use premas_modular::{Group, PrimeImages, Words};
use serde::{Deserialize, Serialize};

use crate::error::Halt;
use crate::f4::Trace;
use crate::quotient::{Krylov, NormalForms, Pattern, lex_basis};
use crate::thresholds::Thresholds;
use crate::{Basis, Error, Terms};

/// A trace of F4 and the linear algebra that follows it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Program {
    pub inputs: Vec<(PolyId, Vec<Integer>)>,
    pub trace: Trace,
    pub finish: Finish,
    #[serde(skip)]
    pub thresholds: Thresholds,
}

/// What to do with the outputs of a trace.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Finish {
    /// The outputs are the basis already.
    Nothing,
    /// The lowest variable generates the quotient ring, and the lex basis gives the others as polynomials in it.
    Shape(Pattern),
    ChangeOrder {
        pattern: Pattern,
        products: Vec<Vec<u32>>,
    },
    /// `cyclic` demands that the form generate the quotient ring; `simple` says that all multiplicities are 1.
    Parametrize {
        pattern: Pattern,
        cyclic: bool,
        simple: bool,
    },
}

/// The meaning of a list of coefficients.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Layout {
    /// The terms of each polynomial, as places among the monomials.
    Basis { monomials: Vec<Vec<u32>>, supports: Vec<Vec<u32>> },
    /// For each multiplicity and degree, a polynomial and then a numerator for each variable, all from the top.
    Parametrization { nvars: usize, parts: Vec<(usize, usize)> },
}

impl Layout {
    /// Polynomials that each have a leading monomial, and then the first few normal monomials from the top.
    fn over_normal_set(
        mut monomials: Vec<Vec<u32>>,
        leading: Vec<Vec<u32>>,
        lengths: impl Iterator<Item = usize>,
    ) -> Self {
        let support = |(index, length): (usize, usize)| {
            std::iter::once((monomials.len() + index) as u32).chain((0..length as u32 - 1).rev()).collect()
        };
        let supports = lengths.enumerate().map(support).collect();
        monomials.extend(leading);
        Layout::Basis { monomials, supports }
    }

    /// A polynomial of this degree in the lowest variable, and each other variable in terms of that one.
    pub(super) fn of_shape(nvars: usize, degree: usize) -> Self {
        let power = |variable: usize, exponent: usize| {
            (0..nvars).map(|other| if other == variable { exponent as u32 } else { 0 }).collect()
        };
        let leading = (0..nvars).map(|variable| power(variable, if variable == 0 { degree } else { 1 })).collect();
        Self::over_normal_set((0..degree).map(|k| power(0, k)).collect(), leading, (0..nvars).map(|_| degree + 1))
    }

    pub fn groups(&self) -> Vec<Group> {
        match self {
            Layout::Basis { supports, .. } => {
                supports.iter().map(|support| Group { length: support.len(), after: None }).collect()
            }
            Layout::Parametrization { nvars, parts } => {
                let of_part = |(index, &(_, degree)): (usize, &(usize, usize))| {
                    let numerator = Group { length: degree, after: Some(index * (nvars + 1)) };
                    std::iter::once(Group { length: degree + 1, after: None }).chain(vec![numerator; *nvars])
                };
                parts.iter().enumerate().flat_map(of_part).collect()
            }
        }
    }

    /// The monomials and the supports of a basis.
    pub fn parts(&self) -> (&[Vec<u32>], &[Vec<u32>]) {
        match self {
            Layout::Basis { monomials, supports } => (monomials, supports),
            Layout::Parametrization { .. } => Default::default(),
        }
    }

    /// The monomials of one polynomial of a basis, the leading one first.
    pub fn support(&self, polynomial: usize) -> impl Iterator<Item = &[u32]> {
        let (monomials, supports) = self.parts();
        supports.get(polynomial).into_iter().flatten().map(|&place| &monomials[place as usize][..])
    }

    /// The polynomials of a basis, from all its coefficients, with `None` for a zero.
    fn polynomials<C>(&self, mut coefficients: impl Iterator<Item = Option<C>>) -> Vec<Terms<C>> {
        let Layout::Basis { monomials, supports } = self else { return Vec::new() };
        let polynomial = |support: &Vec<u32>| {
            let terms = support.iter().zip(coefficients.by_ref());
            terms.filter_map(|(&place, value)| Some((monomials[place as usize].clone(), value?))).collect()
        };
        supports.iter().map(polynomial).collect()
    }
}

impl Program {
    /// The inputs' coefficients in lanes.
    pub fn inputs_in(&self, field: &Field) -> Vec<(PolyId, Vec<Lanes>)> {
        let reduce = |values: &[Integer]| values.iter().map(|value| field.of_integer(value)).collect();
        self.inputs.iter().map(|(poly, values)| (*poly, reduce(values))).collect()
    }

    /// The answer modulo eight primes, with its layout unless that is the trace's own.
    pub fn run(&self, primes: [u32; LANES], cancel: &Cancel) -> Result<(Option<Layout>, PrimeImages), Halt> {
        let field = &Field::new(primes);
        let outputs = self.trace.replay(field, self.inputs_in(field).into_iter(), cancel)?;
        let (layout, polys) = self.finished(field, outputs, cancel)?;
        Ok((layout, residues(field, polys)))
    }

    /// The outputs of the trace modulo one prime.
    pub fn run_narrow(&self, prime: u32, cancel: &Cancel) -> Result<(u32, Words), Halt> {
        let field = &Field::new([prime; LANES]);
        Ok((prime, self.trace.replay_narrow(field, self.inputs_in(field).into_iter(), cancel)?))
    }

    /// The polynomials of the answer, from the outputs of the trace.
    pub fn finished(
        &self,
        field: &Field,
        outputs: Vec<Vec<Lanes>>,
        cancel: &Cancel,
    ) -> Result<(Option<Layout>, Vec<Vec<Lanes>>), Halt> {
        let forms = |pattern| NormalForms { field, pattern, values: &outputs };
        let (layout, mut polys) = match &self.finish {
            Finish::Nothing => return Ok((None, outputs)),
            Finish::Shape(pattern) => shape_basis(forms(pattern), &self.thresholds, cancel)?,
            Finish::ChangeOrder { pattern, products } => {
                let basis = lex_basis(forms(pattern), products, cancel)?;
                (
                    Layout::over_normal_set(basis.normal_set, basis.leading, basis.coefficients.iter().map(Vec::len)),
                    basis.coefficients,
                )
            }
            Finish::Parametrize { pattern, cyclic, simple } => {
                parametrization(forms(pattern), *cyclic, *simple, &self.thresholds, cancel)?
            }
        };
        polys.iter_mut().for_each(|poly| poly.reverse());
        Ok((Some(layout), polys))
    }

    /// About how many multiplications follow the trace.
    pub fn finish_cost(&self) -> usize {
        match &self.finish {
            Finish::Nothing => 0,
            Finish::Shape(pattern) | Finish::Parametrize { pattern, .. } => {
                let entries: usize = pattern.rows.iter().map(Vec::len).sum();
                pattern.degree
                    * (2 * entries + (3 * (pattern.rows.len() - pattern.degree) + 16) * pattern.degree + 1500)
            }
            Finish::ChangeOrder { pattern, products } => pattern.degree.pow(2) * (3 * pattern.degree + products.len()),
        }
    }
}

pub(super) fn residues(field: &Field, polys: Vec<Vec<Lanes>>) -> PrimeImages {
    let count = polys.iter().map(Vec::len).sum();
    let lanes: Vec<usize> = (0..LANES).filter(|lane| field.alive() >> lane & 1 == 1).collect();
    let mut images = Vec::from_iter(lanes.iter().map(|_| Vec::with_capacity(count)));
    for values in polys.into_iter().map(|poly| field.export(poly)) {
        for (&lane, residues) in lanes.iter().zip(&mut images) {
            residues.extend(values.iter().map(|value| value.0[lane].to_le_bytes()));
        }
    }
    lanes.iter().zip(images).map(|(&lane, residues)| (field.primes()[lane], residues.into())).collect()
}

fn shape_basis(
    forms: NormalForms,
    thresholds: &Thresholds,
    cancel: &Cancel,
) -> Result<(Layout, Vec<Vec<Lanes>>), Halt> {
    let krylov = Krylov::cyclic(forms, thresholds, cancel)?;
    let field = forms.field;
    let mut polys = krylov.coordinates(&krylov.minimal, &[field.neg(field.one())], cancel)?;
    polys.iter_mut().for_each(|poly| poly.push(field.one()));
    polys[0] = krylov.minimal;
    Ok((Layout::of_shape(polys.len(), forms.pattern.degree), polys))
}

/// Kronecker's form `v = g(t)/f′(t)`, whose coefficients are far shorter than those of the lex basis.
fn parametrization(
    forms: NormalForms,
    cyclic: bool,
    simple: bool,
    thresholds: &Thresholds,
    cancel: &Cancel,
) -> Result<(Layout, Vec<Vec<Lanes>>), Halt> {
    let krylov = if cyclic { Krylov::cyclic(forms, thresholds, cancel)? } else { Krylov::new(forms, cancel)? };
    let factors = if simple { vec![(1, krylov.minimal.clone())] } else { krylov.parts(cancel)? };
    let mut parts = Vec::new();
    let mut polys = Vec::new();
    for (multiplicity, factor) in factors {
        let numerators = krylov.coordinates(&factor, &forms.field.derivative(&factor), cancel)?;
        parts.push((multiplicity, factor.len() - 1));
        polys.push(factor);
        polys.extend(numerators);
    }
    Ok((Layout::Parametrization { nvars: forms.values.len() - forms.pattern.degree, parts }, polys))
}

/// How to get one answer modulo any eight primes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReplayPlan {
    pub(super) program: Deferred<Program>,
    pub(crate) layout: Layout,
    pub(super) order: Order,
    pub(super) dimension: i32,
    /// The separating form of a parametrization.
    pub(crate) form: Vec<i64>,
    /// From how many workers on the answer is lifted from jobs of one prime each, if it ever is.
    pub(super) narrow_from: Option<usize>,
}

/// A reduced Gröbner basis modulo a prime.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Image {
    pub prime: u32,
    /// Monic, by increasing leading monomial.
    pub basis: Vec<Terms<u32>>,
}

impl ReplayPlan {
    /// Whether the trace of a basis runs, modulo two primes or more, on other equations with the same monomials.
    ///
    /// Their ideal then has polynomials with the same leading monomials, so it has no more solutions.
    pub fn fits(&self, equations: &[Poly], primes: [u32; LANES], cancel: &Cancel) -> Result<bool, Cancelled> {
        let field = &Field::new(primes);
        let reduced = |poly: &Poly| poly.coefficients().iter().map(|value| field.of_integer(value)).collect();
        let inputs = self.program.inputs.iter().zip(equations).map(|(input, poly)| (input.0, reduced(poly)));
        Ok(Halt::in_job(self.program.trace.replay(field, inputs, cancel))?.is_ok() && field.alive().count_ones() >= 2)
    }

    /// The order of the basis.
    pub fn order(&self) -> Order {
        self.order
    }

    /// The dimension of the solution set, or -1 if it is empty.
    pub fn dimension(&self) -> i32 {
        self.dimension
    }

    /// The number of solutions with multiplicity, if it is finite and at most 100 000.
    pub fn degree(&self) -> Option<usize> {
        let Layout::Basis { monomials, supports } = &self.layout else { return None };
        let leading: Vec<_> = supports.iter().map(|support| monomials[support[0] as usize].clone()).collect();
        let nvars = leading.first().filter(|_| self.dimension <= 0)?.len();
        premas_modular::monomials::normal_set(nvars, &leading, self.order, crate::error::MOST_SOLUTIONS)
            .map(|monomials| monomials.len())
    }

    /// The basis modulo each of the primes, which are odd and below 2³¹, that is not unlucky.
    ///
    /// [`Error::Unlucky`] says that the plan itself came from an unlucky prime.
    pub fn images(&self, primes: [u32; LANES], cancel: &Cancel) -> Result<Vec<Image>, Error> {
        Ok(self.as_images(self.residues(primes, cancel)?))
    }

    pub(super) fn as_images(&self, residues: PrimeImages) -> Vec<Image> {
        let image = |(prime, residues): (u32, Words)| {
            let polynomials = self.layout.polynomials(residues.iter().map(|value| (value != 0).then_some(value)));
            Image { prime, basis: Basis::new(self.order, polynomials).polynomials }
        };
        residues.into_iter().map(image).collect()
    }

    pub(super) fn residues(&self, primes: [u32; LANES], cancel: &Cancel) -> Result<PrimeImages, Halt> {
        let (layout, residues) = self.program.run(primes, cancel)?;
        if layout.is_some_and(|layout| layout != self.layout) { Err(Halt::Unlucky) } else { Ok(residues) }
    }
}
