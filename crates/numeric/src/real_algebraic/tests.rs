use premas_algebra::{Integer, Poly, Rational, Rng, trials};

use super::{Point, Terms};

fn constant(value: i64) -> Poly {
    Poly::constant(3, &value.into())
}

fn variables() -> [Poly; 3] {
    [0, 1, 2].map(|variable| Poly::variable(3, variable))
}

fn push_root(point: &mut Point, poly: &Poly, index: usize) {
    let root = point.fibre(&Terms::new(poly)).roots.swap_remove(index);
    point.push(root);
}

#[test]
fn a_nested_radical_is_told_from_its_neighbours() {
    // √(3 + 2√2) = 1 + √2.
    let [x, y, _] = variables();
    let mut point = Point::default();
    push_root(&mut point, &(x.pow(2) - constant(2)), 1);
    push_root(&mut point, &(y.pow(2) - constant(2) * &x - constant(3)), 1);
    let difference = (&y - &x - constant(1)).scale(&Integer::from(10).pow(300));
    for offset in [-1, 0, 1] {
        assert_eq!(point.sign(&Terms::new(&(&difference + constant(offset)))), offset as i32);
    }
    let number = point.number(1);
    assert_eq!(number.minimal_polynomial().coefficients(), [-1, -2, 1].map(Integer::from));
    assert_eq!(number.index(), 1);
}

#[test]
fn a_vanishing_polynomial_gives_way_to_its_residue() {
    let [x, y, z] = variables();
    let mut point = Point::default();
    push_root(&mut point, &(x.pow(2) - constant(2)), 0);
    point.push(Rational::zero().into());
    let fibre = point.fibre(&Terms::new(&((x.pow(2) - constant(2)) * z.pow(2) + &y * (&z - constant(5)))));
    assert!(fibre.residue.is_some());
    assert_eq!(fibre.roots.iter().map(|root| root.as_rational()).collect::<Vec<_>>(), [Some(&Rational::from(5))]);
}

#[test]
fn the_roots_of_a_product_are_those_of_its_factors() {
    let [x, y, z] = variables();
    for seed in 0..trials(60) {
        let mut rng = Rng::new(seed);
        let mut small = |low, high| constant(rng.between(low, high));
        let mut point = Point::default();
        push_root(&mut point, &(x.pow(3) - small(1, 3) * &x - small(1, 5)), 0);
        push_root(&mut point, &(y.pow(2) - x.pow(2) - small(0, 3)), seed as usize % 2);
        let lines: Vec<Poly> = (0..4).map(|_| &z - small(-1, 1) * &x - small(0, 1) * &y - small(0, 1)).collect();
        let product = lines.iter().fold(z.pow(2) + y.pow(2), |product, line| product * line);
        let mut expected: Vec<_> = lines.iter().flat_map(|line| point.fibre(&Terms::new(line)).roots).collect();
        expected.sort_by(|a, b| point.compare(&mut a.clone(), &mut b.clone()));
        expected.dedup_by(|a, b| point.compare(a, b).is_eq());
        let mut found = point.fibre(&Terms::new(&product)).roots;
        assert_eq!(found.len(), expected.len(), "seed {seed}");
        for (found, expected) in found.iter_mut().zip(&mut expected) {
            assert!(point.compare(found, expected).is_eq(), "seed {seed}");
            let mut above = point.rational_between(Some(found), None).into();
            assert!(point.compare(expected, &mut above).is_lt());
        }
        point.push(found.swap_remove(0));
        let ball = point.number(2).ball(80);
        assert!(ball.overlaps(&point.coordinate_ball(2, 80)), "seed {seed}");
    }
}

#[test]
fn large_heights_are_decided_by_subresultants() {
    let [x, y, _] = variables();
    for seed in 0..trials(10) {
        let mut rng = Rng::new(seed);
        let mut large = || Poly::constant(3, &Integer::from(rng.between(2, 99)).pow(200));
        let minimal = large() * x.pow(7) - large() * x.pow(2) - large();
        let (ours, other) = (y.pow(3) * large() - &x * large(), y.pow(2) * large() + &x * &y * large());
        let mut point = Point::default();
        push_root(&mut point, &minimal, 0);
        // The definition factors only over the point, and the largest root is that of `ours`.
        push_root(&mut point, &(&ours * &other + &minimal * &y), 2);
        let vanishing = &ours * (&y + constant(1)) + &minimal * &x;
        assert_eq!(point.sign(&Terms::new(&vanishing)), 0, "seed {seed}");
        let huge = Integer::from(10).pow(1000);
        assert_eq!(point.sign(&Terms::new(&(vanishing.scale(&huge) - constant(1)))), -1, "seed {seed}");
        assert_eq!(point.sign(&Terms::new(&(minimal.scale(&huge) * y.pow(4) + other))), 1, "seed {seed}");
    }
}
