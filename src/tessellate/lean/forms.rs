//! Recognises a spline that is part of a plane or of an extrusion. Neither needs a vertex but on
//! its boundary, however it is parametrised.

use crate::brep::spline::{SplineCurve, SplineSurface};
use crate::brep::surface::Placement;
use crate::geometry::square_net::project;
use glam::{DVec2, DVec3, DVec4};

/// Beyond this degree the test for folds costs more than it is likely to save.
const MOST_DEGREE: usize = 9;

/// The plane, facing along Su × Sv, if the spline is within `thickness` of one and does not fold
/// over in it. A fold would reach outside the boundary.
pub(super) fn plane_of(spline: &SplineSurface, thickness: f64) -> Option<Placement> {
    let [low, high] = spline.domain();
    let middle = low + DVec2::new(0.47, 0.53) * (high - low);
    let [origin, du, dv] = spline.jet(middle, middle).projected();
    let placement = Placement::new(origin, du.cross(dv).try_normalize()?, du);
    let is_in_plane = spline.points.iter().all(|point| {
        let offset = if point.w == 0.0 { point.truncate() } else { project(point) - origin };
        offset.dot(placement.z).abs() <= thickness
    });
    let keeps_its_side = |net: &[DVec4]| {
        let in_plane = net.iter().map(|point| {
            let offset = point.truncate() - origin * point.w;
            DVec3::new(offset.dot(placement.x), offset.dot(placement.y), point.w)
        });
        is_unfolded(spline.degrees, in_plane.collect())
    };
    let is_low = spline.degrees.iter().all(|&degree| degree <= MOST_DEGREE);
    (is_in_plane && is_low && spline.points.chunks(spline.net_length()).all(keeps_its_side))
        .then_some(placement)
}

/// If a spline is within `thickness` of straight, parallel lines along one axis, and moves one way
/// on them: the other axis, and the curve that it is when seen along the lines.
pub(super) fn profile_of(spline: &SplineSurface, thickness: f64) -> Option<(usize, SplineCurve)> {
    (0..2).find_map(|axis| {
        let (across, counts, strides) =
            (1 - axis, spline.span_counts(), [spline.degrees[1] + 1, 1]);
        // The control points across the profile at one of its own.
        let line = |span: usize, k: usize| {
            (0..counts[across]).flat_map(move |other| {
                let net = spline.net(if axis == 0 { [span, other] } else { [other, span] });
                (0..=spline.degrees[across])
                    .map(move |j| net[k * strides[axis] + j * strides[across]])
            })
        };
        let lines = || {
            (0..counts[axis])
                .flat_map(|span| (0..=spline.degrees[axis]).map(move |k| line(span, k)))
        };
        let ends = [0, spline.degrees[axis]]
            .map(|k| Some(project(&line(0, k).last()?) - project(&line(0, k).next()?)));
        let direction = (ends[0]? + ends[1]?).try_normalize()?;
        let mut points = Vec::new();
        for controls in lines() {
            // Each is compared as it would be if the first line's weights were all 1.
            let mut controls = controls.zip(line(0, 0)).map(|(control, first)| control / first.w);
            let start = controls.next()?;
            let mut reached = 0.0;
            for step in controls.map(|control| control - start) {
                let (along, slack) = (step.truncate().dot(direction), thickness * start.w);
                let is_straight = step.truncate().distance(along * direction) <= slack;
                if !(is_straight && along >= reached - slack && step.w.abs() <= 1e-12 * start.w) {
                    return None;
                }
                reached = along;
            }
            points.push(start.truncate().reject_from_normalized(direction).extend(start.w));
        }
        Some((
            axis,
            SplineCurve {
                degree: spline.degrees[axis],
                breaks: spline.breaks[axis].clone(),
                points,
            },
        ))
    })
}

/// Whether the Jacobian det(H, Hu, Hv) / w³ of a planar net has no negative Bernstein coefficient.
/// With the binomials taken into the coefficients, a product is a convolution.
fn is_unfolded([n, m]: [usize; 2], net: Vec<DVec3>) -> bool {
    let binomials = |degree: usize| {
        let next = move |value: &mut f64, k: usize| {
            Some(std::mem::replace(value, *value * (degree - k) as f64 / (k + 1) as f64))
        };
        (0..=degree).scan(1.0, next)
    };
    let terms = |[rows, columns]: [usize; 2], step: usize| -> Vec<(usize, DVec3)> {
        let row = |(i, in_u): (usize, f64)| {
            binomials(columns).enumerate().map(move |(j, in_v)| (i, j, in_u * in_v))
        };
        let term = |(i, j, factor): (usize, usize, f64)| {
            let at = i * (m + 1) + j;
            (i * 3 * m + j, factor * if step == 0 { net[at] } else { net[at + step] - net[at] })
        };
        binomials(rows).enumerate().flat_map(row).map(term).collect()
    };
    let (points, in_u, in_v) = (terms([n, m], 0), terms([n - 1, m], m + 1), terms([n, m - 1], 1));
    let mut crosses = vec![DVec3::ZERO; 2 * n * 3 * m];
    for (a, du) in &in_u {
        in_v.iter().for_each(|(b, dv)| crosses[a + b] += du.cross(*dv));
    }
    let mut jacobian = vec![0.0; 3 * n * 3 * m + m];
    for (a, cross) in crosses.iter().enumerate().filter(|(_, cross)| **cross != DVec3::ZERO) {
        points.iter().for_each(|(b, point)| jacobian[a + b] += cross.dot(*point));
    }
    let greatest = jacobian.iter().copied().fold(0.0, f64::max);
    jacobian.iter().all(|&coefficient| coefficient >= -1e-9 * greatest)
}
