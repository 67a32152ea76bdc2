//! Exact arcs, and the surfaces that a curve sweeps out.

use super::error::within;
use super::{Curve, Error, Patch, Weighted};
use crate::bernstein::tensor::Tensor;
use glam::{DVec2, DVec3, dvec3};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// (cos, sin), exact at whole quarter turns so that circles close and poles collapse bit for bit.
fn on_unit_circle(angle: f64) -> DVec2 {
    let quarters = (angle / FRAC_PI_2).round();
    let rest = DVec2::from_angle(angle - quarters * FRAC_PI_2);
    (0..quarters.rem_euclid(4.0) as u8).fold(rest, |point, _| point.perp()) + DVec2::ZERO
}

/// Equal pieces of the unit circle, a quarter turn at most. The middle point of each is where the
/// end tangents meet, and its weight is the cosine of half the angle.
fn unit_arcs(start: f64, sweep: f64) -> Result<Vec<[(DVec2, f64); 3]>, Error> {
    within("the start angle", start, [-1e6, 1e6])?;
    within("the angle swept", sweep, [-TAU, TAU])?;
    let count = (sweep.abs() / FRAC_PI_2).ceil().max(1.0);
    let end = |k: f64| {
        let is_closed = k == count && sweep.abs() == TAU;
        on_unit_circle(if is_closed { start } else { start + sweep * (k / count) })
    };
    let piece = |k: u8| {
        let (from, to) = (end(k.into()), end(f64::from(k) + 1.0));
        let sum = 1.0 + from.dot(to);
        [(from, 1.0), ((from + to) / sum, (sum / 2.0).sqrt()), (to, 1.0)]
    };
    Ok((0..count as u8).map(piece).collect())
}

fn check_length(name: &'static str, length: f64) -> Result<f64, Error> {
    within(name, length, [0.0, f64::INFINITY])
}

impl Curve {
    /// An exact arc about the origin in the xy plane, as rational quadratics of at most a quarter
    /// turn. Angles are in radians, counter-clockwise from the x axis; `sweep` is at most a turn.
    pub fn arc(radius: f64, start: f64, sweep: f64) -> Result<Vec<Self>, Error> {
        let radius = check_length("the radius", radius)?;
        let curve = |arc: [(DVec2, f64); 3]| {
            Self::new(arc.map(|(point, _)| (point * radius).extend(0.0)))?
                .with_weights(arc.map(|(_, weight)| weight))
        };
        unit_arcs(start, sweep)?.into_iter().map(curve).collect()
    }

    /// An exact circle about the origin in the xy plane, as four arcs.
    pub fn circle(radius: f64) -> Result<Vec<Self>, Error> {
        Self::arc(radius, 0.0, TAU)
    }

    /// The surface of revolution about the z axis, by `sweep` radians (at most a turn), as a patch
    /// for each quarter turn or less. u goes round and v follows the curve, so the normal of a
    /// rising curve points away from the axis.
    pub fn revolved(&self, sweep: f64) -> Result<Vec<Patch>, Error> {
        let turn = |(rotation, factor): (DVec2, f64)| {
            self.net.iter().map(move |Weighted { point, weight }| {
                let turned = rotation.rotate(point.truncate()).extend(point.z) + DVec3::ZERO;
                (if weight == 0.0 { turned * factor } else { turned }, weight * factor)
            })
        };
        let patch = |arc: [(DVec2, f64); 3]| {
            let (points, weights): (Vec<_>, Vec<_>) = arc.into_iter().flat_map(turn).unzip();
            Patch::new([2, self.degree()], points)?.with_weights(weights)
        };
        unit_arcs(0.0, sweep)?.into_iter().map(patch).collect()
    }

    /// The surface S(u, v) = C(u) + v `offset`.
    pub fn extruded(&self, offset: DVec3) -> Result<Patch, Error> {
        let Tensor { values, .. } = self.tensor().map_lines(1, |line| {
            let shift = if line[0].weight == 0.0 { DVec3::ZERO } else { offset };
            vec![line[0], Weighted { point: line[0].point + shift, ..line[0] }]
        });
        Patch { degrees: [self.degree(), 1], net: self.net.derive(&values) }.validated()
    }
}

impl Patch {
    /// An exact sphere about the origin, as eight patches with outward normals.
    pub fn sphere(radius: f64) -> Result<Vec<Self>, Error> {
        revolve_upright(Curve::arc(radius, -FRAC_PI_2, PI)?, 0.0)
    }

    /// An exact torus about the z axis, as sixteen patches with outward normals. The middle of its
    /// tube is `ring_radius` from the axis.
    pub fn torus(ring_radius: f64, tube_radius: f64) -> Result<Vec<Self>, Error> {
        revolve_upright(Curve::circle(tube_radius)?, check_length("the radius", ring_radius)?)
    }

    /// An exact open cylinder about the z axis from z = 0 up, as four patches with outward normals.
    pub fn cylinder(radius: f64, height: f64) -> Result<Vec<Self>, Error> {
        let offset = DVec3::Z * check_length("the height", height)?;
        Curve::circle(radius)?.iter().map(|arc| arc.extruded(offset)).collect()
    }
}

/// Stands curves of the xy plane up in the xz plane, `distance` from the axis, and revolves them.
fn revolve_upright(profile: Vec<Curve>, distance: f64) -> Result<Vec<Patch>, Error> {
    let mut patches = Vec::new();
    for curve in profile {
        let upright = |control: Weighted| Weighted {
            point: dvec3(control.point.x + distance, 0.0, control.point.y),
            ..control
        };
        patches.extend(curve.derive(&curve.tensor().map(upright).values).revolved(TAU)?);
    }
    Ok(patches)
}
