use super::pick::{Picker, handle};
use super::*;
use crate::render::{Camera, PointId, Projection, StandardView};
use casteljau::geometry::{Continuity, Direction, EdgeKind, Topology};
use casteljau::glam::{DMat4, DVec2, DVec3, dvec2, dvec3};
use casteljau::{Curve, Model, Patch, Triangle, gallery};

const VIEWPORT: DVec2 = dvec2(800.0, 600.0);

fn open(name: &str) -> Document {
    Document::new(gallery::model(name).unwrap())
}

fn select(document: &mut Document, shape: usize, point: usize) -> PointId {
    let id = PointId { shape, point };
    document.select(Selection::Point(id));
    id
}

fn edges(document: &Document, kind: EdgeKind) -> usize {
    Topology::new(document.model()).edges().iter().filter(|edge| edge.kind() == kind).count()
}

fn curve(document: &Document, index: usize) -> Curve {
    let Shape::Curve(curve) = &document.model().shapes()[index] else { panic!("not a curve") };
    curve.clone()
}

/// A closed tetrahedron and a closed sphere whose surfaces differ in degree and in the scale of
/// their weights.
fn mixed_degrees() -> Model {
    let corners = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z].map(|corner| corner + 3.0);
    let mut model = Model::new();
    for (times, face) in [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]].into_iter().enumerate() {
        let flat = Triangle::new(1, face.map(|corner| corners[corner])).unwrap();
        model.push((0..times).fold(flat, |triangle, _| triangle.elevated()));
    }
    for (index, shape) in gallery::model("sphere").unwrap().shapes().iter().enumerate() {
        let shape = (0..index % 3).fold(shape.clone(), |shape, _| {
            draft::elevated(&shape, [Direction::U, Direction::V][index % 2])
        });
        let weights: Vec<f64> =
            shape.weights().unwrap().iter().map(|w| w * (1.0 + index as f64)).collect();
        model.push(shape.with_weights(weights).unwrap());
    }
    model
}

#[test]
fn a_drag_is_one_step_and_the_saved_state_is_found_again() {
    let mut document = open("cubic");
    let original = document.model().clone();
    let id = select(&mut document, 0, 1);
    for x in [2.5, 3.0, 3.5] {
        document.adjust_point(dvec3(x, 4.0, 0.0), 1.0).unwrap();
    }
    document.mark_saved();
    document.undo();
    assert_eq!(
        (document.model(), document.is_modified(), document.can_undo()),
        (&original, true, false)
    );
    document.redo();
    assert_eq!((document.position(id).x, document.is_modified()), (3.5, false));
    assert_eq!(document.model().shapes()[0].weights(), None);

    // A different edit in place of the saved one is not the saved one.
    document.undo();
    document.adjust_point(DVec3::ONE, 2.0).unwrap();
    assert!(document.is_modified() && !document.can_redo());
    document.cancel();
    assert_eq!((document.model(), document.can_redo()), (&original, false));
}

#[test]
fn a_refused_edit_changes_nothing() {
    let mut document = open("linear");
    select(&mut document, 0, 0);
    assert!(document.adjust_point(DVec3::ONE, 0.0).is_err());
    assert!(document.adjust_point(DVec3::NAN, 1.0).is_err());
    assert!(document.remove_point().is_err());
    assert!(document.remove_shape().is_err());
    assert!(document.split(Direction::U, [1.0, 0.5]).is_err());
    assert_eq!(
        (document.model(), document.can_undo()),
        (&gallery::model("linear").unwrap(), false)
    );
}

#[test]
fn no_point_can_be_moved_or_weighed_so_that_a_crack_opens() {
    for scale in [1e-6, 1e6] {
        let map = DMat4::from_scale(DVec3::splat(scale));
        let model: Model =
            mixed_degrees().shapes().iter().map(|shape| shape.transformed(map).unwrap()).collect();
        let mut document = Document::new(model.clone());
        assert_eq!(edges(&document, EdgeKind::Open), 0);
        for (index, shape) in model.shapes().iter().enumerate() {
            for point in 0..shape.points().len() {
                let id = select(&mut document, index, point);
                let (to, weight) = (
                    shape.points()[point] + dvec3(0.11, 0.07, 0.05) * scale,
                    1.5 * document.weight(id),
                );
                document.adjust_point(to + scale, 1.0).unwrap();
                document.adjust_point(to, weight).unwrap();
                assert!(document.position(id).distance(to) < 1e-12 * scale, "{id:?}");
                assert_eq!(edges(&document, EdgeKind::Open), 0, "{id:?}");
                document.undo();
                assert_eq!(document.model(), &model);
            }
        }
    }
}

#[test]
fn an_unlinked_point_moves_alone_and_only_its_shape_is_redrawn() {
    for (linked, shapes, open_edges) in [(true, 4, 16), (false, 1, 20)] {
        let mut document = open("teapot");
        document.linked = linked;
        assert_eq!(document.take_damage(), Some(Damage::Everything));
        let id = select(&mut document, 4, 15);
        document.adjust_point(document.position(id) * 1.1, 1.0).unwrap();
        assert!(
            matches!(document.take_damage(), Some(Damage::Shapes(changed)) if changed.len() == shapes)
        );
        assert_eq!(edges(&document, EdgeKind::Open), open_edges);
    }
}

#[test]
fn a_split_keeps_the_curve_and_runs_around_a_closed_surface() {
    let mut document = open("cubic");
    let whole = curve(&document, 0);
    document.split(Direction::U, [0.4, 0.0]).unwrap();
    assert!(curve(&document, 0).points()[3].distance(dvec3(1.848, 2.36, 0.0)) < 1e-12);
    assert!(curve(&document, 1).point(0.5).distance(whole.point(0.7)) < 1e-12);

    // Every other patch is turned, so that the cut meets its neighbours from either end.
    let turn = |(index, shape): (usize, &Shape)| match shape {
        Shape::Patch(patch) if index % 2 == 1 => {
            let turned = Patch::new(patch.degrees(), patch.points().iter().rev().copied()).unwrap();
            turned.with_weights(patch.weights().unwrap().iter().rev().copied()).unwrap().into()
        }
        _ => shape.clone(),
    };
    let mut document = Document::new(
        gallery::model("torus").unwrap().shapes().iter().enumerate().map(turn).collect(),
    );
    document.select(Selection::Shape(9));
    document.split(Direction::U, [0.3, 0.8]).unwrap();
    document.split(Direction::V, [0.3, 0.8]).unwrap();
    assert_eq!((document.model().shapes().len(), edges(&document, EdgeKind::Open)), (25, 0));
}

#[test]
fn points_are_added_after_the_selection_and_removed_with_their_weights() {
    let arc = Curve::new([DVec3::X, dvec3(1.0, 1.0, 0.0), DVec3::Y])
        .unwrap()
        .with_weights([1.0, 0.5, 2.0])
        .unwrap();
    let mut document = Document::new(Model::from_iter([arc]));
    select(&mut document, 0, 0);
    document.add_point(None).unwrap();
    assert_eq!(curve(&document, 0).points()[1], dvec3(1.0, 0.5, 0.0));
    select(&mut document, 0, 2);
    document.remove_point().unwrap();
    document.select(Selection::Nothing);
    document.add_point(Some(DVec3::Z)).unwrap();
    assert_eq!(curve(&document, 0).points(), [DVec3::X, dvec3(1.0, 0.5, 0.0), DVec3::Y, DVec3::Z]);
    assert_eq!(curve(&document, 0).weights().unwrap(), [1.0, 1.0, 2.0, 1.0]);
}

#[test]
fn smoothing_reaches_the_continuity_and_opens_no_other_edge() {
    let corner = [[DVec3::ZERO, DVec3::X, DVec3::ONE], [DVec3::ONE, DVec3::Y, DVec3::Z]];
    let mut document =
        Document::new(corner.into_iter().map(|points| Curve::new(points).unwrap()).collect());
    document.select(Selection::Shape(0));
    document.smooth(&document.joins()[0], Continuity::C1).unwrap();
    assert_eq!(curve(&document, 1).points(), corner[1]);
    assert!(curve(&document, 0).derivative(1.0, 1).distance(dvec3(-2.0, 0.0, -2.0)) < 1e-12);

    let mut document = open("teapot");
    document.select(Selection::Shape(0));
    let crease = document.joins().into_iter().min_by_key(|join| join.continuity).unwrap();
    assert!(crease.continuity < Continuity::C2);
    document.smooth(&crease, Continuity::C2).unwrap();
    let same =
        document.joins().into_iter().find(|join| join.sides[0].shape == crease.sides[0].shape);
    assert_eq!((same.unwrap().continuity, edges(&document, EdgeKind::Open)), (Continuity::C2, 16));
}

/// The continuity of every join, by its shapes and their boundaries.
fn joins(model: &Model) -> std::collections::BTreeMap<[(usize, usize); 2], Continuity> {
    let entry = |join: &casteljau::geometry::Join| {
        let [a, b] = join.sides.map(|side| (side.shape, side.boundary));
        ([a.min(b), a.max(b)], join.continuity)
    };
    model.joins(&Topology::new(model)).iter().map(entry).collect()
}

#[test]
fn smoothing_one_join_keeps_the_others_or_names_each_that_it_spoils() {
    let (mut kept, mut told) = (0, 0);
    for (name, linked) in [("teapot", true), ("teapot", false), ("vase", true)] {
        let mut document = open(name);
        let before = joins(document.model());
        document.linked = linked;
        for shape in (0..document.model().shapes().len()).step_by(3) {
            document.select(Selection::Shape(shape));
            for (join, wanted) in document
                .joins()
                .iter()
                .flat_map(|join| [(join, Continuity::G1), (join, Continuity::C2)])
            {
                if join.continuity >= wanted {
                    continue;
                }
                let losses = document.smooth(join, wanted).unwrap().losses;
                let after = joins(document.model());
                let spoilt = before
                    .iter()
                    .filter(|(key, old)| after.get(*key).is_none_or(|new| new < old))
                    .count();
                assert_eq!(losses.len(), spoilt, "{name} {join:?}: {losses:?}");
                let [a, b] = join.sides.map(|side| (side.shape, side.boundary));
                assert!(after[&[a.min(b), a.max(b)]] >= wanted);
                // Round the teapot, every join along a crease can follow.
                assert!(
                    !(linked && name == "teapot" && wanted == Continuity::G1) || spoilt == 0,
                    "{join:?}: {losses:?}"
                );
                *if spoilt == 0 { &mut kept } else { &mut told } += 1;
                document.undo();
            }
        }
    }
    assert!(kept > 10 && told > 0, "{kept} {told}");
}

#[test]
fn undo_and_redo_retrace_any_sequence_of_edits() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut model = gallery::model("circle").unwrap();
    mixed_degrees().shapes().iter().for_each(|shape| model.push_named("part", shape.clone()));
    let mut document = Document::new(model.clone());
    let mut states = vec![model];
    for _ in 0..200 {
        let shape = random.usize(..document.model().shapes().len());
        let point = random.usize(..document.model().shapes()[shape].points().len());
        select(&mut document, shape, point);
        let direction = [Direction::U, Direction::V][random.usize(..2)];
        let outcome = match random.u8(..8) {
            0 => document
                .adjust_point(dvec3(random.f64(), random.f64(), random.f64()), 0.5 + random.f64()),
            1 => document.split(direction, [0.3, 0.4]),
            2 => document.elevate(direction),
            3 => document.add_point(None),
            4 => document.remove_point(),
            5 => document.remove_shape(),
            6 => document.add_shape(Starter::ALL[random.usize(..3)], DMat4::IDENTITY),
            _ => match document.joins().first() {
                Some(join) => document.smooth(join, Continuity::C1).map(drop),
                None => continue,
            },
        };
        match outcome {
            Ok(()) => states.push(document.model().clone()),
            Err(_) => assert_eq!(Some(document.model()), states.last()),
        }
    }
    assert!(states.len() > 100);
    for state in states.iter().rev().skip(1) {
        document.undo();
        assert_eq!(document.model(), state);
        assert!(document.position(document.selection().point().unwrap()).is_finite());
    }
    assert!(!document.is_modified());
    for state in &states[1..] {
        document.redo();
        assert_eq!(document.model(), state);
    }
}

fn camera(view: StandardView, projection: Projection) -> Camera {
    let mut camera = Camera { distance: 20.0, projection, ..Camera::default() };
    camera.set_view(view);
    camera
}

#[test]
fn picking_takes_what_is_in_front_unless_another_shape_is_preferred() {
    let square = |z: f64| {
        Patch::new(
            [1, 1],
            [(0, 0), (0, 2), (2, 0), (2, 2)].map(|(x, y)| dvec3(x.into(), y.into(), z)),
        )
        .unwrap()
    };
    let mut model = Model::from_iter([square(0.0), square(1.0)]);
    model.push(Curve::new([dvec3(-1.0, 0.5, 1.0), dvec3(3.0, 0.5, 1.0)]).unwrap());
    for (view, front) in [(StandardView::Top, 1), (StandardView::Bottom, 0)] {
        let camera = camera(view, Projection::Orthographic);
        let at = |x, y| Picker {
            camera: &camera,
            viewport: VIEWPORT,
            cursor: camera.project(dvec3(x, y, 0.0), VIEWPORT).unwrap() + 3.0,
            section: None,
            sees_through: true,
        };
        assert_eq!(at(2.0, 0.0).point(&model, None), Some(PointId { shape: front, point: 2 }));
        assert_eq!(
            at(2.0, 0.0).point(&model, Some(1 - front)),
            Some(PointId { shape: 1 - front, point: 2 })
        );
        assert_eq!(at(1.0, 1.5).point(&model, None), None);
        assert_eq!(
            at(1.0, 1.5).shape(&model).map(|hit| (hit.shape, hit.point.z.round() as usize)),
            Some((front, front))
        );
        assert_eq!(at(1.0, 0.5).shape(&model).unwrap().shape, 2 * front);
        assert_eq!(at(4.0, 4.0).shape(&model), None);
    }
}

#[test]
fn a_dragged_point_stays_under_the_cursor_or_on_its_axis() {
    for projection in [Projection::Perspective, Projection::Orthographic] {
        let (oblique, start) = (camera(StandardView::Oblique, projection), dvec3(1.0, 2.0, 0.0));
        let seen = |point| oblique.project(point, VIEWPORT).unwrap();
        let drag = Drag { start, grabbed_at: seen(start) + 4.0 };
        let moved =
            drag.position(&oblique, VIEWPORT, drag.grabbed_at + dvec2(50.0, -30.0), None).unwrap();
        assert!((seen(moved) - seen(start)).distance(dvec2(50.0, -30.0)) < 1e-9);
        assert!((oblique.depth(moved) - oblique.depth(start)).abs() < 1e-12);
        for axis in 0..3 {
            let goal = start + 1.5 * DVec3::AXES[axis];
            assert!(
                drag.position(&oblique, VIEWPORT, seen(goal) + 4.0, Some(axis))
                    .unwrap()
                    .distance(goal)
                    < 1e-9
            );
            let [_, tip] = handle(&oblique, VIEWPORT, start, axis).unwrap();
            assert_eq!(
                Picker {
                    camera: &oblique,
                    viewport: VIEWPORT,
                    cursor: tip,
                    section: None,
                    sees_through: false
                }
                .axis(start),
                Some(axis)
            );
        }
    }
    let (top, drag) = (
        camera(StandardView::Top, Projection::Orthographic),
        Drag { start: DVec3::X, grabbed_at: DVec2::ZERO },
    );
    assert_eq!(drag.position(&top, VIEWPORT, dvec2(70.0, 90.0), None).unwrap().z, 0.0);
    assert_eq!(drag.position(&top, VIEWPORT, dvec2(70.0, 90.0), Some(2)), None);
}
