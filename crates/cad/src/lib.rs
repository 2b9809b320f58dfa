//! Quantifier elimination, parametric optimization and dynamic programming by CAD.
