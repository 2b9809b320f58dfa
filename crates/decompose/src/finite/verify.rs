//! The check of a lifted chain against the input, modulo primes that had no part in the lifting.

use premas_algebra::{Modulus, Poly};
use premas_cluster::{Cancel, Cancelled, Job};
use premas_modular::PolyImage;
use premas_modular::tower::Prime31;

use crate::triangular::Triangular;

/// Whether the equations vanish on a chain of dimension 0 modulo a prime; `None` if the prime does not suit the chain.
pub(crate) struct Verify;

impl Job for Verify {
    const KIND: &'static str = "decompose.verify";
    type Context = Vec<Poly>;
    type Input = (Vec<Poly>, u32);
    type Output = Option<bool>;

    fn run(equations: &Vec<Poly>, (chain, prime): Self::Input, cancel: &Cancel) -> Result<Option<bool>, Cancelled> {
        let (triangular, all) = (Triangular::new(chain.len(), &chain, cancel), vec![true; chain.len()]);
        let field = Prime31(Modulus::new(prime.into()));
        let Some(image) = triangular.modulo(field, &all, usize::MAX) else {
            return Ok(None);
        };
        for equation in equations {
            cancel.check()?;
            if !image.annihilates(&PolyImage::of(equation, &field)) {
                return Ok(Some(false));
            }
        }
        Ok(Some(true))
    }
}
