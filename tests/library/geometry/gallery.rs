use super::support::*;
use casteljau::gallery::{self, Function};
use casteljau::geometry::{EdgeKind, Topology};
use casteljau::glam::{DVec3, dvec3};

#[test]
fn every_entry_builds() {
    for entry in gallery::entries() {
        assert!(gallery::model(entry.name()).unwrap().size() > 0.0, "{}", entry.name());
    }
    assert_eq!(gallery::model("kettle"), None);
}

#[test]
fn the_figures_have_the_textbook_values() {
    assert_eq!(gallery_curve("linear", 0).point(0.5), dvec3(2.0, 3.5, 0.0));
    assert_eq!(gallery_curve("quadratic", 0).point(0.5), dvec3(3.0, 3.25, 0.0));
    assert_eq!(gallery_curve("cubic", 0).point(0.25), dvec3(1.59375, 2.28125, 0.0));
    let rows = [[1.4, 2.2], [2.0, 2.8], [2.4, 1.4], [1.64, 2.44], [2.16, 2.24], [1.848, 2.36]];
    all_near(&gallery_curve("cubic", 0).levels(0.4)[1..].concat(), planar(&rows).points(), 1e-15);
    assert_eq!(gallery_curve("symmetry", 0).point(0.25), gallery_curve("symmetry", 1).point(0.75));
    assert_eq!(gallery_curve("space-quadratic", 0).point(0.5), dvec3(4.0, 5.25, 3.75));
    let [before, after] = [0, 1].map(|k| gallery_curve("local-control", k));
    let apart = |t| before.point(t).distance(after.point(t));
    assert_eq!((apart(0.5), steps(100).map(apart).fold(0.0, f64::max)), (70. / 256., 70. / 256.));
    for (name, middle) in [
        ("bilinear", [2.25, 1.5, 2.25]),
        ("biquadratic", [1.0, 1.0, 2.0]),
        ("biquadratic-moved", [1.0, 1.625, 2.0]),
        ("bicubic", [1.5, 1.5, 2.4375]),
        ("biquintic", [2.5, 2.5, 4.125]),
    ] {
        assert_eq!(gallery_patch(name, 0).point(0.5, 0.5), DVec3::from(middle));
    }
}

#[test]
fn the_approximations_have_the_textbook_errors() {
    let errors = |function: Function| [2, 3, 4, 5, 6].map(|degree| function.error(degree));
    all_near(&errors(Function::Sine), &[0.6849, 0.4978, 0.3938, 0.3264, 0.2789], 5e-5);
    all_near(&errors(Function::Cosine), &[0.1083, 0.0727, 0.0548, 0.0440, 0.0367], 5e-5);
    for function in Function::ALL {
        let graph = function.graph();
        assert_eq!([graph[0].point(0.0).x, graph[graph.len() - 1].point(1.0).x], [0.0, 1.0]);
        for point in graph.iter().flat_map(|curve| steps(20).map(|t| curve.point(t))) {
            near(point.y, function.value(point.x), 1e-9);
        }
    }
    near(gallery_curve("basis", 2).point(0.3), dvec3(0.3, bernstein(2, 5, 0.3), 0.0), 1e-15);
}

#[test]
fn the_large_models_have_their_stated_shape() {
    let bounds = gallery::model("teapot").unwrap().bounds().unwrap();
    assert_eq!([bounds.min.z, bounds.max.z], [0.0, 3.15]);
    for (name, open) in [("teapot", 16), ("vase", 0), ("torus", 0), ("terrain", 400)] {
        let topology = Topology::new(&gallery::model(name).unwrap());
        assert_eq!(topology.edges().iter().filter(|e| e.kind() == EdgeKind::Open).count(), open);
    }
}
