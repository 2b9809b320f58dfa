//! FLINT's polynomial contexts, one for each number of variables.

use std::collections::BTreeMap;
use std::mem::MaybeUninit;
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::flint::*;

/// ℤ[x₀, …] in lexicographic order with the last variable the most significant.
pub(crate) struct Ring(fmpz_mpoly_ctx_struct);

impl Ring {
    pub(crate) fn of(variables: usize) -> &'static Self {
        static COMMON: [OnceLock<&'static Ring>; 64] = [const { OnceLock::new() }; 64];
        static OTHERS: Mutex<BTreeMap<usize, &'static Ring>> = Mutex::new(BTreeMap::new());
        let create = || -> &'static Ring {
            let mut raw = MaybeUninit::zeroed();
            // SAFETY: FLINT initialises the context, which holds no pointers.
            Box::leak(Box::new(Self(unsafe {
                fmpz_mpoly_ctx_init(raw.as_mut_ptr(), variables as i64, ordering_t_ORD_LEX);
                raw.assume_init()
            })))
        };
        match COMMON.get(variables) {
            Some(slot) => slot.get_or_init(create),
            None => OTHERS.lock().unwrap_or_else(PoisonError::into_inner).entry(variables).or_insert_with(create),
        }
    }

    pub(crate) fn raw(&self) -> *const fmpz_mpoly_ctx_struct {
        &self.0
    }

    pub(crate) fn variables(&self) -> usize {
        self.0.minfo[0].nvars as usize
    }
}
