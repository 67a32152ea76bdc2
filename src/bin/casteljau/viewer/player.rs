//! Moves the parameter back and forth by itself.

/// Sweeps a second for u and v. Their ratio is irrational, so (u, v) visits the whole domain.
const SPEEDS: [f64; 2] = [0.2, 0.2 / std::f64::consts::E];

/// A phase runs from 0 to 2: there and back.
pub struct Player {
    phases: [f64; 2],
}

impl Player {
    pub fn starting_at(parameter: [f64; 2]) -> Self {
        Self { phases: parameter }
    }

    pub fn advance(&mut self, seconds: f64) -> [f64; 2] {
        self.phases = [0, 1].map(|axis| (self.phases[axis] + SPEEDS[axis] * seconds) % 2.0);
        self.phases.map(|phase| phase.min(2.0 - phase))
    }
}
