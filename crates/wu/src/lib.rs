//! Wu's characteristic-set method, exact and stabilized.
