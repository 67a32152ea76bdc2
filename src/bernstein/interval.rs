use super::{Error, Interpolate};

/// A range [a, b] of x, which stands for t = (x - a) / (b - a) in [0, 1].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval(pub(super) [f64; 2]);

impl Interval {
    pub(super) const UNIT: Self = Self([0.0, 1.0]);

    pub(super) fn new([start, end]: [f64; 2]) -> Result<Self, Error> {
        let is_valid = start < end && (end - start).is_finite();
        if is_valid { Ok(Self([start, end])) } else { Err(Error::Interval { start, end }) }
    }

    pub(super) fn length(self) -> f64 {
        self.0[1] - self.0[0]
    }

    pub(super) fn t_at(self, x: f64) -> f64 {
        (x - self.0[0]) / self.length()
    }

    pub(super) fn x_at(self, t: f64) -> f64 {
        self.0[0].interpolate(self.0[1], t)
    }
}
