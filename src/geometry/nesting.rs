//! Which closed shells are cavities: those inside an odd number of others.

use super::Bounds;
use glam::DVec3;

/// The points of a shell that reach farthest along each axis, the least first.
pub(crate) struct Shell([[DVec3; 3]; 2]);

impl Shell {
    pub(crate) fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        let mut extremes = [[DVec3::MAX; 3], [DVec3::MIN; 3]];
        for point in points {
            for axis in 0..3 {
                if point[axis] < extremes[0][axis][axis] {
                    extremes[0][axis] = point;
                }
                if point[axis] > extremes[1][axis][axis] {
                    extremes[1][axis] = point;
                }
            }
        }
        Self(extremes)
    }

    fn bounds(&self) -> Bounds {
        let [min, max] = self.0.map(|[x, y, z]| DVec3::new(x.x, y.y, z.z));
        Bounds { min, max }
    }
}

/// A shell is inside another if all its extreme points are, so shells that only overlap or touch
/// both stay solid. `triangles_of` gives a shell's triangles, wound alike.
pub(crate) fn cavities(
    shells: &[Shell],
    triangles_of: impl Fn(usize) -> Vec<[DVec3; 3]>,
) -> Vec<bool> {
    let mut boxes: Vec<(Bounds, usize)> = shells.iter().map(Shell::bounds).zip(0..).collect();
    boxes.sort_by(|a, b| a.0.min.x.total_cmp(&b.0.min.x));
    let mut is_cavity = vec![false; shells.len()];
    for (place, &(outer, index)) in boxes.iter().enumerate() {
        let later = boxes[place + 1..].iter().take_while(|(inner, _)| inner.min.x < outer.max.x);
        let mut triangles = None;
        for &(_, inner) in later.filter(|(inner, _)| {
            inner.min.cmpgt(outer.min).all() && inner.max.cmplt(outer.max).all()
        }) {
            let triangles = triangles.get_or_insert_with(|| triangles_of(index));
            is_cavity[inner] ^= shells[inner]
                .0
                .as_flattened()
                .iter()
                .all(|&point| winding(triangles, point).abs() > 0.75);
        }
    }
    is_cavity
}

/// The solid angle of the triangles over that of a sphere (Van Oosterom and Strackee, 1983).
fn winding(triangles: &[[DVec3; 3]], point: DVec3) -> f64 {
    let half_angle = |corners: &[DVec3; 3]| {
        let [a, b, c] = corners.map(|corner| (corner - point).normalize_or_zero());
        a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    triangles.iter().map(half_angle).sum::<f64>() / std::f64::consts::TAU
}
