//! The commands that the manual and `--help` show must work.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

/// A stand-in for the project's root, so that what the commands write is thrown away.
struct Sandbox(Folder);

impl Sandbox {
    fn new() -> Self {
        let folder = Folder::new();
        for name in ["examples", "configs", "hostfiles", "scripts"] {
            symlink(root().join(name), folder.path(name)).unwrap();
        }
        Self(folder)
    }

    fn run(&self, line: &str) -> Run {
        let programs = Path::new(PROGRAM).parent().unwrap().display().to_string();
        let mut shell = Command::new("bash");
        shell.env("PATH", format!("{programs}:{}", std::env::var("PATH").unwrap()));
        shell.args(["-o", "pipefail", "-c", &format!("cd \"$0\" || exit; {line}"), &self.0.path("")]);
        run(shell, b"")
    }
}

fn pages() -> Vec<PathBuf> {
    let docs = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut pages: Vec<PathBuf> = docs.filter(|path| path.extension().is_some_and(|end| end == "md")).collect();
    pages.push(root().join("README.md"));
    pages.sort();
    pages
}

/// The `$ ` lines of a page's `console` blocks, each with the output shown under it.
fn sessions(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut found: Vec<(String, Vec<&str>)> = Vec::new();
    let mut in_console = false;
    for line in page.lines().map(str::trim_end) {
        if let Some(language) = line.trim_start().strip_prefix("```") {
            in_console = language == "console";
        } else if in_console {
            match (line.trim_start().strip_prefix("$ "), found.last_mut()) {
                (Some(command), _) => found.push((command.into(), Vec::new())),
                (None, Some((command, _))) if command.ends_with('\\') => *command += &format!("\n{line}"),
                (None, Some((_, output))) => output.push(line),
                (None, None) => {}
            }
        }
    }
    found
}

#[test]
fn the_manual_s_commands_succeed() {
    let mut failures = Vec::new();
    let mut count = 0;
    for page in pages() {
        let (sandbox, text) = (Sandbox::new(), std::fs::read_to_string(&page).unwrap());
        let runs_premas = |command: &str| {
            command
                .split(['|', '&'])
                .any(|part| matches!(part.split_whitespace().next(), Some("premas" | "mpirun" | "cat")))
        };
        for (command, shown) in sessions(&text).into_iter().filter(|(command, _)| runs_premas(command)) {
            count += 1;
            let run = sandbox.run(&command);
            let is_right = match shown.first().filter(|line| line.starts_with("error:")) {
                Some(message) => run.status > 0 && run.stderr.contains(message),
                None => run.status == 0,
            };
            if !is_right {
                failures.push(format!("{}: {command}\n{}", page.display(), run.stderr));
            }
        }
    }
    assert!(count > 0 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_manual_s_links_lead_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(page.parent().unwrap().join(target).exists(), "{}: {target}", page.display());
        }
    }
}

#[test]
fn every_command_s_help_has_an_example_that_succeeds() {
    let help = premas(&["--help"]).text();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"solve") && commands.contains(&"batch"));
    let sandbox = Sandbox::new();
    sandbox.run("premas solve examples/reach.poly --trace trace.json").text();
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = premas(&[command, "--help"]).text();
        let example = help.split_once("Example").and_then(|(_, rest)| rest.lines().nth(1)).expect(command);
        let run = sandbox.run(example);
        assert!(example.contains(command) && run.status == 0, "{example}: {}", run.stderr);
    }
}
