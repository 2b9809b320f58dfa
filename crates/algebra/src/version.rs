//! The version of the library underneath.

use std::ffi::{CStr, c_char};

unsafe extern "C" {
    #[link_name = "flint_version"]
    static FLINT_VERSION: c_char;
}

/// FLINT's version, such as `3.6.0`.
pub fn flint_version() -> String {
    // SAFETY: FLINT defines this array as a NUL-terminated string, and never changes it.
    unsafe { CStr::from_ptr(&raw const FLINT_VERSION) }.to_string_lossy().into()
}
