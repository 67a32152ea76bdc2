//! A net cut into equal pieces, whose hulls hug the shape more closely than its own.

use glam::DVec4;

/// Below this, against a greatest weight of 1, a weight says little about the denominator.
const LIGHT_WEIGHT: f64 = 0.05;

#[derive(Default)]
pub(crate) struct Pieces {
    pub(crate) degrees: [usize; 2],
    /// How many pieces lie along u, and along v unless the shape is a curve.
    pub(crate) across: usize,
    points: Vec<DVec4>,
}

impl Pieces {
    /// Halves the domain `levels` times in each direction. Every weight of a half has a share of a
    /// corner's, so one level, which a light weight forces, makes them all positive.
    pub(crate) fn cut(&mut self, degrees: [usize; 2], net: &[DVec4], levels: u32) {
        let levels = levels.max(net.iter().any(|point| point.w < LIGHT_WEIGHT).into());
        self.degrees = degrees;
        self.across = 1 << levels;
        net.clone_into(&mut self.points);
        let [n, m] = self.degrees;
        for _ in 0..levels {
            self.halve(n, m + 1);
            if m > 0 {
                self.halve(m, 1);
            }
        }
    }

    /// De Casteljau's algorithm at 1/2 on every curve of `degree` whose points are `stride` apart.
    /// The upper halves stay in place and the lower halves are appended.
    fn halve(&mut self, degree: usize, stride: usize) {
        let length = self.points.len();
        self.points.extend_from_within(..);
        let (upper, lower) = self.points.split_at_mut(length);
        let span = (degree + 1) * stride;
        for (upper, lower) in upper.chunks_exact_mut(span).zip(lower.chunks_exact_mut(span)) {
            for level in 1..=degree {
                for i in 0..span - level * stride {
                    upper[i] = (upper[i] + upper[i + stride]) * 0.5;
                }
                lower[level * stride..][..stride].copy_from_slice(&upper[..stride]);
            }
        }
    }

    pub(crate) fn nets(&self) -> std::slice::ChunksExact<'_, DVec4> {
        self.points.chunks_exact((self.degrees[0] + 1) * (self.degrees[1] + 1))
    }

    /// Which piece a net is along u and along v. Each halving has added a higher bit to its index,
    /// set for the lower half.
    #[cfg(feature = "gpu")]
    pub(crate) fn place(&self, mut index: usize) -> [usize; 2] {
        let mut place = [0; 2];
        for _ in 0..self.across.ilog2() {
            for along in &mut place[..1 + usize::from(self.degrees[1] > 0)] {
                (*along, index) = (2 * *along + 1 - index % 2, index / 2);
            }
        }
        place
    }

    /// The points of all pieces.
    pub(crate) fn points(&self) -> &[DVec4] {
        &self.points
    }
}
