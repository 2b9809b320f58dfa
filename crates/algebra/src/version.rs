//! The version of the library underneath.

/// The version of the FLINT that this was built with, such as `3.6.0`.
pub fn flint_version() -> String {
    env!("PREMAS_FLINT_VERSION").into()
}
