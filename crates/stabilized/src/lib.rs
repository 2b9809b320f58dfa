//! Gröbner bases on balls and significant numbers.
