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

/// The `$ ` lines of a page's `console` blocks, each with its `> ` lines, and the output shown under it.
fn sessions(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut found: Vec<(String, Vec<&str>)> = Vec::new();
    let mut in_console = false;
    for line in page.lines().map(str::trim_end) {
        if let Some(language) = line.trim_start().strip_prefix("```") {
            in_console = language == "console";
        } else if in_console {
            match (line.trim_start().strip_prefix("$ "), found.last_mut()) {
                (Some(command), _) => found.push((command.into(), Vec::new())),
                (None, Some((command, _))) if line.starts_with("> ") => *command += &format!("\n{}", &line[2..]),
                (None, Some((_, output))) => output.push(line),
                (None, None) => {}
            }
        }
    }
    found
}

/// Whether the lines are those shown. A shown `...` stands for any lines, and at a line's end for its rest.
fn matches(shown: &[&str], lines: &[&str]) -> bool {
    match (shown.split_first(), lines.split_first()) {
        (None, rest) => rest.is_none(),
        (Some((&"...", later)), _) => (0..=lines.len()).any(|skipped| matches(later, &lines[skipped..])),
        (Some((own, later)), Some((line, rest))) => {
            (own == line || own.strip_suffix("...").is_some_and(|start| line.starts_with(start.trim_end())))
                && matches(later, rest)
        }
        (Some(_), None) => false,
    }
}

#[test]
fn the_manual_s_commands_print_what_it_shows() {
    let mut failures = Vec::new();
    let mut count = 0;
    for page in pages() {
        let (sandbox, text) = (Sandbox::new(), std::fs::read_to_string(&page).unwrap());
        for (command, shown) in sessions(&text) {
            count += 1;
            let run = sandbox.run(&command);
            let is_error = shown.first().is_some_and(|line| line.starts_with("error:"));
            let printed = if is_error { &run.stderr } else { &run.stdout };
            let lines: Vec<&str> = printed.lines().map(str::trim_end).collect();
            if is_error != (run.status > 0) || !matches(&shown, &lines) {
                failures.push(format!("{}: {command}\n{}{}", page.display(), run.stdout, run.stderr));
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
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let path = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            let anchor = |line: &str| {
                line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-").replace(['`', ',', '\''], "")
            };
            let has_heading = || {
                std::fs::read_to_string(&path)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(path.exists() && (heading.is_empty() || has_heading()), "{}: {target}", page.display());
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
