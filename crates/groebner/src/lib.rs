//! Modular Gröbner bases and verified solving.
