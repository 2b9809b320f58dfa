//! Numbers and polynomials for premas: safe types over FLINT.
