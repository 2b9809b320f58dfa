//! `premas experiment`.

use std::fs;

use crate::support::*;

const NAME: &str = "=1+1 <script>&\"/../x";

fn write_config(folder: &Folder, head: &str) -> String {
    folder.write("circle.poly", "x^2 + y^2 - 1\nx*y - 0.25\n");
    let problems = format!("[[problems]]\nname = '{NAME}'\nfile = 'circle.poly'\n");
    folder.write("grid.toml", format!("output = 'out'\n{head}\n{problems}"))
}

#[test]
fn an_experiment_writes_its_files_keeps_text_as_text_and_resumes() {
    let folder = Folder::new();
    let grid = "workers = [1, 2]\nmodes = ['seq', 'prem', 'prec']\nschedules = ['static', 'hybrid']\n\
                static_shares = [0.25, 0.75]\nsimulate = { workers = [64] }";
    let config = write_config(&folder, &format!("title = '<script>'\nrepeats = 2\n{grid}"));
    let first = mpirun(3, &["experiment", &config, "--json"]);
    let results = first.result();
    let rows = results["rows"].as_array().unwrap();
    let count = |source| rows.iter().filter(|row| row["source"] == source && row["problem"] == NAME).count();
    assert_eq!((count("measured"), count("simulated"), first.stderr.lines().count()), (13, 18, 26));
    assert_eq!(results["machine"]["transport"], "mpi");

    let read = |name: &str| folder.read(&format!("out/{name}"));
    assert!(read("results.csv").lines().skip(1).all(|line| line.starts_with("\"'=1+1")));
    for name in ["report.html", "speedup-1-1-script-x.prem.svg", "timeline-1-1-script-x.prec.svg"] {
        assert!(read(name).contains("&lt;script&gt;&amp;") && !read(name).contains("<script"), "{name}");
    }

    // A third repeat is all that is left to do, even after a crash tore the last line of the log.
    let log = folder.path("out/runs/runs.jsonl");
    fs::write(&log, read("runs/runs.jsonl") + "{\"format\": 1, \"ke").unwrap();
    write_config(&folder, &format!("repeats = 3\n{grid}"));
    assert_eq!(mpirun(3, &["experiment", &config]).stderr.lines().count(), 13);
}

#[test]
fn a_problem_may_have_repeats_of_its_own() {
    let folder = Folder::new();
    let head = "repeats = 1\nworkers = [1, 2]\nsimulate = { workers = [4], master_core = 'shared' }";
    let config = write_config(&folder, &format!("{head}\n[[problems]]\nfile = 'circle.poly'\nrepeats = 3"));
    let run = premas(&["experiment", &config, "--json"]);
    let results = run.result();
    for row in results["rows"].as_array().unwrap() {
        assert_eq!(row["times_s"].as_array().unwrap().len(), if row["problem"] == NAME { 1 } else { 3 });
        assert_eq!(row["replay_error"].is_number(), row["source"] == "measured" && row["workers"] != 0);
    }
    assert!(run.stderr.lines().last().unwrap().starts_with("[12/12] circle"));
    assert!(folder.read("out/report.html").contains("the master shares one of them"));
}

#[test]
fn an_experiment_notices_a_different_answer() {
    let folder = Folder::new();
    let config = write_config(&folder, "repeats = 1\nworkers = [2]");
    premas(&["experiment", &config]).text();
    let log = folder.path("out/runs/runs.jsonl");
    fs::write(&log, fs::read_to_string(&log).unwrap().replacen("\"answer\":\"", "\"answer\":\"0", 1)).unwrap();
    premas(&["experiment", &config]).fails(1, "the answer differs");
    premas(&["experiment", &config, "--fresh"]).text();
}

#[test]
fn a_config_saved_on_windows_is_read() {
    let folder = Folder::new();
    let config = write_config(&folder, "repeats = 1\nworkers = [1]");
    let marked = format!("\u{feff}{}", fs::read_to_string(&config).unwrap().replace('\n', "\r\n"));
    for bytes in [marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), marked.into_bytes()] {
        fs::write(&config, bytes).unwrap();
        assert_eq!(premas(&["experiment", &config, "--json"]).result()["rows"][1]["problem"], NAME);
    }
}

#[test]
fn a_bad_experiment_is_refused_before_anything_runs() {
    let folder = Folder::new();
    let other = "[[problems]]\nfile = 'circle.poly'";
    let cases = [
        ("repeets = 2".into(), "grid.toml:2:1: unknown key `repeets`"),
        ("[[problems]]\nfile = 'missing.poly'".into(), "missing.poly"),
        (format!("{other}\nargs = ['--stratgy', 'fast']"), "--stratgy"),
        (format!("{other}\nargs = ['--workers=3']"), "--workers does not belong"),
        (format!("{other}\ncommand = 'experiment'"), "experiment"),
        (format!("{other}\n{other}\ncommand = 'solve'"), "two problems are named `circle`"),
    ];
    for (head, words) in cases {
        premas(&["experiment", &write_config(&folder, &head)]).fails(2, words);
    }
    mpirun(2, &["experiment", &write_config(&folder, "workers = [4]")]).fails(2, "start 5 ranks");
    assert!(!fs::exists(folder.path("out")).unwrap());
}
