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
    let far = [[5e6 + 0.1, 0.3, 0.0], [5e6, 1e-7, 0.0], [5e6 - 0.7, 2.0, 0.0], [5e6, -1.0, 0.0]];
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
