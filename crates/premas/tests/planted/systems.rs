//! Systems whose solutions are all known: products of linear factors in triangular form, then mixed.

use premas_algebra::Ball;

use crate::numbers::{BITS, Number, Numbers};

/// `x[level] − Σ slope·x[lower] − offset`.
#[derive(Clone)]
struct Factor {
    slope: Option<(usize, Number)>,
    offset: Number,
}

impl Factor {
    fn text(&self, level: usize, numbers: &mut Numbers) -> String {
        let rng = &mut numbers.rng;
        let slope = self.slope.as_ref().map_or(String::new(), |(x, slope)| format!(" - {}*x{x}", slope.spelling(rng)));
        format!("(x{level}{slope} - {})", self.offset.spelling(rng))
    }

    fn root(&self, lower: &[Ball]) -> Ball {
        let slope = self.slope.as_ref().map_or(Ball::zero(), |(x, slope)| slope.value.mul(&lower[*x], BITS));
        slope.add(&self.offset.value, BITS)
    }
}

pub struct Planted {
    pub text: String,
    /// All distinct solutions or, if they are infinitely many, some. Measurements are at their true values.
    pub solutions: Vec<Vec<Ball>>,
    pub is_finite: bool,
    pub is_measured: bool,
    /// Whether the answer is asked for with enough digits to tell the nearest of the solutions apart.
    pub is_sharp: bool,
}

impl Planted {
    pub fn new(seed: u64) -> Self {
        let mut numbers = Numbers::new(seed);
        let nvars = [1, 2, 2, 2, 3][numbers.rng.below(5) as usize];
        let is_finite = nvars == 1 || numbers.rng.below(5) > 0;
        let first = usize::from(!is_finite);
        let mut solutions = vec![if is_finite { Vec::new() } else { vec![crate::numbers::decimal("0.7317")] }];
        let (mut equations, mut levels) = (Vec::<String>::new(), Vec::<Vec<Factor>>::new());
        for level in first..nvars {
            let factors = factors(level, &mut numbers);
            let product: Vec<String> = factors.iter().map(|factor| factor.text(level, &mut numbers)).collect();
            let mut equation = product.join("*");
            if numbers.rng.below(4) == 0 {
                equation = format!("{}*{equation}", numbers.any().spelling(&mut numbers.rng));
            }
            let over =
                |point: &Vec<Ball>| factors.iter().map(|f| [&point[..], &[f.root(point)]].concat()).collect::<Vec<_>>();
            solutions = solutions.iter().flat_map(over).collect();
            equations.push(equation);
            levels.push(factors);
        }
        // Each equation takes a multiple of another, which keeps the ideal.
        for _ in 0..numbers.rng.below(3).min(2 * (equations.len() as u64 - 1)) {
            let source = numbers.rng.below(equations.len() as u64) as usize;
            let target = (source + 1) % equations.len();
            let multiplier = match numbers.rng.below(3) {
                0 => format!("x{}", numbers.rng.below(nvars as u64)),
                1 => "1".into(),
                _ => numbers.any().spelling(&mut numbers.rng).to_owned(),
            };
            equations[target] = format!("{} + {multiplier}*({})", equations[target], equations[source]);
        }

        let (mut lowest, mut names) = (levels[0][0].clone(), (0..nvars).map(|x| format!("x{x}")).collect::<Vec<_>>());
        match numbers.rng.below(8) {
            // One more equation, through some solutions or just past them.
            choice @ 0..=2 => {
                if choice == 0 && is_finite {
                    lowest.offset = lowest.offset.times(&near_one(&mut numbers));
                }
                equations.push(lowest.text(first, &mut numbers));
                solutions.retain(|point| point[first].overlaps(&lowest.root(point)));
            }
            // One more unknown, whose initial vanishes at some solutions.
            3 => {
                equations.push(format!("{}*x{nvars} - 1", lowest.text(first, &mut numbers)));
                names.push(format!("x{nvars}"));
                solutions
                    .iter_mut()
                    .for_each(|point| point.push(point[first].sub(&lowest.root(point), BITS).inverse(BITS)));
                solutions.retain(|point| point[nvars].is_finite());
            }
            _ => {}
        }
        let mut distinct: Vec<Vec<Ball>> = Vec::new();
        for point in solutions {
            if !distinct.iter().any(|other| other.iter().zip(&point).all(|(a, b)| a.overlaps(b))) {
                distinct.push(point);
            }
        }
        let is_measured = !numbers.definitions.is_empty();
        let lines = [vec![format!("vars {}", names.join(" < "))], numbers.definitions, equations].concat();
        Self {
            text: lines.join("\n"),
            solutions: distinct,
            is_finite,
            is_measured,
            is_sharp: !is_measured && seed.is_multiple_of(2),
        }
    }
}

/// A root may be repeated in another spelling, or lie very near another.
fn factors(level: usize, numbers: &mut Numbers) -> Vec<Factor> {
    let fresh = |numbers: &mut Numbers| {
        let lower = numbers.rng.below(2 * level.max(1) as u64) as usize;
        Factor { slope: (lower < level).then(|| (lower, numbers.any())), offset: numbers.any() }
    };
    let first = fresh(numbers);
    match numbers.rng.below(10) {
        0..=3 => vec![first],
        4 if level == 0 => vec![first; 3],
        4 | 5 => vec![first; 2],
        6 => vec![first.clone(), Factor { offset: first.offset.times(&near_one(numbers)), ..first }],
        _ => vec![first, fresh(numbers)],
    }
}

fn near_one(numbers: &mut Numbers) -> Number {
    Number::decimal(&format!("1.{}1", "0".repeat(numbers.rng.below(40) as usize)))
}
