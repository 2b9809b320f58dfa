//! Coefficients with `sqrt`, `pi`, `sin` and `cos`.

use premas_algebra::Ball;
use premas_modular::monomials::Order;
use premas_numeric::Status;
use premas_stabilized::{Numbers, Options};

use crate::{basis, counts, options, solutions, system};

#[test]
fn identities_among_constants_are_found_without_a_guess() {
    let cases = [
        ("x^2 - 2; x - sqrt(2)", [1, 1, 1]),
        ("x^2 - 2*sqrt(3)*x + 3; y^2 - pi*x", [2, 2, 4]),
        ("x^2 + y^2 - 1; cos(1)*x + sin(1)*y - 1", [1, 1, 2]),
        ("x - cos(pi/4); y - sqrt(3); 2*x*y - sqrt(6)", [1, 1, 1]),
        ("x^2 + y^2 - 1; x - sin(pi/2)", [1, 1, 2]),
    ];
    for (text, expected) in cases {
        for numbers in [Numbers::Ball, Numbers::Significant] {
            let found = solutions(&system(text), &options(numbers, Order::Grevlex));
            assert_eq!((counts(&found), found.report.zeros.assumed), (expected, 0), "{text}");
            assert_eq!(found.report.status, Status::Agreed);
        }
    }
}

#[test]
fn a_near_miss_is_no_solution() {
    for text in ["x^2 - 2; x - sqrt(2) - 1e-200", "x - pi; x - pi - 1e-90", "x^4 - 2; x - sqrt(sqrt(2)) - 1e-200"] {
        assert_eq!(solutions(&system(text), &Options::default()).solutions.dimension, -1, "{text}");
        assert_eq!(basis(&system(text), &Options::default()).basis.leading_monomials(), [[0]], "{text}");
    }
}

#[test]
fn an_identity_of_nested_roots_is_not_assumed_but_known() {
    let found = solutions(&system("x^2 - 2*sqrt(3 + 2*sqrt(2))*x + (1 + sqrt(2))^2"), &Options::default());
    assert!(counts(&found) == [1, 1, 2] && found.report.zeros.assumed == 0);
    let root = Ball::from_f64(2.0).sqrt(999).add(&Ball::one(), 999);
    assert!(found.solutions.solutions[0].point[0].re.overlaps(&root));
}

#[test]
fn a_basis_encloses_its_closed_form() {
    let found = basis(&system("vars x < y; x^2 + y^2 - pi; y - sqrt(2)*x"), &options(Numbers::Ball, Order::Lex));
    let expected = [Ball::pi(999).div(&Ball::from_f64(-3.0), 999), Ball::from_f64(2.0).sqrt(999).neg()];
    assert_eq!(found.basis.leading_monomials(), [[2, 0], [0, 1]]);
    for (terms, value) in found.basis.polynomials.iter().zip(expected) {
        assert!(terms.len() == 2 && terms[1].1.ball.contains(&value) && terms[1].1.ball.accuracy_bits() > 53);
    }
}
