//! The construction, its numbers and the basis plots.

use super::*;
use casteljau::glam::dvec3;

#[test]
fn dragging_the_constructions_point_sets_its_parameter() {
    for (model, goal) in
        [("cubic", [0.8, 0.4]), ("biquadratic", [0.6, 0.2]), ("triangle", [0.5, 0.1])]
    {
        let mut rig = Rig::new(model);
        rig.press(Key::C);
        let (shape, camera) =
            (rig.workbench.document.model().shapes()[0].clone(), rig.workbench.camera);
        rig.drag(rig.seen(shape.point(0.4, 0.4)), rig.seen(shape.point(goal[0], goal[1])));
        let [u, v] = rig.workbench.settings.parameter;
        assert!((u - goal[0]).abs() + (v - goal[1]).abs() < 2e-3, "{model}: {u}, {v}");
        assert!(rig.workbench.camera == camera && !rig.workbench.document.is_modified());
    }
}

#[test]
fn the_construction_is_stepped_with_its_names_and_numbers() {
    let mut rig = Rig::new("cubic");
    rig.assert_says("with an inflection");
    // The levels of (1, 1), (2, 4), (2, 1), (3, 2) at t = 0.4.
    let firsts = ["(2, 4)", "(1.4, 2.2)", "(1.64, 2.44)", "(1.848, 2.36)"];
    for (level, names) in [4, 7, 9, 10].into_iter().enumerate() {
        rig.press(Key::Num9);
        rig.assert_says(&format!("Level {level} of 3"));
        assert_eq!(firsts.map(|point| rig.says(point)), [0, 1, 2, 3].map(|own| own <= level));
        // Each is painted twice, and one that would overlap another is left out.
        let painted = rig.texts.iter().filter(|(text, _)| text == "P").count() / 2;
        assert!(names - level / 2 <= painted && painted <= names, "{level}: {painted}");
    }
    rig.click("Numbers");
    assert!(!rig.says(firsts[3]));
}

#[test]
fn the_basis_is_that_of_the_shape_with_the_construction() {
    let mut rig = Rig::new("approximation");
    rig.press(Key::B);
    rig.press(Key::C);
    let (index, shape) = rig.workbench.parametrised().unwrap();
    assert_eq!(rig.graphics.renderer.constructed(None), index..index + 1);
    rig.assert_says(&format!("Shape {index}, "));
    rig.assert_says(&format!("basis of degree {}", shape.points().len() - 1));

    let patch = casteljau::Patch::new(
        [1, 2],
        (0..6).map(|k| dvec3((k / 3).into(), (k % 3).into(), (k % 2).into())),
    );
    let source =
        source::Source::built_in([patch.unwrap()].into_iter().collect(), "patch".to_owned());
    rig.workbench.request(Intent::Open(Origin::kept(&source)));
    rig.send([]);
    rig.assert_says("degree 1 in u (left) and 2 in v");
}

#[test]
fn continuity_labels_its_joins() {
    let rig = Rig::new("continuity");
    let place = |name: &str| rig.texts.iter().find(|(text, _)| text == name).unwrap().1;
    assert!(
        place("C0").x < place("C1").x
            && place("C1").x < place("C2").x
            && rig.workbench.view.contains(place("C0"))
    );
}
