//! The cubic over one segment of an edge. It depends on the segment alone, so both faces get the same.

use super::net::{point_of_cubic, thirds};
use crate::brep::fit::cubic_through;
use crate::brep::path::Path;
use crate::tessellate::lean::divide::Stop;
use glam::DVec3;

/// A segment that is within this part of its length of its chord is straight.
const STRAIGHT: f64 = 1e-10;
const SPACING_ROUNDS: usize = 3;
/// A segment is measured at this many points for each span of its curve, and at no more than this.
const PROBES: [usize; 2] = [5, 60];

/// Four points of the path, about equally far apart whatever its speed. The range may fall.
pub(super) fn nodes(path: &Path, [start, end]: [f64; 2]) -> [Stop; 4] {
    if start > end {
        let [a, b, c, d] = nodes(path, [end, start]);
        return [d, c, b, a];
    }
    let on = |t: f64| Stop { t, point: path.point(t) };
    let mut stops = [start, start + (end - start) / 3.0, end - (end - start) / 3.0, end].map(on);
    let Path::Spline(_) = path else { return stops };
    for _ in 0..SPACING_ROUNDS {
        let steps = [0, 1, 2].map(|k| stops[k].point.distance(stops[k + 1].point));
        let third = steps.iter().sum::<f64>() / 3.0;
        if steps.iter().all(|step| (step - third).abs() <= 1e-3 * third) {
            break;
        }
        let at = |mut length: f64| {
            let mut k = 0;
            while k < 2 && length > steps[k] {
                (length, k) = (length - steps[k], k + 1);
            }
            on(stops[k].t + (stops[k + 1].t - stops[k].t) * (length / steps[k]).min(1.0))
        };
        [stops[1], stops[2]] = [at(third), at(2.0 * third)];
    }
    let even = thirds([stops[0].point, stops[3].point]);
    let is_on_chord = |stop: &Stop| {
        (stop.point - even[0]).cross(even[3] - even[0]).length()
            <= STRAIGHT * even[0].distance_squared(even[3])
    };
    if stops.iter().all(is_on_chord) {
        stops.iter_mut().zip(even).for_each(|(stop, point)| stop.point = point);
    }
    stops
}

/// The greatest distance that is found from the cubic to the path, over a rising range.
pub(in crate::tessellate::lean) fn misfit(path: &Path, range: [f64; 2]) -> f64 {
    const NEWTON_STEPS: usize = 3;
    let spans = match path {
        Path::Line { .. } => return 0.0,
        Path::Ellipse { .. } => 1,
        Path::Spline(spline) => spline.spans_within(range).count(),
    };
    let stops = nodes(path, range);
    let controls = cubic_through(stops.map(|stop| stop.point));
    let count = (PROBES[0] * spans).min(PROBES[1]);
    let miss = |probe: usize| {
        let share = (probe as f64 + 0.7) / (count as f64 + 0.4);
        let (target, k) = (point_of_cubic(controls, share), (3.0 * share) as usize);
        let mut t = stops[k].t + (stops[k + 1].t - stops[k].t) * (3.0 * share - k as f64);
        let step = |_| {
            let [point, velocity]: [DVec3; 2] = path.point_and_velocity(t);
            t = (t + (target - point).dot(velocity) / velocity.length_squared())
                .max(range[0])
                .min(range[1]);
            point.distance(target)
        };
        (0..=NEWTON_STEPS).map(step).fold(f64::INFINITY, f64::min)
    };
    (0..count).map(miss).fold(0.0, f64::max)
}
