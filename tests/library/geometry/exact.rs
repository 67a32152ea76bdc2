//! Polynomials over the rationals, to judge the library by arithmetic that never rounds.

use casteljau::Curve;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::ops::{Add, Mul, Sub};

pub fn rational(number: f64) -> BigRational {
    BigRational::from_float(number).unwrap()
}

/// The coefficients of 1, t, t², ..., of which the last is not zero.
#[derive(Clone, Debug)]
pub struct Exact(Vec<BigRational>);

impl Exact {
    fn trimmed(mut terms: Vec<BigRational>) -> Self {
        while terms.pop_if(|last| last.is_zero()).is_some() {}
        Self(terms)
    }

    pub fn power(terms: &[f64]) -> Self {
        Self::trimmed(terms.iter().copied().map(rational).collect())
    }

    pub fn bernstein(coefficients: impl IntoIterator<Item = BigRational>) -> Self {
        let mut row = Vec::from_iter(coefficients.into_iter().map(|c| Self::trimmed(vec![c])));
        let t = Self::power(&[0.0, 1.0]);
        while row.len() > 1 {
            row = row.windows(2).map(|pair| &pair[0] + &(&t * &(&pair[1] - &pair[0]))).collect();
        }
        row.remove(0)
    }

    /// w x, w y, w z and w.
    pub fn homogeneous(curve: &Curve) -> [Self; 4] {
        [0, 1, 2, 3].map(|axis| {
            Self::bernstein(curve.points().iter().enumerate().map(|(index, point)| {
                match curve.weights().map_or(1.0, |weights| weights[index]) {
                    0.0 => rational(point.extend(0.0)[axis]),
                    weight => rational(point.extend(1.0)[axis]) * rational(weight),
                }
            }))
        })
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn terms(&self) -> Vec<f64> {
        self.0.iter().map(|term| term.to_f64().unwrap()).collect()
    }

    pub fn at(&self, t: &BigRational) -> BigRational {
        self.0.iter().rev().fold(BigRational::zero(), |sum, term| sum * t + term)
    }

    pub fn derivative(&self) -> Self {
        Self(self.0.iter().zip(0..).skip(1).map(|(term, k)| term * rational(k.into())).collect())
    }

    /// The quotient and the remainder.
    fn divided(&self, divisor: &Self) -> (Self, Self) {
        let (mut quotient, mut rest) = (Self(Vec::new()), self.clone());
        while let Some(shift) = rest.0.len().checked_sub(divisor.0.len()) {
            let mut term = Self(vec![BigRational::zero(); shift]);
            term.0.push(rest.0.last().unwrap() / divisor.0.last().unwrap());
            (quotient, rest) = (&quotient + &term, &rest - &(&term * divisor));
        }
        (quotient, rest)
    }

    /// The distinct roots in [0, 1] to within 1e-13, by Sturm's theorem.
    pub fn roots(&self) -> Vec<f64> {
        let mut chain = vec![self.clone(), self.derivative()];
        while let [.., before, last] = &chain[..]
            && !last.is_zero()
        {
            chain.push(&Self(Vec::new()) - &before.divided(last).1);
        }
        chain.pop();
        // Without their common factor, the chain counts rightly even at a multiple root.
        let chain = Vec::from_iter(chain.iter().map(|one| one.divided(&chain[chain.len() - 1]).0));
        let changes = |t: f64| {
            let values = chain.iter().map(|one| one.at(&rational(t))).filter(|v| !v.is_zero());
            Vec::from_iter(values).windows(2).filter(|v| v[0].signum() != v[1].signum()).count()
        };
        let mut roots = Vec::from_iter(self.at(&BigRational::zero()).is_zero().then_some(0.0));
        let at_start = changes(0.0);
        for count in 1..=at_start - changes(1.0) {
            let mut bracket = [0.0_f64, 1.0];
            while bracket[1] - bracket[0] > 1e-13 {
                let middle = bracket[0].midpoint(bracket[1]);
                bracket[usize::from(at_start - changes(middle) >= count)] = middle;
            }
            roots.push(bracket[1]);
        }
        roots
    }
}

/// |C' × C''| / |C'|³, by the quotient rule, with one rounding before the square root.
pub fn curvature(curve: &Curve, t: f64) -> Option<f64> {
    let [x, y, z, w] = Exact::homogeneous(curve).map(|one| {
        [one.derivative().derivative(), one.derivative(), one].map(|each| each.at(&rational(t)))
    });
    let [a, b, c] = [x, y, z].map(|[second, first, value]| {
        let point = value / &w[2];
        let velocity = (first - &point * &w[1]) / &w[2];
        let acceleration = (second - &velocity * &w[1] * rational(2.0) - point * &w[0]) / &w[2];
        (velocity, acceleration)
    });
    let pairs = [(&a, &b), (&b, &c), (&c, &a)];
    let cross: BigRational = pairs.iter().map(|(p, q)| (&p.0 * &q.1 - &q.0 * &p.1).pow(2)).sum();
    let speed: BigRational = [&a, &b, &c].iter().map(|p| p.0.pow(2)).sum();
    (!speed.is_zero()).then(|| (cross / speed.pow(3)).to_f64().unwrap().sqrt())
}

impl Add for &Exact {
    type Output = Exact;

    fn add(self, other: Self) -> Exact {
        let term = |k| [self, other].iter().filter_map(|one| one.0.get(k)).sum::<BigRational>();
        Exact::trimmed((0..self.0.len().max(other.0.len())).map(term).collect())
    }
}

impl Sub for &Exact {
    type Output = Exact;

    fn sub(self, other: Self) -> Exact {
        self.add(&other.mul(&Exact(vec![-BigRational::one()])))
    }
}

impl Mul for &Exact {
    type Output = Exact;

    #[expect(clippy::suspicious_arithmetic_impl, reason = "a product of polynomials has sums")]
    fn mul(self, other: Self) -> Exact {
        let mut terms = vec![BigRational::zero(); self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate() {
            other.0.iter().enumerate().for_each(|(j, b)| terms[i + j] += a * b);
        }
        Exact::trimmed(terms)
    }
}
