//! Control laws: their regions, their plots, and their exports as programs.

use std::process::Command;

use premas::{Formula, Rational};
use premas_algebra::Rng;

use crate::support::{Folder, mpirun, premas, premas_on, run};

const INTEGRATOR: &str = "examples/double-integrator.poly";

/// A function of doubles is near the exact one if the exact formula holds for some value near its own.
#[test]
fn an_exported_law_agrees_with_the_exact_one() {
    let (folder, rng) = (Folder::new(), &mut Rng::new(26));
    let cases = [
        (format!("dp {INTEGRATOR}"), "/stages/0/optimum/text", "value_1", "/stages/0/policy/text", "policy_1"),
        ("optimize examples/two-parameters.poly".into(), "/optimum/text", "value", "", ""),
    ];
    for (command, optimum, value, policy, decide) in cases {
        let with = |flag: &'static str| premas(&[Vec::from_iter(command.split(' ')), vec![flag]].concat());
        let whole = with("--json").json();
        let names = [0, 1].map(|index| whole["variables"][index].as_str().unwrap().to_owned());
        let points = [(); 40].map(|()| [(); 2].map(|()| rng.between(-128, 128) as f64 / 64.0));
        let calls = |line: &dyn Fn(f64, f64) -> String| String::from_iter(points.iter().map(|&[a, b]| line(a, b)));
        let [python, c] = match decide {
            "" => ["[0]".to_owned(), "0".to_owned()],
            name => [format!("{name}(a, b)"), format!("({name}(a, b, &u), u)")],
        };
        let script = calls(&|a, b| format!("a, b = {a:?}, {b:?}\nprint({value}(a, b), {python}[0])\n"));
        let main =
            calls(&|a, b| format!("a = {a:?}, b = {b:?}; printf(\"%.17g %.17g\\n\", {value}(a, b), (double){c});\n"));
        folder.write("law.py", with("--format=python").text() + &script);
        folder.write(
            "law.c",
            format!("{}#include <stdio.h>\nint main(void) {{ double a, b, u;\n{main}}}", with("--format=c").text()),
        );
        for line in ["python3 law.py", "cc -std=c99 law.c -lm -o law && ./law"] {
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("cd {} && {line}", folder.path(""))]);
            let printed = run(shell, b"").text();
            assert_eq!(printed.lines().count(), points.len());
            for (row, point) in printed.lines().zip(points) {
                let found = Vec::from_iter(row.split(' ').map(|word| word.parse::<f64>().unwrap()));
                for (field, name, found) in [(optimum, "value", found[0]), (policy, "u", found[1])] {
                    let Some(exact) = whole["result"].pointer(field).and_then(|text| text.as_str()) else { continue };
                    let near =
                        if found.is_nan() { "true".into() } else { format!("-1e-7 < {name} - ({found:e}) < 1e-7") };
                    let fixed = format!("let {} = {}\nlet {} = {}", names[0], point[0], names[1], point[1]);
                    let question: Formula = format!("{fixed}\nexists {name}: ({exact}) and {near}").parse().unwrap();
                    let answer = premas::qe(&question, &Default::default(), &premas::Runtime::threads(1)).unwrap();
                    let no_values: [(&str, Rational); 0] = [];
                    assert_eq!(
                        answer.formula.holds_at(&no_values),
                        Some(!found.is_nan()),
                        "{line}: {point:?} gives {row}"
                    );
                }
            }
        }
    }
}

#[test]
fn each_law_has_one_region_on_any_workers() {
    let result = premas(&["dp", INTEGRATOR, "--json", "--workers", "1"]).result();
    let laws = |stage: usize, kind: &str| result["stages"][stage][kind].as_array().unwrap().len();
    assert_eq!([laws(1, "value_laws"), laws(2, "value_laws"), laws(2, "policy_laws")], [9, 3, 3]);
    assert_eq!(mpirun(3, &["dp", INTEGRATOR, "--json"]).result()["stages"], result["stages"]);
}

#[test]
fn two_parameters_have_a_plot() {
    let folder = Folder::new();
    premas(&["dp", INTEGRATOR, "--plot", &folder.path("law.svg")]).text();
    assert!(folder.read("law.svg").contains("<svg"));
    premas_on("params a, b, c\nminimize x^2 + a*b*c", &["optimize", "--plot", &folder.path("no.svg")]).fails(2, "two");
}
