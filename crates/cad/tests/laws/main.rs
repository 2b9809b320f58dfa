//! Laws on seeded random problems, against a plain full decomposition over single points.

mod elimination;
mod optimization;
mod oracle;
mod random;

/// `CAD_SEEDS=FROM..TO` runs other seeds than the default ones.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let range = |text: String| text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    std::env::var("CAD_SEEDS").ok().and_then(range).unwrap_or(0..count)
}
