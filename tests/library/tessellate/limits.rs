//! What is refused, and what is offered instead.

use super::devices::meshes;
use super::{judge, models};
use casteljau::tessellate::{Error, Limit, Options};
use casteljau::{Curve, Detail, Model, Plan, gallery};
use fastrand::Rng;

fn teapot() -> Model {
    gallery::model("teapot").unwrap()
}

#[track_caller]
fn refusal(model: &Model, options: impl Into<Options>) -> (Limit, Option<Detail>) {
    match Plan::new(model, options) {
        Err(Error::TooFine { limit, nearest, .. }) => (limit, nearest),
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_nearest_tolerance_works_and_the_one_below_does_not() {
    for max_triangles in [500, 20_000, Options::DEFAULT_MAX_TRIANGLES] {
        let options = |detail| Options::new(detail).with_max_triangles(max_triangles);
        let (limit, nearest) = refusal(&teapot(), options(Detail::Tolerance(1e-12)));
        assert_eq!(limit, Limit::Precision);
        let Some(Detail::Tolerance(nearest)) = nearest else { panic!("{nearest:?}") };
        assert!(
            Plan::new(&teapot(), options(Detail::Tolerance(nearest))).unwrap().triangle_count()
                <= max_triangles
        );
        refusal(&teapot(), options(Detail::Tolerance(nearest * 0.85)));
    }
}

#[test]
fn the_nearest_grid_is_the_finest_that_fits() {
    let patch = Model::from_iter([models::patch(&mut Rng::with_seed(0), [2, 2])]);
    let (limit, nearest) =
        refusal(&patch, Options::new(Detail::Grid(100)).with_max_triangles(5000));
    assert!(matches!(limit, Limit::Triangles { needed: 20_000, limit: 5000, .. }));
    assert_eq!(nearest, Some(Detail::Grid(50)));
    let (limit, nearest) = refusal(&patch, Detail::Grid(u32::MAX));
    assert!(matches!(limit, Limit::Rate { shape: 0, .. }));
    assert_eq!(nearest, Some(Detail::Grid(5000)));
    let unlimited = Options::new(Detail::Grid(30_000)).with_max_triangles(usize::MAX);
    assert!(matches!(refusal(&teapot(), unlimited).0, Limit::Triangles { .. }));
}

#[test]
fn a_limit_below_the_coarsest_mesh_has_no_nearest_value() {
    for detail in [Detail::Auto, Detail::Grid(4), Detail::Tolerance(0.1)] {
        assert_eq!(refusal(&teapot(), Options::new(detail).with_max_triangles(10)).1, None);
    }
}

#[test]
fn automatic_detail_gives_way_to_the_limit() {
    let free = Plan::new(&teapot(), Detail::Auto).unwrap();
    assert!((free.tolerance().unwrap() / teapot().size() - 1e-4).abs() < 1e-12);
    let limited = Plan::new(&teapot(), Options::default().with_max_triangles(10_000)).unwrap();
    assert!((8_500..=10_000).contains(&limited.triangle_count()), "{limited:?}");
}

#[test]
fn bad_options_are_errors() {
    let tolerances = [0.0, -1.0, f64::NAN, f64::INFINITY].map(Detail::Tolerance);
    for detail in tolerances.into_iter().chain([Detail::Grid(0)]) {
        assert!(matches!(Plan::new(&teapot(), detail), Err(Error::Detail { .. })));
    }
    let result = Plan::new(&teapot(), Options::default().with_weld_distance(f64::NAN));
    assert!(matches!(result, Err(Error::WeldDistance { .. })));
    let result = Plan::new(&teapot(), Detail::Grid(1)).unwrap().write_indices(&mut [0; 3]);
    assert!(matches!(result, Err(Error::OutputLength { found: 3, .. })));
}

#[test]
fn extreme_options_still_plan() {
    for distance in [0.0, 1e-300, 1.0, 1e300] {
        let plan = Plan::new(&teapot(), Options::new(Detail::Grid(3)).with_weld_distance(distance))
            .unwrap();
        let mesh = plan.mesh().unwrap();
        assert!(mesh.indices().iter().all(|&index| (index as usize) < mesh.vertices().len()));
        let reach = |vertex| judge::position(vertex).length();
        assert!(mesh.vertices().iter().all(|vertex| reach(vertex) < teapot().size()), "{distance}");
        // 32 patches of 18 triangles, less 3 at each of the 8 collapsed edges.
        assert!(distance >= 1.0 || mesh.welded().triangles().len() == 32 * 18 - 8 * 3);
    }
    assert!(Plan::new(&teapot(), Detail::Tolerance(f64::MAX)).unwrap().triangle_count() < 200);
    assert!(refusal(&teapot(), Detail::Tolerance(5e-324)).1.is_some());
}

#[test]
fn shapes_beyond_f32_are_named() {
    let rng = &mut Rng::with_seed(0);
    let plan = |shape: casteljau::Shape| Plan::new(&Model::from_iter([shape]), Detail::Grid(2));
    assert!(matches!(
        plan(models::curve(rng, 257).into()),
        Err(Error::Degree { degree: 257, limit: 256, .. })
    ));
    assert!(matches!(
        plan(models::patch(rng, [1, 65]).into()),
        Err(Error::Degree { degree: 65, .. })
    ));
    let heavy = models::curve(rng, 2).with_weights([1.0, 1e13, 1.0]).unwrap();
    assert!(matches!(plan(heavy.into()), Err(Error::Weights { shape: 0, .. })));
    for length in [1e-300, 1e-40, 1e40, f64::MAX] {
        let line = Curve::new([[-length; 3], [length; 3]]).unwrap();
        assert!(matches!(plan(line.into()), Err(Error::Size { .. })), "{length}");
    }
}

#[test]
fn an_empty_model_and_a_single_point_mesh() {
    let point = Model::from_iter([Curve::new([[3.0, 4.0, 1e9]]).unwrap()]);
    for (model, segments) in [(Model::new(), 0), (point, 1)] {
        for (device, mesh) in meshes(&Plan::new(&model, Detail::Auto).unwrap()) {
            assert_eq!(
                (mesh.triangles().len(), mesh.welded().segments().len()),
                (0, segments),
                "{device}"
            );
        }
    }
}
