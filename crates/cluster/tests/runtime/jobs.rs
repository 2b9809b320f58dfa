//! Job types for the tests.

use std::sync::Arc;
use std::time::Duration;

use premas_cluster::{Cancel, Cancelled, Error, Executor, Job, Registry, Shared, Task};

/// Multiplies. The input 666 panics, and `u64::MAX` runs until it is cancelled.
pub struct Scale;

impl Job for Scale {
    const KIND: &'static str = "scale";
    type Context = u64;
    type Input = u64;
    type Output = u64;

    fn run(factor: &u64, input: u64, cancel: &Cancel) -> Result<u64, Cancelled> {
        assert_ne!(input, 666, "an unlucky input");
        if input == u64::MAX {
            loop {
                cancel.check()?;
                std::thread::sleep(Duration::from_micros(200));
            }
        }
        Ok(factor * input)
    }
}

/// Gives this many bytes.
pub struct Fill;

impl Job for Fill {
    const KIND: &'static str = "fill";
    type Context = ();
    type Input = u64;
    type Output = Vec<u8>;

    fn run((): &(), length: u64, _: &Cancel) -> Result<Vec<u8>, Cancelled> {
        Ok((0..length).map(|index| (index * length % 251) as u8).collect())
    }
}

pub fn registry() -> Registry {
    let mut registry = Registry::new();
    registry.add::<Scale>();
    registry.add::<Hold>();
    registry.add::<Fill>();
    registry
}

pub fn tasks(inputs: impl IntoIterator<Item = u64>) -> Vec<Task<u64>> {
    inputs.into_iter().map(|input| Task { input, cost: (input % 7) as f64 }).collect()
}

pub fn scale(executor: &mut Executor, factor: u64, inputs: impl IntoIterator<Item = u64>) -> Result<Vec<u64>, Error> {
    executor.map::<Scale>(&Shared::new(factor), tasks(inputs))
}

/// Has a context whose owners can be counted.
pub struct Hold;

impl Job for Hold {
    const KIND: &'static str = "hold";
    type Context = Arc<u64>;
    type Input = u64;
    type Output = u64;

    fn run(value: &Arc<u64>, input: u64, _: &Cancel) -> Result<u64, Cancelled> {
        Ok(**value + input)
    }
}
