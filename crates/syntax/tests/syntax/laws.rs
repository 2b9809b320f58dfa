//! Laws, on seeded random input.

use premas_algebra::{Ball, Formula, Integer, Poly, Rational, Relation, Rng, trials};
use premas_syntax::{Item, Source, read_formula, read_number, read_system, text};

use crate::system;

fn names() -> Vec<String> {
    ["x", "y'", "θ"].map(String::from).into()
}

fn fraction(rng: &mut Rng) -> Rational {
    Rational::new(rng.between(-20, 20).into(), rng.between(1, 9).into())
}

/// An expression and its value at `point`.
fn expression(rng: &mut Rng, depth: u32, point: &[Rational]) -> (String, Rational) {
    if depth == 0 {
        let (i, value) = (rng.below(5) as usize, fraction(rng));
        return if i < 3 { (names()[i].clone(), point[i].clone()) } else { (format!("({value})"), value) };
    }
    let ((a, p), (b, q)) = (expression(rng, depth - 1, point), expression(rng, depth - 1, point));
    match rng.below(6) {
        0 => (format!("({a} + {b})"), p + q),
        1 => (format!("({a} - {b})"), p - q),
        2 => (format!("{a}*{b}"), p * q),
        3 => (format!("(-{a} + {b}/0.25)"), q * Rational::from(4) - p),
        4 => (format!("({a})^2"), p.pow(2)),
        _ => (format!("({a} - {a} + {b})"), q),
    }
}

#[test]
fn expanding_keeps_the_value_and_printing_reads_back() {
    let mut rng = Rng::new(1);
    for _ in 0..trials(300) {
        let point: Vec<Rational> = (0..3).map(|_| fraction(&mut rng)).collect();
        let (written, value) = expression(&mut rng, 4, &point);
        let read = |text: &str| system(&format!("vars x, y', θ\n{text}")).equations.remove(0);
        let poly = read(&written);
        assert_eq!(poly.evaluate(&point), value, "{written}");
        assert_eq!(read(&text::rational_poly(&poly, &names())), poly);
    }
}

#[test]
fn a_long_product_has_every_factor() {
    let mut rng = Rng::new(5);
    let roots: Vec<Rational> = (0..45).map(|_| fraction(&mut rng)).collect();
    let written: String = roots.iter().map(|root| format!("*(x - {root})/2")).collect();
    let point = Rational::from(100);
    let value = roots.iter().fold(Rational::one(), |value, root| value * (&point - root).mul_2exp(-1));
    assert_eq!(system(&format!("1{written}")).equations[0].evaluate(&[point]), value);
}

fn formula(rng: &mut Rng, depth: u32) -> Formula {
    use Relation::*;
    let parts = |rng: &mut Rng| (0..rng.below(4)).map(|_| formula(rng, depth - 1)).collect();
    match if depth == 0 { 0 } else { rng.below(5) } {
        0 => {
            let term = |rng: &mut Rng| ([0; 3].map(|_| rng.below(2) as u32), Integer::from(rng.between(-3, 3)));
            let poly = Poly::from_terms(3, (0..rng.below(4)).map(|_| term(rng)));
            Formula::Atom(poly, [Less, LessEqual, Equal, NotEqual, GreaterEqual, Greater][rng.below(6) as usize])
        }
        1 => Formula::Not(Box::new(formula(rng, depth - 1))),
        2 => Formula::And(parts(rng)),
        3 => Formula::Or(parts(rng)),
        _ => Formula::Iff(Box::new(formula(rng, depth - 1)), Box::new(formula(rng, depth - 1))),
    }
}

#[test]
fn a_printed_formula_holds_at_the_same_points() {
    let mut rng = Rng::new(2);
    for _ in 0..trials(200) {
        let formula = formula(&mut rng, 3);
        let declared = "(declare-const x Real)(declare-const |y'| Real)(declare-const |θ| Real)";
        let infix = format!("vars x, y', θ\n{}", text::formula(&formula, &names()));
        for text in [infix, format!("{declared}(assert {})", text::smtlib(&formula, &names()))] {
            let read = read_formula(&Source::new("t", &text)).unwrap_or_else(|error| panic!("{error}")).formula;
            for _ in 0..10 {
                let point = [0; 3].map(|_| Rational::from(rng.between(-2, 2)));
                assert_eq!(read.holds_at(&point), formula.holds_at(&point), "{text}");
            }
        }
    }
}

#[test]
fn a_printed_ball_contains_the_ball_and_is_hardly_wider() {
    let mut rng = Rng::new(3);
    for _ in 0..trials(2000) {
        let scale = rng.between(-300, 300);
        let center = Ball::from_rational(&fraction(&mut rng).mul_2exp(scale), rng.between(2, 300) as u32);
        let error = Ball::from_f64(rng.unit() * rng.below(2) as f64).mul_2exp(scale + rng.between(-200, 10));
        let (ball, digits) = (center.widened(&error), rng.between(1, 60) as u32);
        let printed = serde_json::json!(Item::ball(&ball, digits).in_variables(&[]));
        let [mid, rad] = ["mid", "rad"].map(|key| read_number(printed[key].as_str().unwrap()).unwrap());
        assert!((&mid - ball.mid()).abs() + ball.rad() <= rad, "{ball:?} {printed}");
        let allowed =
            ball.rad() * read_number("1.05").unwrap() + mid.abs() * Rational::from(10).pow(-1 - i64::from(digits));
        assert!(rad <= allowed, "{ball:?} {printed}");
    }
}

#[test]
fn damaged_files_never_panic() {
    let samples = [
        "params a\nvars x < y\nlet l = 1.2 +/- 1e-9\n[l*x² − [1, 2]*y = sqrt(2)/a, x[1]^2]",
        "forall x: exists y: 0 <= y <= 1 and (a*x != y implies b > 0)",
        "2 2\nx**2 + y;\nx - 1.0E-2;\nTITLE",
        "x,y\n0\nx^2-y,\ny-3",
        "[t]\n(a,x)\n1\n(E x)[x^2 = a /\\ x /= 0].\nassume [a > 0]\nfinish",
        "(declare-const |a| Real)(define-fun f ((x Real)) Bool (> (ite true x a) 0.5))(assert (let ((b a)) (f b)))",
    ];
    // Full-width characters read as ASCII ones, and are three bytes long.
    let (alphabet, mut rng): (Vec<char>, _) = (samples.concat().chars().chain('！'..='～').collect(), Rng::new(4));
    let mut accepted = 0;
    for sample in samples.iter().cycle().take(trials(6000) as usize) {
        let mut text: Vec<char> = sample.chars().collect();
        for _ in 0..=rng.below(3) {
            let at = rng.below(text.len() as u64) as usize;
            let inserted = (rng.below(2) == 0).then(|| alphabet[rng.below(alphabet.len() as u64) as usize]);
            text.splice(at..at + rng.below(2) as usize, inserted);
        }
        let source = Source::new("t", text.into_iter().collect::<String>());
        accepted += usize::from(read_system(&source).is_ok()) + usize::from(read_formula(&source).is_ok());
    }
    assert!((1..trials(6000) as usize).contains(&accepted));
}

#[test]
fn a_full_width_backslash_continues_a_line() {
    assert_eq!(system("x ＼\n + 1"), system("x + 1"));
}
