use super::support::*;
use casteljau::geometry::{Error, Knots};
use casteljau::{Curve, Patch};
use fastrand::Rng;

/// The Cox-de Boor recursion, for the polynomial piece that holds `inside`.
fn cox_de_boor(knots: &[f64], degree: usize, inside: f64, x: f64) -> f64 {
    if degree == 0 {
        return f64::from((knots[0]..knots[1]).contains(&inside));
    }
    let ramp = |zero: f64, one: f64| if zero == one { 0.0 } else { (x - zero) / (one - zero) };
    ramp(knots[0], knots[degree]) * cox_de_boor(knots, degree - 1, inside, x)
        + ramp(knots[degree + 1], knots[1]) * cox_de_boor(&knots[1..], degree - 1, inside, x)
}

struct Spline {
    degree: usize,
    values: Vec<f64>,
    knots: Knots,
}

impl Spline {
    /// Clamped or not, with repeated knots, over the whole domain or a part.
    fn new(rng: &mut Rng) -> Self {
        let degree = rng.usize(0..5);
        let mut values = vec![-2.0];
        for k in 1..2 * degree + rng.usize(2..7) {
            let is_repeated = k != degree + 1 && rng.u8(0..3) == 0;
            values.push(values[k - 1] + if is_repeated { 0.0 } else { 0.1 + rng.f64() });
        }
        let (start, end) = (values[degree], values[values.len() - 1 - degree]);
        if rng.bool() {
            values.iter_mut().for_each(|knot| *knot = knot.clamp(start, end));
        }
        let margin = if rng.bool() { 0.0 } else { 0.3 * (end - start) };
        let knots = Knots::new(degree, values.clone()).unwrap();
        assert_eq!(knots.range(), [start, end]);
        Self { degree, values, knots: knots.restricted([start + margin, end - margin]).unwrap() }
    }

    fn point_count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    fn basis(&self, [start, end]: [f64; 2], t: f64) -> impl Iterator<Item = f64> {
        let (inside, x) = (start.midpoint(end), start + t * (end - start));
        (0..self.point_count()).map(move |i| cox_de_boor(&self.values[i..], self.degree, inside, x))
    }
}

fn weights(rng: &mut Rng, count: usize) -> Option<Vec<f64>> {
    rng.bool().then(|| (0..count).map(|_| 0.2 + rng.f64()).collect())
}

#[test]
fn curve_pieces_agree_with_cox_de_boor() {
    seeded(|rng| {
        let spline = Spline::new(rng);
        let (points, weights) =
            (points(rng, spline.point_count()), weights(rng, spline.point_count()));
        let pieces = Curve::from_spline(&spline.knots, points.clone(), weights.as_deref()).unwrap();
        let spans: Vec<_> = spline.knots.spans().collect();
        assert_eq!([spans[0][0], spans[pieces.len() - 1][1]], spline.knots.range());
        for ((piece, span), t) in
            pieces.iter().zip(spans).flat_map(|p| steps(3).map(move |t| (p, t)))
        {
            near(piece.point(t), blend(&points, weights.as_deref(), spline.basis(span, t)), 1e-13);
        }
    });
}

#[test]
fn surface_pieces_agree_with_cox_de_boor() {
    seeded(|rng| {
        let [a, b] = &[Spline::new(rng), Spline::new(rng)];
        let count = a.point_count() * b.point_count();
        let (points, weights) = (points(rng, count), weights(rng, count));
        let pieces = Patch::from_spline([&a.knots, &b.knots], points.clone(), weights.as_deref());
        let mut pieces = pieces.unwrap().into_iter();
        for (along, across) in a.knots.spans().flat_map(|s| b.knots.spans().map(move |t| (s, t))) {
            let piece = pieces.next().unwrap();
            for (u, v) in [(0.3, 0.6), (1.0, 1.0)] {
                let basis = a.basis(along, u).flat_map(|x| b.basis(across, v).map(move |y| x * y));
                near(piece.point(u, v), blend(&points, weights.as_deref(), basis), 1e-13);
            }
        }
        assert_eq!(pieces.next(), None);
    });
}

#[test]
fn bad_splines_are_refused() {
    assert!(matches!(Knots::new(usize::MAX, [0.0, 1.0]), Err(Error::KnotCount { found: 2, .. })));
    assert!(matches!(Knots::new(1, [0.0, 2.0, 1.0, 3.0]), Err(Error::Knot { index: 2, .. })));
    assert!(matches!(Knots::new(1, [0.0, 1.0, 1.0, 3.0]), Err(Error::EmptyRange { .. })));
    let knots = Knots::new(1, [0.0, 0.0, 1.0, 2.0, 2.0]).unwrap();
    assert!(matches!(knots.clone().restricted([0.0, 2.5]), Err(Error::Range { value: 2.5, .. })));
    let result = Curve::from_spline(&knots, [[0.0; 3]; 2], None);
    assert!(matches!(result, Err(Error::PointCount { expected: 3, .. })));
    let result = Curve::from_spline(&knots, [[1.0; 3]; 3], Some(&[1.0, 0.0, 1.0]));
    assert!(matches!(result, Err(Error::VanishingDenominator { .. })));
}
