//! The surfaces under faces, single bodies, and stopping early.

use super::writer::Step;
use super::{brep, lean};
use casteljau::brep::FaceSurface;
use casteljau::glam::{DVec3, dvec3};
use casteljau::tessellate::Error;
use casteljau::{LeanMesh, LeanOptions, formats, gallery};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Gaussian and mean curvature from differences of points.
fn differenced(surface: &FaceSurface, u: f64, v: f64) -> [f64; 2] {
    const H: f64 = 1e-4;
    let at = |i: f64, j: f64| surface.point(u + i * H, v + j * H);
    let (du, dv) =
        ((at(1.0, 0.0) - at(-1.0, 0.0)) / (2.0 * H), (at(0.0, 1.0) - at(0.0, -1.0)) / (2.0 * H));
    let second = [
        at(1.0, 0.0) + at(-1.0, 0.0) - 2.0 * at(0.0, 0.0),
        (at(1.0, 1.0) + at(-1.0, -1.0) - at(1.0, -1.0) - at(-1.0, 1.0)) / 4.0,
        at(0.0, 1.0) + at(0.0, -1.0) - 2.0 * at(0.0, 0.0),
    ];
    let normal = du.cross(dv);
    assert!(normal.normalize().distance(surface.normal(u, v).unwrap()) < 1e-6);
    let [l, m, n] = second.map(|part| part.dot(normal.normalize()) / (H * H));
    [l * n - m * m, (du.dot(du) * n - 2.0 * du.dot(dv) * m + dv.dot(dv) * l) / 2.0]
        .map(|part| part / normal.length_squared())
}

#[test]
fn every_kind_of_surface_finds_its_points_and_its_curvature() {
    let mut step = Step::default();
    let origin = dvec3(1.0, -2.0, 0.5);
    let kinds = [
        ("CONICAL_SURFACE", &[1.0, 30.0][..]),
        ("SPHERICAL_SURFACE", &[2.0]),
        ("TOROIDAL_SURFACE", &[3.0, 1.0]),
        ("PLANE", &[]),
    ];
    let faces = kinds.map(|(kind, sizes)| {
        let (surface, rim) = (step.placed(kind, origin, sizes), step.circle(origin, 2.0, 0.0));
        step.face(surface, true, &[vec![(rim, true)]])
    });
    let analytic = brep(&step.sheet(&faces));
    let vertices = (0..12).map(|k| format!("v {} {} {} {}\n", k % 4, k / 4, k * k % 5, 1 + k % 3));
    let obj = vertices.collect::<String>()
        + "vp .4 .4\nvp .6 .4\nvp .4 .6\ncstype bezier\ndeg 1\ncurv2 1 2 3 1\nparm u 0 1 2 3\nend\n"
        + "cstype rat bspline\ndeg 2 2\nsurf 0 1 0 1 1 2 3 4 5 6 7 8 9 10 11 12\n"
        + "parm u 0 0 0 .3 1 1 1\nparm v 0 0 0 1 1 1\nhole 0 3 1\nend\n";
    let spline = formats::open_from(obj.as_bytes()).unwrap().brep.unwrap();

    let surfaces: Vec<_> = analytic.surfaces(0).chain(spline.surfaces(0)).collect();
    assert_eq!(
        Vec::from_iter(surfaces.iter().map(FaceSurface::id).take(4)),
        faces.map(|face| face.0)
    );
    // The last place is beyond the cone's apex.
    let places =
        (0..5).flat_map(|index| [(index, 0.2, 0.7), (index, 0.9, 0.1)]).chain([(0, 1.0, -4.0)]);
    for (index, u, v) in places {
        let surface = &surfaces[index];
        let (curvature, point) = (surface.curvature(u, v).unwrap(), surface.point(u, v));
        let [gaussian, mean] = differenced(surface, u, v);
        assert!(
            (curvature.gaussian - gaussian).abs() + (curvature.mean - mean).abs() < 1e-5,
            "{index}: {curvature:?}"
        );
        for start in [None, Some([u + 0.05, v - 0.05])] {
            let [u, v] = surface.nearest(point + 0.01 * surface.normal(u, v).unwrap(), start);
            assert!(surface.point(u, v).distance(point) < 1e-4, "{index} from {start:?}");
        }
    }
}

#[test]
fn a_body_alone_is_in_its_own_coordinates() {
    let mut step = Step::default();
    let ((pin, _), whole) = (step.pin("pin", 1.0), step.product("whole", &[], 1.0));
    let target = step.upright(50.0 * DVec3::X);
    step.place(whole, pin, target, false);
    let (text, options) = (step.text(), LeanOptions::new().with_tolerance(0.01));
    let alone = LeanMesh::of_brep(&brep(&text).alone(0).unwrap(), options).unwrap();
    assert!((alone.bodies()[0].volume - lean(&text, 0.01).bodies()[0].volume).abs() < 1e-3);
    let mesh = alone.into_mesh();
    assert!(
        mesh.vertices()
            .iter()
            .all(|vertex| (mesh.origin().x + f64::from(vertex.position[0])).abs() < 1.001)
    );
    assert_eq!(brep(&text).alone(1), None);
}

#[test]
fn a_break_in_the_progress_stops_the_mesher() {
    let calls = AtomicUsize::new(0);
    let stop = |_| {
        calls.fetch_add(1, Ordering::Relaxed);
        ControlFlow::Break(())
    };
    let (terrain, flange) = (gallery::model("terrain").unwrap(), gallery::brep("flange").unwrap());
    assert_eq!(
        LeanMesh::of_model_with_progress(&terrain, LeanOptions::new(), stop),
        Err(Error::Cancelled)
    );
    assert!(calls.load(Ordering::Relaxed) < terrain.shapes().len() / 4);
    assert_eq!(
        LeanMesh::of_brep_with_progress(&flange, LeanOptions::new(), stop),
        Err(Error::Cancelled)
    );
}
