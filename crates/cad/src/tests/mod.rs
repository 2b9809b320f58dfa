//! Laws on seeded random problems, against a plain full decomposition over single points.

mod elimination;
mod optimization;
mod oracle;
mod random;
