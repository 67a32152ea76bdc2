//! Models written and read back.

use super::*;
use casteljau::formats::WriteError;
use casteljau::glam::{DVec3, dvec3};
use casteljau::{Curve, Patch};

fn bits(model: &Model) -> Vec<u64> {
    let numbers = |shape: &Shape| {
        [points(shape).as_flattened(), shape.weights().unwrap_or_default()].concat()
    };
    model.shapes().iter().flat_map(numbers).map(f64::to_bits).collect()
}

#[test]
fn every_bit_survives_a_round_trip() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut number =
        || Some(f64::from_bits(random.u64(..))).filter(|x| x.is_finite()).unwrap_or(-0.0);
    let mut net =
        |count| (0..count).map(|_| dvec3(number(), number(), number())).collect::<Vec<_>>();
    let mut all: Model =
        (1..40).map(|n| Patch::new([n, n % 5 + 1], net((n + 1) * (n % 5 + 2))).unwrap()).collect();
    all.push(
        Patch::new([1, 1], [DVec3::splat(-0.0), DVec3::MAX, DVec3::splat(5e-324), DVec3::MIN])
            .unwrap(),
    );
    let check = |all: &Model, format| {
        let read = model(written(all, format));
        assert_eq!((&read, bits(&read)), (all, bits(all)), "{format:?}");
    };
    check(&all, ModelFormat::Bpt);
    all.push_named("long curve", Curve::new(net(257)).unwrap());
    all.push(
        Patch::new([1, 2], net(6)).unwrap().with_weights([0.1, 0.2, 0.3, 1e9, 1.0, 7.0]).unwrap(),
    );
    check(&all, ModelFormat::Obj);
    model(JSON).shapes().iter().for_each(|shape| all.push_named("", shape.clone()));
    check(&all, ModelFormat::Json);
    check(&Model::new(), ModelFormat::Json);
}

#[test]
fn planar_curves_survive_svg() {
    let mut curves = Model::new();
    let far = [[500.1, 0.3, 0.0], [500.0, 1e-7, 0.0], [499.3, 2.0, 0.0], [500.0, -1.0, 0.0]];
    (2..=4)
        .for_each(|count| curves.push_named("far", Curve::new(far[4 - count..].to_vec()).unwrap()));
    curves.push(Curve::new([far[3], far[0]]).unwrap());
    assert_eq!(model(written(&curves, ModelFormat::Svg)), curves);
}

#[test]
fn conics_become_the_same_arcs_in_svg() {
    let corners = [dvec3(1.0, 0.0, 0.0), dvec3(4.0, 3.0, 0.0), dvec3(-1.0, 2.0, 0.0)];
    for (weights, order) in
        [([1.0, 0.8, 1.0], [0, 1, 2]), ([2.0, 0.3, 5.0], [2, 1, 0]), ([1.0, 0.0, 1.0], [0, 1, 2])]
    {
        let conic = Curve::new(order.map(|k| corners[k])).unwrap().with_weights(weights).unwrap();
        let dense: Vec<DVec3> =
            (0..=20_000).map(|k| conic.point(f64::from(k) / 20_000.0)).collect();
        let read = model(written(&[conic].into_iter().collect(), ModelFormat::Svg));
        for point in super::svg::sampled(&read) {
            assert!(dense.iter().any(|on| on.distance(point) < 1e-3), "{weights:?}: {point}");
        }
    }
}

/// The points of a picture as a renderer that works in `f32` finds them, in its pixels.
fn rendered(text: &str) -> Vec<DVec3> {
    use usvg::tiny_skia_path::PathSegment::{CubicTo, LineTo, MoveTo, QuadTo};
    fn paths(group: &usvg::Group) -> Vec<usvg::tiny_skia_path::Path> {
        let of_node = |node: &usvg::Node| match node {
            usvg::Node::Group(group) => paths(group),
            usvg::Node::Path(path) => {
                Vec::from_iter(path.data().clone().transform(path.abs_transform()))
            }
            _ => Vec::new(),
        };
        group.children().iter().flat_map(of_node).collect()
    }
    let tree = usvg::Tree::from_str(text, &Default::default(), &Default::default()).unwrap();
    let (mut drawn, mut at) = (Vec::new(), Default::default());
    for segment in paths(tree.root()).iter().flat_map(|path| path.segments()) {
        let controls = match segment {
            MoveTo(a) => vec![a],
            LineTo(a) => vec![at, a],
            QuadTo(a, b) => vec![at, a, b],
            CubicTo(a, b, c) => vec![at, a, b, c],
            _ => continue,
        };
        at = controls[controls.len() - 1];
        let curve =
            Curve::new(controls.iter().map(|p| dvec3(p.x.into(), p.y.into(), 0.0))).unwrap();
        drawn.extend((0..=8).map(|k| curve.point(f64::from(k) / 8.0)));
    }
    drawn
}

#[test]
fn svg_is_drawn_within_a_pixel_wherever_and_however_flat_its_curves_are() {
    let rng = &mut fastrand::Rng::with_seed(3);
    for case in 0..200 {
        let place = *rng.choice(&[0.0, 300.0, 5e4, 5e8]).unwrap() * dvec3(1.0, 10.0, 0.0);
        let height = *rng.choice(&[100.0, 100.0, 1.0, 1e-4, 0.0]).unwrap();
        let turn = casteljau::glam::DQuat::from_rotation_z(f64::from(case % 3) * rng.f64());
        let corners = [[0.0; 3], [150.0 * rng.f64(), height, 0.0], [100.0, 0.0, 0.0]];
        let weight = *rng.choice(&[1e-3, 0.5, 0.9, 0.999, 0.999_999, 1.0 - 1e-13]).unwrap();
        let conic = Curve::new(corners.map(|corner| place + turn * DVec3::from(corner))).unwrap();
        let conic = conic.with_weights([1.0, weight, 1.0]).unwrap();
        let text = written(&[conic.clone()].into_iter().collect(), ModelFormat::Svg);
        // The picture is 800 pixels along its longer side, with margins of a twentieth.
        let bounds = conic.bounds();
        let (middle, extent) = (bounds.center(), (bounds.max - bounds.min).max_element());
        let scale = 800.0 / (1.1 * extent);
        let pixels = ((bounds.max - bounds.min + extent / 10.0) * scale).round().with_z(0.0);
        let on_page = |t| pixels / 2.0 + (conic.point(t) - middle) * dvec3(scale, -scale, 0.0);
        let dense = Vec::from_iter((0..=4000).map(|k| on_page(f64::from(k) / 4000.0)));
        let drawn = rendered(&text);
        assert!(drawn.len() > 9, "{text}");
        for point in drawn {
            assert!(dense.iter().any(|on| on.distance(point) < 1.0), "{point} in {text}");
        }
    }
}

#[test]
fn weights_that_only_change_the_speed_are_dropped_from_svg() {
    let corners = [[0.0; 3], [50.0, 100.0, 0.0], [100.0, 0.0, 0.0], [120.0, 50.0, 0.0]];
    for weights in
        [&[2.0, 4.0, 8.0][..], &[1.0, 2.0, 4.0], &[0.9, 0.3, 0.1], &[1.0, 3.0, 9.0, 27.0]]
    {
        let plain = Curve::new(corners[..weights.len()].to_vec()).unwrap();
        let weighted = plain.clone().with_weights(weights.to_vec()).unwrap();
        let [a, b] = [plain, weighted].map(|curve| [curve].into_iter().collect::<Model>());
        assert_eq!(model(written(&b, ModelFormat::Svg)), a);
    }
}

#[test]
fn svg_far_from_the_origin_is_moved_by_the_offset_in_its_warning() {
    let place = dvec3(500_003.1, 5_000_000.7, 0.0);
    let far = [[0.0; 3], [3.0, 8.0, 0.0], [7.0, -2.0, 0.0], [11.0, 1.0, 0.0]]
        .map(|p| place + DVec3::from(p));
    let (curves, mut bytes) = ([Curve::new(far).unwrap()].into_iter().collect(), Vec::new());
    let warnings = formats::write_model(&curves, ModelFormat::Svg, &mut bytes).unwrap();
    let [formats::Warning::Moved { origin, .. }] = warnings[..] else { panic!("{warnings:?}") };
    assert_eq!(origin, dvec3(5e5, 5e6, 0.0));
    assert!(model(bytes).shapes()[0].points().iter().map(|point| point + origin).eq(far));
}

#[test]
fn svg_too_small_for_browsers_keeps_its_scale_with_a_warning() {
    let speck = [Curve::new([[0.0; 3], [1e-9, 2e-9, 0.0]]).unwrap()].into_iter().collect();
    let mut bytes = Vec::new();
    let warnings = formats::write_model(&speck, ModelFormat::Svg, &mut bytes).unwrap();
    assert!(warnings[0].to_string().contains("may draw nothing"));
    assert_eq!(model(bytes), speck);
}

#[test]
fn what_a_format_cannot_hold_is_refused_before_writing() {
    let curve = |points: &[[f64; 3]]| Curve::new(points.to_vec()).unwrap();
    let bend = [[0.0; 3], [1.0, 1.0, 0.0], [2.0, 0.0, 0.0]];
    let [arc, roof, cylinder, triangle] =
        std::array::from_fn(|index| model(JSON).shapes()[index].clone());
    for (shape, format, reason) in [
        (arc, ModelFormat::Bpt, "a curve"),
        (cylinder.clone(), ModelFormat::Bpt, "rational"),
        (triangle.clone(), ModelFormat::Bpt, "triangular"),
        (triangle, ModelFormat::Obj, "triangular"),
        (cylinder, ModelFormat::Obj, "weight 0"),
        (roof, ModelFormat::Svg, "surface"),
        (curve(&[[0.0; 3], [1.0; 3]]).into(), ModelFormat::Svg, "plane"),
        (curve(&[[0.0; 3]; 5]).into(), ModelFormat::Svg, "degree 4"),
        (curve(&bend).with_weights([1.0, 2.0, 1.0]).unwrap().into(), ModelFormat::Svg, "rational"),
        (curve(&[[0.0; 3]; 258]).into(), ModelFormat::Json, "limit"),
    ] {
        let mut bytes = Vec::new();
        let error =
            formats::write_model(&[shape].into_iter().collect(), format, &mut bytes).unwrap_err();
        assert!(
            matches!(error, WriteError::Inexact { shape: 0, .. })
                && error.to_string().contains(reason),
            "{error}"
        );
        assert!(bytes.is_empty());
    }
}

#[test]
fn names_stay_text() {
    let line = Curve::new([[0.0; 3], [1.0, 2.0, 0.0]]).unwrap();
    for name in [
        "a\nv 9 9 9\rf 1 1 1",
        "</title><path d='M0 0H9'/>&amp;\"",
        "\x1b[2J\u{9b}\0",
        "a\\",
        "b # c",
        " ",
    ] {
        let mut named = Model::new();
        named.push_named(name, line.clone());
        named.push(line.clone());
        for format in [ModelFormat::Json, ModelFormat::Obj, ModelFormat::Svg] {
            let text = written(&named, format);
            assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{text:?}");
            let read = model(&text);
            assert_eq!((read.shapes(), read.name(1)), (named.shapes(), None));
            if format == ModelFormat::Json || format == ModelFormat::Svg && !name.contains('\0') {
                assert_eq!(read.name(0), Some(name));
            }
        }
    }
}

#[test]
fn extensions_count_in_any_case() {
    assert_eq!(ModelFormat::from_path("a.b/TEAPOT.BPT").unwrap(), ModelFormat::Bpt);
    assert_eq!("GLB".parse::<formats::MeshFormat>().unwrap(), formats::MeshFormat::Glb);
    assert!(
        ModelFormat::from_path("json").unwrap_err().to_string().contains(".json, .bpt, .obj, .svg")
    );
}
