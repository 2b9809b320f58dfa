//! SMT-LIB scripts with several questions.

use crate::support::{mpirun_on, premas_on};

fn responses(script: &str) -> String {
    let text = premas_on(script, &["qe", "--format", "smtlib"]).text();
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn each_check_sees_the_assertions_that_stand() {
    let script = "(declare-const x Real) (assert (> x 1)) (push 1) (assert (< (* x x) 1)) (check-sat) (pop 1)
        (check-sat) (assert (= (* 2 x) 3)) (check-sat) (get-value (x (* x x) (> x 2))) (get-model)";
    let expected =
        "unsat sat sat ((x (/ 3.0 2.0)) ((* x x) (/ 9.0 4.0)) ((> x 2) false)) ( (define-fun x () Real (/ 3.0 2.0)) )";
    assert_eq!(responses(script), expected);
    assert_eq!(mpirun_on(3, script, &["qe"]).text(), premas_on(script, &["qe"]).text());
}

#[test]
fn a_root_is_the_one_that_is_not_negative() {
    assert_eq!(
        responses("(declare-const x Real) (assert (= (^ x 0.5) 3)) (check-sat) (get-value (x))"),
        "sat ((x 9.0))"
    );
    assert_eq!(responses("(declare-const x Real) (assert (> x 0)) (assert (< (^ x 0.5) 0)) (check-sat)"), "unsat");
}

#[test]
fn objectives_are_taken_in_order() {
    let script = "(declare-const x Real) (declare-const y Real) (assert (<= 0 x 2)) (assert (<= (* y y) (* 2 x)))
        (maximize x) (minimize y) (check-sat) (get-value (x y))";
    assert_eq!(responses(script), "sat ((x 2.0) (y (- 2.0)))");
    assert!(responses("(declare-const x Real) (maximize x) (check-sat) (get-objectives)").contains("oo"));
}

#[test]
fn there_is_no_model_after_unsat() {
    assert!(responses("(declare-const x Real) (assert (< x x)) (check-sat) (get-model)").starts_with("unsat (error"));
}
