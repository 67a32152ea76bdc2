//! CAD files in the viewer.

use super::step::Step;
use super::*;
use crate::task::Progress;
use casteljau::glam::dvec3;
use std::sync::mpsc;

/// Two pins of radius 1 and height 2, at x = 0 and x = 4, and a washer at x = 9.
fn three_parts() -> (Rig, tempfile::TempDir) {
    let mut step = Step::default();
    let ((pin, _), whole) = (step.pin("pin", 1.0), step.product("whole", &[], 1.0));
    let solid = step.plate(&[(DVec3::ZERO, 2.0, 0.0), (DVec3::ZERO, 0.5, 0.0)], 1.0);
    let washer = step.product("washer", &[solid], 1.0);
    for (part, x) in [(pin, 0.0), (pin, 4.0), (washer, 9.0)] {
        let target = step.upright(x * DVec3::X);
        step.place(whole, part, target, false);
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("parts.step"), step.text()).unwrap();
    let mut rig = Rig::new("cubic");
    rig.workbench.request(Intent::Open(Origin::file(&folder.path().join("parts.step"))));
    rig.send([]);
    (rig, folder)
}

fn shown(rig: &Rig) -> Vec<bool> {
    let placed = &rig.workbench.assembly.as_ref().unwrap().placed;
    placed.iter().map(|placed| rig.workbench.settings.shows_part(placed.instance)).collect()
}

#[test]
fn parts_are_selected_hidden_and_isolated() {
    let (mut rig, _folder) = three_parts();
    rig.assert_says("3 parts  ·  10 faces");
    let all = rig.graphics.readings.statistics.triangles;
    rig.click("Parts");
    rig.click_at(rig.seen(dvec3(4.0, 0.0, 2.0)));
    rig.click("Hide part");
    assert_eq!(shown(&rig), [true, false, true]);
    assert!(rig.graphics.readings.statistics.triangles < all);
    rig.send([Event::PointerMoved(rig.seen(dvec3(4.0, 0.0, 2.0)))]);
    assert!(!rig.says("face #"));

    rig.click("washer");
    rig.press(Key::F);
    assert!(rig.workbench.camera.target.distance(dvec3(9.0, 0.0, 0.5)) < 0.5);
    rig.click("Isolate");
    assert_eq!(shown(&rig), [false, false, true]);
    rig.click("Show all");
    assert_eq!(shown(&rig), [true; 3]);
    rig.click("whole");
    rig.press(Key::Delete);
    rig.press(Key::F);
    assert_eq!((shown(&rig), &rig.graphics.readings.error), (vec![false; 3], &None));
}

#[test]
fn the_cursor_reads_the_true_surface_and_sees_a_cap() {
    let (mut rig, _folder) = three_parts();
    rig.send([Event::PointerMoved(rig.seen(dvec3(4.6, -0.8, 1.5)))]);
    for words in
        ["pin  ·  face #", "cylinder  ·  (4.6, -0.8, 1.5)", "1.500)  ·  K = 0, H = -0.5, radius 1"]
    {
        rig.assert_says(words);
    }
    rig.send([Event::PointerMoved(rig.seen(dvec3(8.7, 0.4, 0.9)))]);
    rig.assert_says("H = 1, radius 0.5");
    rig.press(Key::M);
    rig.send([Event::PointerMoved(rig.seen(dvec3(4.5, 0.0, 1.0)))]);
    rig.assert_says("pin  ·  section  ·  (4.5, 0, 1)");
}

#[test]
fn a_close_view_is_refined_in_the_background_and_a_far_one_is_cheap_again() {
    let (mut rig, _folder) = three_parts();
    let (far, whole) = (rig.graphics.readings.statistics, rig.workbench.camera);
    rig.workbench.framing = super::super::workbench::Framing::Free;
    for distance in [3.0, 0.4] {
        rig.workbench.camera = render::Camera { target: dvec3(8.7, 0.4, 1.0), distance, ..whole };
        rig.send([]);
        let pixels = rig.graphics.readings.statistics.pixels.unwrap();
        assert!(0.0 < pixels && pixels <= 0.505, "{distance}: {pixels}");
    }
    rig.workbench.camera = whole;
    rig.send([]);
    assert_eq!(rig.graphics.readings.statistics.triangles, far.triangles);
}

#[test]
fn the_tools_for_nets_are_absent_say_why_and_can_be_had() {
    let (mut rig, folder) = three_parts();
    assert!(!rig.says("Control net") && !rig.says("Construction") && rig.says("Wireframe"));
    rig.workbench.run(Command::Toggle(Layer::Construction));
    assert!(rig.workbench.notices.texts().contains("trimmed"));
    assert!(!rig.workbench.settings.layers.contains(Layer::Construction));

    let path = folder.path().join("nets.bpt");
    rig.workbench.use_file(Purpose::Save(None), path.clone()).unwrap();
    rig.click("Parts");
    rig.click("Make control nets");
    assert_eq!(rig.workbench.title(), "nets of parts.step - casteljau");
    assert_eq!(
        rig.workbench.document.model().shapes().len(),
        open(path).document.model().shapes().len()
    );
    assert!(rig.workbench.assembly.is_none() && rig.says("Add shape"));
}

#[test]
fn long_work_shows_its_progress_and_escape_stops_it() {
    let mut rig = Rig::new("cubic");
    let (sender, receiver) = mpsc::channel();
    rig.workbench.start("Opening".to_owned(), move |progress: &Progress| {
        progress.begin("Meshing")?;
        let _ = progress.advance(0.25);
        sender.send("started")?;
        while progress.advance(0.25).is_continue() {
            std::thread::sleep(Duration::from_millis(1));
        }
        sender.send("stopped")?;
        anyhow::bail!("nobody hears this")
    });
    assert_eq!(receiver.recv(), Ok("started"));
    let Some(Dialog::Work(work)) = &rig.workbench.dialog else { panic!("no dialog") };
    assert_eq!(work.task.stage(), ("Meshing", Some(0.25)));
    rig.press(Key::Escape);
    assert_eq!(receiver.recv(), Ok("stopped"));
    assert_eq!(
        (rig.workbench.title().as_str(), rig.workbench.notices.texts().as_str()),
        ("cubic - casteljau", "")
    );
}
