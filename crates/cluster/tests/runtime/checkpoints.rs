use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use premas_cluster::checkpoint::{self, Damage};
use premas_cluster::{Error, Executor, Settings, Shared};

use crate::jobs::{Fill, registry, scale, tasks};

/// Written by the first release, for the problem `scale`: the factor 3 on the inputs 0 to 9.
const FORMAT_1: &[u8] = include_bytes!("../fixtures/format-1.checkpoint");

fn open(path: &Path, problem: &str, resume: bool, workers: usize) -> Result<Executor, Error> {
    let mut settings = Settings::default();
    (settings.checkpoint, settings.resume, settings.workers) = (Some(path.into()), resume, Some(workers));
    let mut executor = Executor::local(&settings, registry())?;
    executor.bind_problem(problem.as_bytes())?;
    Ok(executor)
}

/// Checks the answer, and gives the number of jobs that the checkpoint spared.
fn resume(path: &Path, factor: u64, count: u64, workers: usize) -> u64 {
    let mut executor = open(path, "scale", true, workers).unwrap();
    assert_eq!(scale(&mut executor, factor, 0..count).unwrap(), (0..count).map(|n| factor * n).collect::<Vec<_>>());
    executor.statistics().resumed_jobs
}

#[test]
fn a_run_resumes_on_any_number_of_workers() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.checkpoint");
    assert_eq!(resume(&path, 3, 10, 2), 0);
    assert_eq!(resume(&path, 3, 30, 1), 10);
    assert_eq!(resume(&path, 3, 30, 5), 30);
    assert_eq!(resume(&path, 4, 30, 2), 0, "another context is another job");
}

#[test]
fn format_1_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.checkpoint");
    fs::write(&path, FORMAT_1).unwrap();
    assert_eq!(resume(&path, 3, 10, 2), 10);
}

#[test]
fn the_same_jobs_give_the_bytes_of_format_1() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new.checkpoint");
    resume(&path, 3, 10, 1);
    let records = |bytes: &[u8]| bytes[48..].chunks(33).map(<[u8]>::to_vec).collect::<BTreeSet<_>>();
    let written = fs::read(&path).unwrap();
    assert_eq!((&written[..48], records(&written)), (&FORMAT_1[..48], records(FORMAT_1)));
}

#[test]
fn a_checkpoint_of_many_blocks_is_valid_at_every_moment_and_whole_at_the_end() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.checkpoint");
    let (mut executor, inputs) = (open(&path, "scale", false, 2).unwrap(), 1000..41_000);
    for first in inputs.clone().step_by(2000) {
        scale(&mut executor, 3, first..first + 2000).unwrap();
        // Reading is not atomic, and may meet the header while that is rewritten.
        assert!((0..2).any(|_| checkpoint::read(&fs::read(&path).unwrap()).is_ok()));
    }
    executor.finish().unwrap();
    let mut executor = open(&path, "scale", true, 1).unwrap();
    assert!(scale(&mut executor, 3, inputs.clone()).unwrap().into_iter().eq(inputs.map(|n| 3 * n)));
    assert_eq!(executor.statistics().resumed_jobs, 40_000);
}

#[test]
fn results_of_every_size_come_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sizes.checkpoint");
    let lengths = || (0..26).flat_map(|power| [(1 << power) - 5, 1 << power]).filter_map(|n: i64| n.try_into().ok());
    let [(first, _), (second, resumed)] = [2, 1].map(|workers| {
        let mut executor = open(&path, "fill", true, workers).unwrap();
        (executor.map::<Fill>(&Shared::new(()), tasks(lengths())).unwrap(), executor.statistics().resumed_jobs)
    });
    assert!(first == second);
    assert_eq!(resumed, lengths().count() as u64);
}

#[test]
fn a_torn_tail_is_ignored_and_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("torn.checkpoint");
    fs::write(&path, [FORMAT_1, &[7; 45]].concat()).unwrap();
    assert_eq!(resume(&path, 3, 11, 2), 10);
    assert_eq!(resume(&path, 3, 11, 2), 11);
}

#[test]
fn every_flipped_bit_and_every_cut_is_noticed() {
    assert_eq!(checkpoint::read(FORMAT_1).unwrap().jobs(), 10);
    for place in 0..FORMAT_1.len() {
        assert!(checkpoint::read(&FORMAT_1[..place]).is_err(), "cut at {place}");
        for bit in 0..8 {
            let mut bytes = FORMAT_1.to_vec();
            bytes[place] ^= 1 << bit;
            assert!(checkpoint::read(&bytes).is_err(), "bit {bit} of byte {place}");
        }
    }
    let mut newer = FORMAT_1.to_vec();
    newer[8] = 2;
    assert_eq!(checkpoint::read(&newer).unwrap_err(), Damage::UnknownFormat(2));
}

#[test]
fn a_file_that_cannot_be_used_is_explained_and_left_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("other");
    let cases: [(&[u8], _, _, _); 5] = [
        (FORMAT_1, "another", true, "belongs to another problem"),
        (FORMAT_1, "scale", false, "add --resume"),
        (&FORMAT_1[..100], "scale", true, "damaged"),
        (b"x^2 - 2\n", "scale", true, "not a premas checkpoint"),
        (b"", "scale", true, "not a premas checkpoint"),
    ];
    for (bytes, problem, resume, words) in cases {
        fs::write(&path, bytes).unwrap();
        let error = open(&path, problem, resume, 2).err().unwrap();
        assert!(error.to_string().contains(words) && error.exit_status() == 2, "{error}");
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
}

#[test]
fn two_runs_cannot_share_a_checkpoint() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shared");
    let _first = open(&path, "scale", true, 1).unwrap();
    assert!(open(&path, "scale", true, 1).err().unwrap().to_string().contains("another run"));
}

#[test]
fn a_run_that_is_ending_hands_its_checkpoint_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shared");
    let first = open(&path, "scale", true, 1).unwrap();
    std::thread::scope(|scope| {
        let second = scope.spawn(|| open(&path, "scale", true, 1).map(drop));
        std::thread::sleep(std::time::Duration::from_millis(100));
        drop(first);
        second.join().unwrap().unwrap();
    });
}
