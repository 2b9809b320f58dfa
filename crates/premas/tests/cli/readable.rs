//! The text of `wu`, for people and in full.

use std::process::Command;

use crate::support::*;

#[test]
fn a_six_joint_arm_fits_a_screen() {
    for mode in ["prec", "prem"] {
        let text = mpirun(3, &["wu", "examples/ur5.poly", "--mode", mode]).text();
        assert!(text.lines().count() <= 30 && text.lines().all(|line| line.len() <= 120), "{text}");
        assert!(text.lines().next().unwrap().ends_with("8 solutions.") && !text.contains("+/-"), "{text}");
    }
}

#[test]
fn the_full_form_has_every_radius() {
    let text = premas_on("3*x = sqrt(2)", &["wu"]).text();
    assert!(text.contains("x - 0.4714045208 = 0") && text.contains("relative error of at most"), "{text}");
    assert!(premas_on("3*x = sqrt(2)", &["wu", "--full"]).text().contains("(0.471404520791031683 +/- "));
}

#[test]
fn only_a_terminal_gets_long_polynomials_shortened() {
    let folder = Folder::new();
    let file = folder.write("long.poly", "vars x < y < z; z - (x + y + 1)^14 - 1");
    let on_terminal = |flags: &str| {
        let mut script = Command::new("script");
        script.args(["-qec", &format!("{PROGRAM} wu {file} {flags}"), "/dev/null"]);
        run(script, b"").stdout
    };
    assert!(on_terminal("").contains("(121 terms in all; --full prints them)"));
    assert!(!on_terminal("--full").contains("terms in all") && !premas(&["wu", &file]).text().contains("terms in all"));
}
