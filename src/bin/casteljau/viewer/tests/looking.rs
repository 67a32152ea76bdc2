//! The camera, the section, and what the cursor finds.

use super::*;
use casteljau::glam::dvec3;

#[test]
fn a_hidden_point_is_grabbed_only_with_the_x_ray() {
    let mut rig = Rig::new("sphere");
    // The lower pole, which is behind the sphere.
    let (from, before) = (rig.seen(DVec3::NEG_Z), rig.workbench.camera);
    rig.drag(from, from + vec2(30.0, 0.0));
    assert!(!rig.workbench.document.is_modified() && rig.workbench.camera != before);
    rig.click("X-ray");
    let from = rig.seen(DVec3::NEG_Z);
    rig.drag(from, from + vec2(30.0, 0.0));
    assert!(rig.workbench.document.is_modified());
}

#[test]
fn a_flat_model_pans_and_f_straightens_it() {
    let mut rig = Rig::new("cubic");
    let (before, empty) = (rig.workbench.camera, rig.workbench.view.left_top() + vec2(20.0, 20.0));
    let point = rig.place_of(P1);
    rig.drag(empty, empty + vec2(40.0, 30.0));
    assert!(rig.place_of(P1).distance(point + vec2(40.0, 30.0)) < 0.01);
    let gizmo = rig.workbench.in_window(rig.workbench.gizmo_knobs()[0].1);
    rig.drag(gizmo, gizmo - vec2(50.0, 50.0));
    assert!(!rig.workbench.is_face_on());
    rig.press(Key::F);
    assert_eq!(rig.workbench.camera, before);
}

#[test]
fn the_gizmo_looks_along_an_axis_and_then_against_it() {
    let mut rig = Rig::new("bicubic");
    for forward in [DVec3::NEG_X, DVec3::X] {
        let (_, knob) =
            *rig.workbench.gizmo_knobs().iter().find(|(end, _)| *end == DVec3::X).unwrap();
        rig.click_at(rig.workbench.in_window(knob));
        assert!(rig.workbench.camera.forward().distance(forward) < 1e-12);
    }
}

#[test]
fn f_fits_the_selection_and_then_the_whole() {
    let mut rig = Rig::new("teapot");
    let whole = rig.workbench.camera;
    rig.workbench.document.select(Selection::Shape(17));
    rig.press(Key::F);
    let shape = rig.workbench.document.model().shapes()[17].clone();
    assert!(rig.workbench.camera.distance < whole.distance / 2.0);
    assert!(shape.points().iter().all(|&point| rig.workbench.view.contains(rig.seen(point))));
    rig.press(Key::F);
    assert_eq!(rig.workbench.camera, whole);
}

#[test]
fn a_double_click_sets_the_centre_and_the_cursor_reads_the_surface() {
    let mut rig = Rig::new("sphere");
    rig.press(Key::N);
    let point = dvec3(0.36, -0.8, 0.48);
    let place = rig.seen(point);
    rig.send([Event::PointerMoved(place)]);
    rig.assert_says("(0.36, -0.8, 0.48)  ·  (u, v) = (");
    rig.assert_says("K = 1, H = -1, radius 1");
    rig.send([
        button(place, true),
        button(place, false),
        button(place, true),
        button(place, false),
    ]);
    assert!(rig.workbench.camera.target.distance(point) < 1e-5);
}

#[test]
fn a_section_follows_its_handle_and_stays_within_the_model() {
    let mut rig = Rig::new("sphere");
    rig.press(Key::N);
    rig.click("Section");
    let section = rig.workbench.settings.section.unwrap();
    assert!(section.axis == 1 && section.faces(&rig.workbench.camera));
    rig.send([Event::PointerMoved(rig.seen(dvec3(0.2, 0.0, 0.3)))]);
    rig.assert_says("section  ·  (0.2, 0, 0.3)");
    for (step, value) in [(-0.4, -0.4), (3.0, 1.0)] {
        let corners = rig.workbench.section_handles().map(|(corner, ..)| corner);
        let corner = corners
            .into_iter()
            .find(|&corner| rig.workbench.view.contains(rig.seen(corner)))
            .unwrap();
        rig.drag(rig.seen(corner), rig.seen(corner + step * DVec3::Y));
        assert!((rig.workbench.settings.section.unwrap().value - value).abs() < 1e-4);
    }
    rig.click("Close");
    assert_eq!(rig.workbench.settings.section, None);
}

#[test]
fn the_first_camera_is_as_the_command_line_asks() {
    let (eye, target) = (dvec3(3.0, 4.0, 5.0), DVec3::X);
    let rig =
        Rig::of(open_with("cubic", Aim { eye: Some(eye), target: Some(target), ..Aim::default() }));
    assert!(
        rig.workbench.camera.eye().distance(eye) < 1e-12 && rig.workbench.camera.target == target
    );
}

#[test]
fn controls_appear_only_where_they_apply_and_the_legend_is_beside_the_view() {
    let mut rig = Rig::new("cubic");
    assert!(
        rig.says("Curvature comb")
            && !["Zebra", "Section", "Wireframe", "Comb scale"].iter().any(|label| rig.says(label))
    );
    rig.click("Curvature comb");
    rig.assert_says("Comb scale");
    let mut rig = Rig::new("torus");
    assert!(!rig.says("Curvature comb") && !rig.says("Range") && !rig.says("Stripes"));
    rig.click("Zebra");
    rig.assert_says("Stripes");
    rig.click("Gaussian");
    rig.assert_says("Range");
    let (_, title) = rig.texts.iter().find(|(text, _)| text == "Gaussian\ncurvature").unwrap();
    assert!(title.x > rig.workbench.view.right() + 20.0);
}
