//! Operations as jobs. A long resultant is first computed modulo each of its primes, by a job each.

use std::sync::Arc;

use premas_cluster::{Cancel, Cancelled, Deferred, Error, Executor, Job, Shared, Task};
use premas_numeric::real_algebraic::Fibre;

use super::resultant::primes;
use super::{Factor, Operation};
use crate::session::MILLISECOND;

/// The least effort for one prime that is worth a job.
const LEAST_IMAGE_EFFORT: u64 = if cfg!(test) { 0 } else { MILLISECOND };
/// The most residues that the master holds, unless one resultant has more.
const MOST_RESIDUES: usize = 1 << 22;

type Image = Deferred<Vec<u64>>;

pub(crate) struct ImageJob;

impl Job for ImageJob {
    const KIND: &'static str = "cad-image";
    type Context = Vec<Operation>;
    /// An operation's place, and a prime.
    type Input = (usize, u64);
    type Output = Image;

    fn run(operations: &Vec<Operation>, (place, prime): Self::Input, _: &Cancel) -> Result<Image, Cancelled> {
        Ok(operations[place].with_resultant(|resultant| resultant.modulo(prime)).into())
    }
}

/// Factors one resultant or discriminant, and isolates the roots of its factors in one variable.
pub(crate) struct ProjectionJob;

impl Job for ProjectionJob {
    const KIND: &'static str = "cad-project-2";
    type Context = ();
    /// With all its images, or none.
    type Input = (Operation, Vec<Image>);
    type Output = Vec<(Factor, Option<Fibre>)>;

    fn run((): &(), (operation, images): Self::Input, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let images = Vec::from_iter(images.into_iter().map(Deferred::into_value));
        let factors = operation
            .factors_by(|resultant| if images.is_empty() { resultant.compute() } else { resultant.of_images(&images) });
        let isolate = |factor: &Factor| cancel.check().map(|()| (factor.clone(), factor.constant_fibre().cloned()));
        factors.iter().map(isolate).collect()
    }
}

/// The number of primes, the residues modulo each and the effort for each, if the operation is to be split.
fn images_of(operation: &Operation) -> Option<(usize, usize, f64)> {
    let is_resultant = !matches!(operation, Operation::Coefficient(..));
    let size = is_resultant.then(|| operation.with_resultant(|resultant| resultant.modular_size())).flatten();
    size.filter(|size| size.2 >= LEAST_IMAGE_EFFORT as f64)
}

/// The factors of each operation, which comes with its guessed effort.
pub(crate) fn project(operations: &[(&Operation, u64)], executor: &mut Executor) -> Result<Vec<Arc<[Factor]>>, Error> {
    let mut factors = Vec::new();
    while factors.len() < operations.len() {
        let (mut projections, mut split, mut images, mut owners, mut held) = (vec![], vec![], vec![], vec![], 0);
        for &(operation, effort) in &operations[factors.len()..] {
            if let Some((count, residues, cost)) = images_of(operation) {
                held += count * residues;
                if held > MOST_RESIDUES && !split.is_empty() {
                    break;
                }
                images.extend(primes().take(count).map(|prime| Task { input: (split.len(), prime), cost }));
                owners.resize(images.len(), projections.len());
                split.push(operation.clone());
            }
            projections.push(Task { input: (operation.clone(), Vec::new()), cost: effort as f64 });
        }
        if !images.is_empty() {
            let images = executor.map::<ImageJob>(&Shared::new(split), images)?;
            owners.into_iter().zip(images).for_each(|(owner, image)| projections[owner].input.1.push(image));
        }
        for found in executor.map::<ProjectionJob>(&Shared::new(()), projections)? {
            factors.push(operations[factors.len()].0.adopt(found));
        }
    }
    Ok(factors)
}

#[cfg(test)]
mod tests {
    use premas_algebra::{Integer, Poly, Rng, trials};

    use super::*;

    #[test]
    fn images_from_jobs_give_the_factors_of_the_resultant() {
        let (mut rng, mut executor) = (Rng::new(1), Executor::inline());
        for _ in 0..trials(3) {
            let mut dense = || {
                let powers = (0..14).flat_map(|i| (0..7).map(move |j| [i, j]));
                Poly::from_terms(2, Vec::from_iter(powers.map(|powers| (powers, Integer::from(rng.next_u64())))))
            };
            let [f, g] = [dense(), dense()].map(|poly| Factor::all_of(&poly).remove(0));
            let operations = [Operation::Discriminant(f.clone()), Operation::Resultant(f.clone(), g.clone())];
            assert!(operations.iter().all(|each| each.with_resultant(|resultant| resultant.modular_size()).is_some()));
            let found = project(&[(&operations[0], 1), (&operations[1], 2)], &mut executor).unwrap();
            for (found, expected) in found.iter().zip([f.poly().discriminant(1), f.poly().resultant(g.poly(), 1)]) {
                assert_eq!(**found, *Factor::all_of(&expected));
            }
        }
    }
}
