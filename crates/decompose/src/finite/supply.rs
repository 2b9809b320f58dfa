//! The towers of ever more primes, from jobs.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use premas_algebra::Modulus;
use premas_cluster::{Cancel, Cancelled, Executor, Job, Task};
use premas_groebner::modular::{Image, LANES, Primes, Recipe};
use premas_modular::tower::{Prime31, Tower};

use crate::Error;

/// The towers of each prime of a batch that was not found unlucky.
pub(super) type Batch = Vec<Vec<Tower>>;

pub(super) fn triangularize(images: Vec<Image>, cancel: &Cancel) -> Result<Batch, Cancelled> {
    let of_prime = |image: Image| {
        cancel.check().map(|()| Tower::of_basis(Prime31(Modulus::new(image.prime.into())), &image.basis))
    };
    images.into_iter().map(of_prime).collect()
}

pub(crate) struct Triangularize;

impl Job for Triangularize {
    const KIND: &'static str = "decompose.primes-2";
    type Context = Recipe;
    type Input = [u32; LANES];
    type Output = Batch;

    fn run(recipe: &Recipe, primes: Self::Input, cancel: &Cancel) -> Result<Batch, Cancelled> {
        let images = recipe.images(primes, cancel).unwrap_or_default();
        cancel.check()?;
        triangularize(images, cancel)
    }
}

/// Batches in a fixed order, however many are computed ahead.
pub(super) struct Supply {
    recipe: Arc<Recipe>,
    primes: Primes,
    /// The batches that are drawn and not yet handed out.
    ahead: VecDeque<([u32; LANES], Option<Batch>)>,
}

impl Supply {
    pub(super) fn new(recipe: Recipe, primes: Primes) -> Self {
        Self { recipe: Arc::new(recipe), primes, ahead: VecDeque::new() }
    }

    /// Hands batches to `consume` until it has enough. Workers go on to later batches while it thinks.
    pub(super) fn feed(
        &mut self,
        executor: &mut Executor,
        mut consume: impl FnMut(Batch) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let window = 2 * executor.workers();
        let mut queue = executor.queue::<Triangularize>();
        let context = queue.share(self.recipe.clone());
        // Places count from the first batch of this call.
        let (mut running, mut submitted, mut consumed) = (BTreeMap::new(), 0, 0);
        loop {
            while let Some(batch) = self.ahead.front_mut().and_then(|(_, batch)| batch.take()) {
                self.ahead.pop_front();
                consumed += 1;
                if consume(batch)? {
                    return Ok(());
                }
            }
            self.ahead.resize_with(self.ahead.len().max(window), || (self.primes.batch(), None));
            for (place, (primes, batch)) in (consumed..).zip(&self.ahead) {
                if place >= submitted && batch.is_none() {
                    running.insert(queue.submit_in_order(&context, vec![Task { input: *primes, cost: 1.0 }])[0], place);
                }
            }
            submitted = consumed + self.ahead.len();
            let (job, batch) = queue.next_result()?.expect("the next batch is submitted");
            self.ahead[running.remove(&job).expect("the job is one of these") - consumed].1 = Some(batch);
        }
    }
}
