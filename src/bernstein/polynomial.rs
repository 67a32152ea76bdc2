use super::interval::Interval;
use super::roots::{self, Rounded};
use super::wide::Wide;
use super::{Coefficient, Error, Method, basis, method, univariate};
use std::ops::{Add, Mul, Sub};

/// p(x) = Σ cᵢ B(i, n)(t) with t = (x - a) / (b - a), on [0, 1] or any other interval [a, b].
///
/// References add, subtract and multiply, whatever their degrees. The result is on the interval
/// of the left one.
///
/// ```
/// use casteljau::bernstein::Polynomial;
///
/// let p = Polynomial::from_power([-1.0, 0.0, 4.0]); // 4x² - 1
/// assert_eq!(p.coefficients(), [-1.0, -1.0, 3.0]);
/// assert_eq!(p.roots(), [0.5]);
/// assert_eq!((&p * &p.derivative()).value(1.0), 24.0);
/// ```
#[derive(Clone, Debug)]
pub struct Polynomial<T = f64> {
    coefficients: Vec<T>,
    interval: Interval,
    /// The coefficients of 1, t, t², ..., if it was given by them. Their rounding blurs the roots.
    power: Vec<T>,
}

impl<T: PartialEq> PartialEq for Polynomial<T> {
    fn eq(&self, other: &Self) -> bool {
        self.coefficients == other.coefficients && self.interval == other.interval
    }
}

impl<T: Coefficient> Polynomial<T> {
    /// The polynomial with these Bernstein coefficients on [0, 1]. With none it is zero.
    pub fn new(coefficients: impl IntoIterator<Item = T>) -> Self {
        let mut coefficients: Vec<T> = coefficients.into_iter().collect();
        coefficients.resize(coefficients.len().max(1), T::default());
        Self::over(Interval::UNIT, coefficients)
    }

    /// The polynomial a₀ + a₁ x + a₂ x² + ... on [0, 1]: cᵢ = Σ C(i, k) / C(n, k) aₖ.
    pub fn from_power(coefficients: impl IntoIterator<Item = T>) -> Self {
        let power = Self::new(coefficients).coefficients;
        Self { coefficients: from_power(&power), interval: Interval::UNIT, power }
    }

    /// The coefficients of 1, x, x², ...
    pub fn to_power(&self) -> Vec<T> {
        method::to_power(&self.coefficients_on(Interval::UNIT)).collect()
    }

    /// The same coefficients on another interval, which stretches the graph.
    pub fn on(self, interval: [f64; 2]) -> Result<Self, Error> {
        Ok(Self { interval: Interval::new(interval)?, ..self })
    }

    /// The same function, with the coefficients that it has on another interval.
    pub fn restricted(&self, interval: [f64; 2]) -> Result<Self, Error> {
        let interval = Interval::new(interval)?;
        Ok(Self::over(interval, self.coefficients_on(interval)))
    }

    /// One less than the number of coefficients.
    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The Bernstein coefficients.
    pub fn coefficients(&self) -> &[T] {
        &self.coefficients
    }

    /// The interval [a, b].
    pub fn interval(&self) -> [f64; 2] {
        self.interval.0
    }

    /// p(x), by the n (n + 1) / 2 interpolations of de Casteljau's algorithm.
    pub fn value(&self, x: f64) -> T {
        self.value_by(Method::DeCasteljau, x)
    }

    /// p(x), by the method of your choice.
    pub fn value_by(&self, method: Method, x: f64) -> T {
        method.evaluate(&self.coefficients, self.interval.t_at(x))
    }

    /// The rows of de Casteljau's triangle, from the coefficients to the one value p(x).
    pub fn levels(&self, x: f64) -> Vec<Vec<T>> {
        univariate::levels(&self.coefficients, self.interval.t_at(x))
    }

    /// The same function, one degree higher: dᵢ = i/(n+1) cᵢ₋₁ + (1 - i/(n+1)) cᵢ.
    #[must_use]
    pub fn elevated(&self) -> Self {
        self.derive(univariate::elevate(&self.coefficients))
    }

    /// p', whose coefficients are n (cᵢ₊₁ - cᵢ) / (b - a).
    pub fn derivative(&self) -> Self {
        self.derive(univariate::differentiate(&self.coefficients, 1.0 / self.interval.length()))
    }

    /// The antiderivative that is zero at a. Each basis function integrates to (b - a) / (n + 1).
    pub fn antiderivative(&self) -> Self {
        let area = self.interval.length() / self.coefficients.len() as f64;
        let mut sums = vec![T::default()];
        for (i, &coefficient) in self.coefficients.iter().enumerate() {
            sums.push(sums[i] + coefficient * area);
        }
        self.derive(sums)
    }

    /// The definite integral from `start` to `end`.
    pub fn integral(&self, [start, end]: [f64; 2]) -> T {
        let antiderivative = self.antiderivative();
        antiderivative.value(end) - antiderivative.value(start)
    }

    fn derive(&self, coefficients: Vec<T>) -> Self {
        Self::over(self.interval, coefficients)
    }

    pub(super) fn over(interval: Interval, coefficients: Vec<T>) -> Self {
        Self { coefficients, interval, power: Vec::new() }
    }

    fn coefficients_on(&self, interval: Interval) -> Vec<T> {
        univariate::restrict(&self.coefficients, interval.0.map(|x| self.interval.t_at(x)))
    }

    fn zip_with(&self, other: &Self, operation: impl Fn(T, T) -> T) -> Self {
        let left = univariate::elevate_to(&self.coefficients, other.degree());
        let right = univariate::elevate_to(&other.coefficients_on(self.interval), self.degree());
        self.derive(left.into_iter().zip(right).map(|(a, b)| operation(a, b)).collect())
    }
}

/// The highest degree whose binomials are all exact in `f64`.
const EXACT_BINOMIALS: usize = 56;

/// The sums cancel, and a multiple root survives only if each coefficient is right to its own last
/// digit. C(n, i) cᵢ is the coefficient of sⁱ in Σ aₖ sᵏ (1 + s)ⁿ⁻ᵏ, which Horner's rule gives by
/// additions alone. Each step is halved, so that nothing overflows.
fn from_power<T: Coefficient>(power: &[T]) -> Vec<T> {
    let n = power.len() - 1;
    if n > EXACT_BINOMIALS {
        return (0..=n)
            .map(|i| univariate::combine(power, &basis::to_bernstein_row(n, i)))
            .collect();
    }
    let (mut sums, mut binomials, mut scale) = (vec![Wide::from(power[0])], vec![1.0], 1.0);
    for &coefficient in &power[1..] {
        sums.push(Wide::from(coefficient * scale));
        binomials.push(0.0);
        for i in (0..sums.len()).rev() {
            let (sum, binomial) =
                i.checked_sub(1).map_or_else(Default::default, |k| (sums[k], binomials[k]));
            sums[i] = sums[i] * 0.5 + sum * 0.5;
            binomials[i] = binomials[i] * 0.5 + binomial * 0.5;
        }
        scale *= 0.5;
    }
    sums.into_iter().zip(binomials).map(|(sum, binomial)| sum.over(binomial)).collect()
}

impl Polynomial<f64> {
    /// How often the coefficients change sign, zeros ignored. There are no more roots than this
    /// strictly inside the interval.
    pub fn sign_variations(&self) -> usize {
        let signs: Vec<_> = self.coefficients.iter().filter(|&&c| c != 0.0).collect();
        signs.windows(2).filter(|pair| (*pair[0] > 0.0) != (*pair[1] > 0.0)).count()
    }

    /// The distinct real roots in the interval, ends included, rising. Roots that rounding cannot
    /// tell apart count once. The zero polynomial is given none.
    pub fn roots(&self) -> Vec<f64> {
        // A number that leaves its last bits unused, as a whole one does, has not been rounded.
        const SPARE_BITS: u32 = 12;
        let doubt = |a: &f64| {
            if a.to_bits().trailing_zeros() < SPARE_BITS { a.abs() * f64::EPSILON } else { 0.0 }
        };
        let doubts = Self::from_power(self.power.iter().map(doubt)).coefficients;
        let rounded = |(i, &value): (usize, &f64)| {
            let own = Rounded::exact(value, self.degree()).noise;
            Rounded { value, noise: own + doubts.get(i).unwrap_or(&0.0) }
        };
        let roots = roots::find(&Vec::from_iter(self.coefficients.iter().enumerate().map(rounded)));
        roots.into_iter().map(|t| self.interval.x_at(t)).collect()
    }
}

impl<T: Coefficient> Add for &Polynomial<T> {
    type Output = Polynomial<T>;

    fn add(self, other: Self) -> Polynomial<T> {
        self.zip_with(other, T::add)
    }
}

impl<T: Coefficient> Sub for &Polynomial<T> {
    type Output = Polynomial<T>;

    fn sub(self, other: Self) -> Polynomial<T> {
        self.zip_with(other, T::sub)
    }
}

impl<T: Coefficient> Mul<&Polynomial> for &Polynomial<T> {
    type Output = Polynomial<T>;

    fn mul(self, other: &Polynomial) -> Polynomial<T> {
        self.derive(univariate::multiply(&self.coefficients, &other.coefficients_on(self.interval)))
    }
}
