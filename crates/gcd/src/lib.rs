//! Approximate GCD by rational interpolation.
