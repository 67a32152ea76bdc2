//! Round numbers along an axis or a legend.

/// The spacing of ticks: 1, 2 or 5 times a power of ten.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    digit: u8,
    exponent: i32,
}

impl Step {
    pub fn at_least(least: f64) -> Self {
        let exponent = least.clamp(1e-300, 1e300).log10().floor() as i32;
        let mut steps = [1, 2, 5].map(|digit| Self { digit, exponent }).into_iter();
        // The slack keeps rounding from turning a wish for 0.1 into 0.2.
        let found = steps.find(|step| step.length() >= least * (1.0 - 1e-9));
        found.unwrap_or(Self { digit: 1, exponent: exponent + 1 })
    }

    pub fn length(self) -> f64 {
        f64::from(self.digit) * 10f64.powi(self.exponent)
    }

    /// The multiple of the step at or below `value`, forgiving rounding.
    pub fn floor(self, value: f64) -> f64 {
        (value / self.length() + 1e-6).floor() * self.length()
    }

    pub fn ceil(self, value: f64) -> f64 {
        -self.floor(-value)
    }

    /// The multiples of the step from `low` to `high`.
    pub fn ticks(self, low: f64, high: f64) -> impl Iterator<Item = f64> + Clone {
        const MOST: f64 = 1000.0;
        let first = (self.ceil(low) / self.length()).round();
        let count = (self.floor(high) / self.length()).round() - first + 1.0;
        (0..count.min(MOST) as u32).map(move |index| (first + f64::from(index)) * self.length())
    }

    /// A multiple of the step, with as many digits as tell it from its neighbours.
    pub fn label(self, value: f64) -> String {
        let text = if value.abs() < self.length() / 2.0 {
            "0".to_owned()
        } else if (-4..5).contains(&self.exponent) {
            format!("{value:.*}", (-self.exponent).max(0) as usize)
        } else {
            let digits = (value.abs().log10() + 1e-12).floor() as i32 - self.exponent;
            format!("{value:.*e}", digits.clamp(0, 16) as usize)
        };
        text.replace('-', "−")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(least: f64, low: f64, high: f64) -> String {
        let step = Step::at_least(least);
        step.ticks(low, high).map(|tick| step.label(tick)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_distinct_at_any_scale() {
        assert_eq!(labels(0.1, -0.1, 0.3), "−0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(6.0, 5.0, 31.0), "10 20 30");
        assert_eq!(labels(4e-7, -5e-7, 1e-6), "−5e−7 0 5e−7 1.0e−6");
        assert_eq!(labels(0.3, 5e6, 5e6 + 1.0), "5000000.0 5000000.5 5000001.0");
        assert_eq!(labels(1.0, 0.2, 0.8), "");
    }
}
