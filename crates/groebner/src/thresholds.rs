//! The sizes at which the method changes.

use premas_modular::lanes::LANES;

/// The sizes from which a step is done in another way, for speed. No basis and no solution depends on them.
///
/// A job's context skips them when it is encoded. They are therefore no part of a checkpoint's keys, and MPI ranks use
/// the default values, as the whole program does. Tests set others, to reach the paths for large systems.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thresholds {
    /// From this many rows to reduce, a random test first picks out those of a matrix that do not reduce to zero.
    pub least_screened_rows: usize,
    /// With fewer rows to reduce, sending a matrix to the workers takes longer than reducing it.
    pub least_sent_rows: usize,
    /// The same holds below this product of those rows and the matrix's entries.
    pub least_sent_work: usize,
    /// From so many multiplications in a replay, a job has one prime and not eight: on three workers or more, so that
    /// each has a job, and from the second number always, which saves memory.
    pub least_narrow_costs: [usize; 2],
    /// With this many solutions, an answer seldom comes from one batch of primes. A system that looks generic then skips
    /// the trial of its plan.
    pub many_solutions: usize,
    /// A multiplication matrix with more entries is slow to read, and so is applied to several functionals at once.
    pub most_cached_entries: usize,
    /// From this degree on, the factors at whose roots a variable is zero are jobs of their own, and no worker repeats them.
    pub least_degree_for_jobs: usize,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            least_screened_rows: 6 * LANES,
            least_sent_rows: 128,
            least_sent_work: 100_000_000,
            least_narrow_costs: [10_000_000, 800_000_000],
            many_solutions: 200,
            most_cached_entries: 20_000,
            least_degree_for_jobs: 256,
        }
    }
}
