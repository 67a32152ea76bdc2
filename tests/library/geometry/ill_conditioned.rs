//! Multiple roots, cusps, tangencies and overlaps, against exact arithmetic. Small whole numbers
//! bring about the coincidences that random ones never do.

use super::exact::{self, Exact, rational};
use super::support::*;
use casteljau::Curve;
use casteljau::bernstein::Polynomial;
use casteljau::geometry::Intersection;
use casteljau::glam::{DMat4, DVec2, DVec3, dvec3};
use fastrand::Rng;

fn whole(rng: &mut Rng, most: i32) -> f64 {
    rng.i32(-most..=most).into()
}

fn lattice(rng: &mut Rng, count: usize, most: i32) -> Vec<[f64; 2]> {
    (0..count).map(|_| [whole(rng, most), whole(rng, most)]).collect()
}

/// The start and any end of each meeting, once it is seen that swapping the curves swaps them.
#[track_caller]
fn meetings(a: &Curve, b: &Curve) -> Vec<Vec<f64>> {
    let listed = |found: Vec<Intersection>, order: [usize; 2]| {
        let ends = |one: Intersection| {
            let all = [one.parameters].into_iter().chain(one.overlap_end);
            let mut ends = Vec::from_iter(all.map(|pair| order.map(|k| pair[k])));
            ends.sort_by(|p, q| p.partial_cmp(q).unwrap());
            ends.concat()
        };
        Vec::from_iter(found.into_iter().map(ends))
    };
    let (found, swapped) = (listed(a.intersections(b), [0, 1]), listed(b.intersections(a), [1, 0]));
    assert!(found.is_sorted_by_key(|ends| ends[0]) && found.len() == swapped.len());
    assert!(a == b || found.iter().all(|one| swapped.contains(one)), "{found:?} {swapped:?}");
    found
}

#[test]
fn multiple_roots_of_whole_polynomials_are_found_once_each() {
    let roots = |power: &[f64]| Polynomial::from_power(power.to_vec()).roots();
    all_near(&roots(&[-16.0, 56.0, -65.0, 25.0]), &[0.8, 1.0], 1e-14);
    all_near(&roots(&[0., 108., -504., 879., -679., 196.]), &[0.0, 0.75, 6.0 / 7.0, 1.0], 1e-13);
    seeded(|rng| {
        for _ in 0..5 {
            let mut product = Exact::power(&[whole(rng, 3) + 0.5]);
            for _ in 0..rng.u8(1..4) {
                let below = rng.i32(1..10);
                let factor = Exact::power(&[-f64::from(rng.i32(-1..=below + 1)), below.into()]);
                (0..rng.u8(1..4)).for_each(|_| product = &product * &factor);
            }
            all_near(&roots(&product.terms()), &product.roots(), 1e-7);
        }
    });
}

#[test]
fn decimal_coefficients_keep_their_double_roots_and_those_at_the_end() {
    for (a, b) in (1..=10).flat_map(|a| (1..=10).map(move |b| (f64::from(a), f64::from(b)))) {
        // (x - a/10)² (x - b/10), with each coefficient rounded as it would be if typed.
        let power =
            [-a * a * b / 1000.0, (a * a + 2.0 * a * b) / 100.0, -(2.0 * a + b) / 10.0, 1.0];
        let mut expected = vec![a.min(b) / 10.0, a.max(b) / 10.0];
        expected.dedup();
        all_near(&Polynomial::from_power(power).roots(), &expected, 1e-11);
    }
}

#[test]
fn roots_of_bernstein_coefficients_are_those_of_sturm_at_any_scale() {
    seeded(|rng| {
        let coefficients = Vec::from_iter((0..rng.u8(1..9)).map(|_| whole(rng, 3)).chain([1.0]));
        let expected = Exact::bernstein(coefficients.iter().copied().map(rational)).roots();
        for scale in [1.0, 2_f64.powi(1022), 2_f64.powi(-900)] {
            let found = Polynomial::new(coefficients.iter().map(|c| c * scale)).roots();
            all_near(&found, &expected, 1e-11);
        }
    });
}

#[track_caller]
fn assert_exact_curvature(curve: &Curve, t: f64) {
    let (found, expected) = (curve.curvature(t), exact::curvature(curve, t).unwrap());
    let is_right = found.is_some_and(|found| (found - expected).abs() <= 1e-9 * expected + 1e-9);
    assert!(is_right, "{found:?} for {expected} at {t} of {curve:?}");
    if expected > 1e-6 {
        near(curve.normal(t).unwrap().dot(curve.tangent(t).unwrap()), 0.0, 1e-14);
    }
}

#[test]
fn curvature_is_exact_beside_a_repeated_point() {
    let start = planar(&[[0.0, 0.0], [0.0, 0.0], [1.0, 2.0], [3.0, 0.0]]);
    near(start.curvature(1e-7).unwrap(), 447_213.76, 0.01);
    near(start.normal(1e-7).unwrap(), dvec3(2.0, -1.0, 0.0).normalize(), 1e-6);
    seeded(|rng| {
        let offset = DVec3::splat(*rng.choice(&[0.0, 1e3, 5e6]).unwrap());
        let mut controls = Vec::from_iter(points(rng, 4).iter().map(|point| point + offset));
        (0..rng.u8(1..4)).for_each(|_| controls.insert(0, controls[0]));
        let weights = Vec::from_iter(controls.iter().map(|_| 0.5 + rng.f64()));
        let curve = Curve::new(controls).unwrap();
        let curve = if rng.bool() { curve.with_weights(weights).unwrap() } else { curve };
        let t = 10_f64.powi(-rng.i32(1..15));
        assert_exact_curvature(&curve, t);
        assert_exact_curvature(&curve.reversed(), 1.0 - t);
    });
}

#[test]
fn curvature_is_exact_beside_a_cusp_and_a_crease() {
    let cusp = planar(&[[1.0, -1.0], [-1.0, 2.0], [0.0, -4.0], [4.0, 8.0]]);
    near(cusp.curvature(0.333_333_3).unwrap(), 7.5e6, 0.1e6);
    assert_eq!(cusp.curvature(1.0 / 3.0), None);
    seeded(|rng| {
        let shear = DMat4::from_cols(
            [1.0, whole(rng, 3), 0.0, 0.0].into(),
            [0.0, 2.0, 0.0, 0.0].into(),
            DVec3::Z.extend(0.0),
            [whole(rng, 9), whole(rng, 9), 0.0, 1.0].into(),
        );
        let curve = cusp.transformed(shear).unwrap();
        let step = signed(rng).signum() * 10_f64.powi(-rng.i32(1..10));
        assert_exact_curvature(&curve, 1.0 / 3.0 + step);
        // Doubling each weight in turn moves the cusp to 1/5.
        assert_exact_curvature(&curve.clone().with_weights([1., 2., 4., 8.]).unwrap(), 0.2 + step);
        // A wall over the curve has half its curvature as mean curvature.
        let wall = curve.extruded(DVec3::Z).unwrap();
        let mean = wall.curvature(1.0 / 3.0 + step, 0.4).unwrap().mean.abs();
        near(2.0 * mean / exact::curvature(&curve, 1.0 / 3.0 + step).unwrap(), 1.0, 1e-5);
    });
}

#[test]
fn curvature_is_exact_on_any_curve_and_zero_where_only_rounding_bends() {
    seeded(|rng| assert_exact_curvature(&curve(rng), rng.f64()));
    for (map, _) in placements() {
        let place = |points: &[[f64; 2]]| planar(points).transformed(map).unwrap();
        let inflected = place(&[[0.0, 0.0], [1.0, 1.0], [2.0, -1.0], [3.0, 0.0]]);
        assert_eq!((inflected.curvature(0.5), inflected.normal(0.5)), (Some(0.0), None));
        let straight = place(&[[0.0, 0.0], [0.0, 0.0], [9.0, 3.0], [3.0, 1.0]]);
        assert_eq!(straight.curvature(1e-7), Some(0.0));
    }
}

#[test]
fn a_curve_meets_a_parabola_where_exact_arithmetic_says() {
    seeded(|rng| {
        for _ in 0..8 {
            let count = rng.usize(2..6);
            let mut curve = planar(&lattice(rng, count, 2));
            if rng.bool() {
                curve = curve.with_weights((0..count).map(|_| rng.u8(1..4).into())).unwrap();
            }
            // y = a x² + b x + c from x = -4 to 4, which is past the curve on both sides.
            let [a, b, c] = [1, 1, 2].map(|most| whole(rng, most));
            let parabola = planar(&[
                [-4.0, 16.0 * a - 4.0 * b + c],
                [0.0, c - 16.0 * a],
                [4.0, 16.0 * a + 4.0 * b + c],
            ]);
            let [x, y, _, w] = Exact::homogeneous(&curve);
            let term = |factor: f64, p: &Exact, q: &Exact| &Exact::power(&[factor]) * &(p * q);
            let gap = &(&(&y * &w) - &term(a, &x, &x)) - &(&term(b, &x, &w) + &term(c, &w, &w));
            if gap.is_zero() {
                continue;
            }
            let turn = DMat4::from_rotation_z(if rng.bool() { 0.0 } else { 6.0 * rng.f64() });
            let [one, other] = [&curve, &parabola].map(|each| each.transformed(turn).unwrap());
            let found = meetings(&one, &other);
            assert!(found.iter().all(|ends| ends.len() == 2), "{found:?} {curve:?} {parabola:?}");
            let expected = gap.roots();
            assert_eq!(found.len(), expected.len(), "{found:?} {expected:?} {one:?} {other:?}");
            all_near(&Vec::from_iter(found.iter().map(|ends| ends[0])), &expected, 1e-5);
            found.iter().for_each(|at| near(one.point(at[0]), other.point(at[1]), 1e-10));
            if a == 0.0 {
                let found = curve.line_intersections(DVec2::new(0.0, c), DVec2::new(1.0, b));
                all_near(&Vec::from_iter(found.iter().map(|at| at.parameters[0])), &expected, 1e-9);
            }
        }
    });
}

#[test]
fn a_curve_that_doubles_back_overlaps_once_for_each_pass() {
    let on_axis = |xs: &[f64]| planar(&Vec::from_iter(xs.iter().map(|&x| [x, 0.0])));
    let entry = 0.5 - 0.125_f64.sqrt();
    let found = meetings(&on_axis(&[1.0, 5.0]), &on_axis(&[0.0, 4.0, 0.0])).concat();
    all_near(&found, &[0.0, entry, 0.25, 0.5, 0.0, 1.0 - entry, 0.25, 0.5], 1e-14);
    let (found, turn) =
        (meetings(&on_axis(&[0., 3.]), &on_axis(&[0., 4., 1.])), [16. / 21., 4. / 7.]);
    all_near(&found.concat(), &[[0.0, 0.0], turn, [1.0 / 3.0, 1.0], turn].concat(), 1e-14);
    seeded(|rng| {
        let xs = Vec::from_iter((0..rng.u8(2..7)).map(|_| whole(rng, 9)).chain([10.0]));
        let x = Exact::bernstein(xs.iter().copied().map(rational));
        let inner = x.derivative().roots().into_iter().filter(|t| t.fract() > 0.0);
        let slope = |t: f64| x.derivative().at(&rational(t));
        let turns = inner.filter(|t| slope(t - 1e-6) * slope(t + 1e-6) < rational(0.0));
        let stops = Vec::from_iter([0.0].into_iter().chain(turns).chain([1.0]));
        // Along a line, and along a parabola: (x, x²) has the same turns.
        let along = Polynomial::new(xs.clone());
        let (square, raised) = (&along * &along, &along * &Polynomial::new(vec![1.0; xs.len()]));
        let bent = raised.coefficients().iter().zip(square.coefficients());
        let bent = planar(&Vec::from_iter(bent.map(|(&x, &y)| [x, y / 10.0])));
        let parabola = planar(&[[-10.0, 10.0], [0.0, -10.0], [10.0, 10.0]]);
        let turn = DMat4::from_rotation_z(f64::from(rng.u8(0..24)) * 15_f64.to_radians());
        for pair in [[on_axis(&xs), on_axis(&[-10.0, 10.0])], [bent, parabola]] {
            let [a, b] = pair.map(|curve| curve.transformed(turn).unwrap());
            let ranges = meetings(&a, &b).into_iter().flat_map(|ends| [ends[0], ends[2]]);
            let expected = stops.windows(2).flatten().copied();
            all_near(&Vec::from_iter(ranges), &Vec::from_iter(expected), 1e-9);
        }
    });
}

#[test]
fn parts_of_one_curve_overlap_where_their_ranges_do() {
    seeded(|rng| {
        let (whole, start, end) = (curve(rng), 0.4 * rng.f64(), 0.6 + 0.4 * rng.f64());
        let (map, _) = *rng.choice(&placements()).unwrap();
        let a = whole.restricted([0.0, end]).unwrap().transformed(map).unwrap();
        let b = whole.restricted([1.0, start]).unwrap().elevated().transformed(map).unwrap();
        let overlaps = Vec::from_iter(meetings(&a, &b).into_iter().filter(|ends| ends.len() == 4));
        all_near(&overlaps.concat(), &[start / end, 1.0, 1.0, (1.0 - end) / (1.0 - start)], 1e-6);
    });
}

#[test]
fn curves_that_run_close_meet_only_where_they_do() {
    let arch = planar(&[[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]]);
    let beside =
        planar(&[[0., 1e-6], [0., 1e-6], [1. / 3., 0.666_667], [1., 1.999_999], [2., 1e-6]]);
    all_near(&meetings(&arch, &beside).concat(), &[0.5, 0.5_f64.sqrt()], 1e-7);
    seeded(|rng| {
        // Two graphs a hair apart meet at the roots of their difference.
        let hair = 2_f64.powi(-rng.i32(10..28));
        let heights = [(); 5].map(|()| whole(rng, 4));
        let difference = [whole(rng, 3), whole(rng, 3), whole(rng, 3), whole(rng, 3), 1.0];
        let [a, b] = [0.0, hair].map(|share| {
            planar(&[0, 1, 2, 3, 4].map(|k| [k as f64, heights[k] + share * difference[k]]))
        });
        let expected = Exact::bernstein(difference.map(rational)).roots();
        let expected = Vec::from_iter(expected.into_iter().flat_map(|t| [t, t]));
        all_near(&meetings(&a, &b).concat(), &expected, 1e-5);
    });
}

#[test]
fn swapping_the_curves_swaps_the_answer() {
    seeded(|rng| {
        for _ in 0..30 {
            let counts = [rng.usize(1..6), rng.usize(1..6)];
            let [a, b] = counts.map(|count| planar(&lattice(rng, count, 1)));
            let found = meetings(&a, &b);
            for at in found.iter().flat_map(|ends| ends.chunks(2)) {
                near(a.point(at[0]), b.point(at[1]), 1e-10);
            }
            // Nor may the direction of a curve, or of the axes, change how many there are.
            let turn = DMat4::from_rotation_z(6.0 * rng.f64());
            let [c, d] = [a.reversed(), b.clone()].map(|curve| curve.transformed(turn).unwrap());
            let turned = meetings(&c, &d);
            assert_eq!(
                found.concat().len(),
                turned.concat().len(),
                "{found:?} {turned:?} {a:?} {b:?}"
            );
        }
    });
}

#[test]
fn no_size_or_weight_hides_a_crossing() {
    let cross = |size: f64| [1.0, -1.0].map(|up| planar(&[[-size, -up * size], [size, up * size]]));
    for [a, b] in [1e-300, 1.0, f64::MAX].map(cross) {
        all_near(&meetings(&a, &b).concat(), &[0.5, 0.5], 1e-15);
    }
    let (arch, level) = (planar(&[[0., 0.], [1., 2.], [2., 0.]]), planar(&[[0., 1.], [2., 1.]]));
    for weights in [
        [1.0, 1e9, 1.0],
        [1.0, 1e15, 1.0],
        [1.0, 1e40, 1.0],
        [1.0, 1e300, 1.0],
        [1e-300, 1e9, 1e300],
        [1e60, 1e39, 1.0],
        [1e-200, 1e-191, 1e-200],
        [1e200, 1e209, 1e200],
    ] {
        let found = meetings(&level, &arch.clone().with_weights(weights).unwrap());
        all_near(&Vec::from_iter(found.iter().map(|at| at[0])), &[0.25, 0.75], 1e-6);
    }
}

#[test]
fn the_highest_degree_that_is_read_crosses_overlaps_and_measures_as_a_polyline_does() {
    let rng = &mut Rng::with_seed(7);
    let [a, b] =
        [(); 2].map(|()| Curve::new(points(rng, 257).iter().map(|p| p.with_z(0.0))).unwrap());
    let b = b.with_weights((0..257).map(|_| 0.5 + rng.f64())).unwrap();
    // Closer together near the ends, where such a curve is fastest.
    let polyline = |curve: &Curve| {
        let spaced = steps(2000).map(|t| (t * std::f64::consts::FRAC_PI_2).sin().powi(2));
        Vec::from_iter(spaced.map(|t| curve.point(t).truncate()))
    };
    let (first, second) = (polyline(&a), polyline(&b));
    let parts = |p: &[DVec2], q: &[DVec2]| {
        let side = |point: DVec2| (p[1] - p[0]).perp_dot(point - p[0]);
        side(q[0]) * side(q[1]) < 0.0
    };
    let crossings = |p| second.windows(2).filter(|q| parts(p, q) && parts(q, p)).count();
    assert_eq!(meetings(&a, &b).len(), first.windows(2).map(crossings).sum::<usize>());
    let overlaps = meetings(&a, &a.reversed()).into_iter().filter(|ends| ends.len() == 4);
    assert_eq!(Vec::from_iter(overlaps), [[0.0, 1.0, 1.0, 0.0]]);
    near(b.length() / second.windows(2).map(|p| p[0].distance(p[1])).sum::<f64>(), 1.0, 1e-4);
}

#[test]
fn uneven_weights_leave_crossings_on_both_curves() {
    seeded(|rng| {
        let [a, b] = [(); 2].map(|()| {
            let count = rng.usize(3..6);
            let curve = Curve::new(points(rng, count).iter().map(|p| p.with_z(0.0))).unwrap();
            curve.with_weights((0..count).map(|_| 10_f64.powf(3.0 * signed(rng)))).unwrap()
        });
        let found = meetings(&a, &b);
        found.iter().for_each(|at| near(a.point(at[0]), b.point(at[1]), 1e-9));
        // Those with a level line can be counted exactly.
        let (y, [_, top, _, bottom]) = (b.points()[0].y / 2.0, Exact::homogeneous(&a));
        let expected = (&top - &(&Exact::power(&[y]) * &bottom)).roots();
        let found = meetings(&a, &planar(&[[-1.0, y], [1.0, y]]));
        all_near(&Vec::from_iter(found.iter().map(|at| at[0])), &expected, 1e-9);
    });
}
