use super::support::*;
use casteljau::bernstein::{Basis, Method, Polynomial};
use casteljau::glam::DVec3;
use fastrand::Rng;

fn polynomial(rng: &mut Rng) -> Polynomial {
    Polynomial::new((0..rng.usize(1..10)).map(|_| signed(rng)))
}

fn with_roots(roots: &[f64]) -> Polynomial {
    let factor = |root: &f64| Polynomial::from_power([-root, 1.0]);
    roots.iter().map(factor).fold(Polynomial::new([1.0]), |product, factor| &product * &factor)
}

#[test]
fn the_basis_obeys_its_laws_at_degrees_where_binomials_overflow() {
    for n in [1, 2, 5, 27, 31, 35, 1100] {
        let basis = Basis::new(n).unwrap();
        for t in [0.0, 0.125, 0.5, 0.8125, 1.0] {
            let (values, mirrored) = (basis.values(t), basis.values(1.0 - t));
            near(values.iter().sum(), 1.0, 1e-13);
            near(values.iter().zip(0..).map(|(b, i)| b * f64::from(i) / n as f64).sum(), t, 1e-13);
            for (i, &value) in values.iter().enumerate() {
                assert!(value >= 0.0);
                near(basis.value(i, t), value, 1e-12 * value + 1e-300);
                near(mirrored[n - i], value, 1e-12 * value + 1e-300);
                if n < 100 {
                    near(value, bernstein(i, n, t), 1e-14);
                }
            }
        }
        for i in 1..n {
            let at = |offset: f64| basis.value(i, (i as f64 + offset) / n as f64);
            assert!(at(0.0) > at(0.01) && at(0.0) > at(-0.01));
        }
    }
    // C(1100, 550) / 2^1100, from exact integers.
    near(Basis::new(1100).unwrap().value(550, 0.5), 0.024051657768231812, 1e-15);
}

#[test]
fn the_basis_moves_to_any_interval() {
    let basis = Basis::new(4).unwrap().on([-3.0, 5.0]).unwrap();
    near(basis.value(1, -1.0), bernstein(1, 4, 0.25), 1e-15);
    assert_eq!(basis.value(5, 0.0), 0.0);
    for i in 0..=4 {
        let function = Polynomial::new((0..=4).map(|k| f64::from(k == i))).on([-3.0, 5.0]).unwrap();
        near(function.integral([-3.0, 5.0]), 8.0 / 5.0, 1e-15);
    }
    for bad in [[1.0, 1.0], [2.0, 1.0], [0.0, f64::NAN], [0.0, f64::INFINITY]] {
        assert!(basis.on(bad).is_err());
    }
    assert!(Basis::new(usize::MAX).is_err());
}

#[test]
fn the_triangle_has_every_interpolation_and_stays_between_the_coefficients() {
    seeded(|rng| {
        let (p, t) = (polynomial(rng), rng.f64());
        let (n, levels, value) = (p.degree(), p.levels(t), p.value(t));
        assert_eq!(levels[1..].concat().len(), n * (n + 1) / 2);
        assert_eq!(levels[n], [value]);
        assert!(p.coefficients().iter().any(|&c| c <= value));
        assert!(p.coefficients().iter().any(|&c| c >= value));
        near(value, (0..=n).map(|i| p.coefficients()[i] * bernstein(i, n, t)).sum(), 1e-14);
        near(p.value_by(Method::Basis, t), value, 1e-14);
        near(p.value_by(Method::Matrix, t), value, 1e-11);
    });
    assert_eq!(Polynomial::<DVec3>::new([]).value(0.3), DVec3::ZERO);
}

#[test]
fn converts_to_and_from_the_power_basis() {
    let p = Polynomial::from_power([2.0, 3.0, -1.0, 4.0]);
    all_near(p.coefficients(), &[2.0, 3.0, 11.0 / 3.0, 8.0], 1e-15);
    all_near(&p.to_power(), &[2.0, 3.0, -1.0, 4.0], 1e-14);
    all_near(&p.restricted([-1.0, 2.0]).unwrap().to_power(), &[2.0, 3.0, -1.0, 4.0], 1e-13);
    let rows = [[1, 0, 0, 0], [-3, 3, 0, 0], [3, -6, 3, 0], [-1, 3, -3, 1]];
    assert_eq!(Basis::new(3).unwrap().to_power_matrix(), rows.map(|row| row.map(f64::from)));
    let basis = Basis::new(7).unwrap();
    let (forward, back) = (basis.to_power_matrix(), basis.to_bernstein_matrix());
    for (i, j) in (0..64).map(|k| (k / 8, k % 8)) {
        near((0..8).map(|k| back[i][k] * forward[k][j]).sum(), f64::from(i == j), 1e-13);
    }
}

#[test]
fn arithmetic_and_calculus_agree_with_values() {
    all_near(Polynomial::new([3.0, 0.0, 6.0]).elevated().coefficients(), &[3., 1., 2., 6.], 1e-15);
    seeded(|rng| {
        let (p, q, x) = (polynomial(rng).on([0.25, 0.75]).unwrap(), polynomial(rng), 0.3);
        near(p.elevated().value(x), p.value(x), 1e-14);
        near((&p + &q).value(x), p.value(x) + q.value(x), 1e-14);
        near((&p - &q).value(x), p.value(x) - q.value(x), 1e-14);
        near((&p * &q).value(x), p.value(x) * q.value(x), 1e-14);
        near(p.derivative().value(x), slope(|x| DVec3::X * p.value(x), x).x, 1e-8);
        near(p.antiderivative().derivative().value(x), p.value(x), 1e-14);
        near(p.derivative().integral([x, 0.6]), p.value(0.6) - p.value(x), 1e-13);
    });
    let high = Basis::new(1100).unwrap().approximate(f64::cos);
    near((&high * &high).value(0.3), high.value(0.3).powi(2), 1e-13);
}

#[test]
fn finds_no_more_roots_than_sign_variations() {
    assert_eq!(Polynomial::new([-1.0, 3.2, 1.5, -3.7, 4.0]).sign_variations(), 3);
    assert_eq!(Polynomial::new([1.0, 0.0, 2.0, 0.0, -1.0]).sign_variations(), 1);
    seeded(|rng| {
        let p = polynomial(rng);
        let (roots, values): (_, Vec<_>) = (p.roots(), steps(500).map(|t| p.value(t)).collect());
        assert!(roots.len() <= p.sign_variations());
        assert_eq!(roots.len(), Polynomial::new(values).sign_variations());
        roots.iter().for_each(|&root| near(p.value(root), 0.0, 1e-14));
    });
}

#[test]
fn finds_multiple_close_and_end_roots_once_each() {
    let third = 1.0 / 3.0;
    all_near(&with_roots(&[0.0, 0.25, 0.5, 1.0]).roots(), &[0.0, 0.25, 0.5, 1.0], 1e-14);
    all_near(&with_roots(&[third, third, 0.9]).roots(), &[third, 0.9], 1e-7);
    all_near(&with_roots(&[0.7; 5]).roots(), &[0.7], 1e-3);
    all_near(&with_roots(&[0.3, 0.300_001]).roots(), &[0.3, 0.300_001], 1e-9);
    assert_eq!(Polynomial::<f64>::new([0.0; 4]).roots(), [0.0; 0]);
    assert_eq!(Polynomial::new([f64::NAN, 1.0, -1.0]).roots(), [0.0; 0]);
    all_near(&Polynomial::new([-1.0, 3.0]).on([2.0, 6.0]).unwrap().roots(), &[3.0], 1e-15);
    all_near(&Basis::new(1100).unwrap().approximate(|t| t - third).roots(), &[third], 1e-13);
}

#[test]
fn approximation_keeps_lines_and_adds_no_sign_change() {
    for n in 1..12 {
        let basis = Basis::new(n).unwrap().on([1.0, 3.0]).unwrap();
        near(basis.approximate(|x| 2.0 * x - 7.0).value(1.7), -3.6, 1e-14);
        // sin 4x changes sign at π/2 and 3π/4.
        assert!(basis.approximate(|x| (4.0 * x).sin()).roots().len() <= 2);
    }
}

#[test]
fn the_triangle_basis_is_the_trinomial_expansion() {
    let (u, v, w) = (0.2, 0.3, 0.5);
    near(Basis::new(2).unwrap().triangle_values(u, v)[1][1], 2.0 * u * v, 1e-15);
    near(Basis::new(3).unwrap().triangle_values(u, v)[1][1], 6.0 * u * v * w, 1e-15);
    for (n, (u, v)) in [0, 1, 4, 35].into_iter().zip([(u, v), (0.0, 1.0), (1.0, 0.0), (u, v)]) {
        let values = Basis::new(n).unwrap().triangle_values(u, v).concat();
        assert_eq!(values.len(), (n + 1) * (n + 2) / 2);
        near(values.iter().sum(), 1.0, 1e-14);
    }
}
