//! Opening, reloading, saving and exporting.

use super::*;

#[derive(Debug)]
struct Dropped(std::path::PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn of_dropped_files_the_first_opens_and_the_others_come_next() {
    let folder = tempfile::tempdir().unwrap();
    let mut input = egui::RawInput::default();
    for name in ["a.csv", "b.csv"] {
        fs::write(folder.path().join(name), "0,0\n1,2\n3,1\n").unwrap();
        input.dropped_files.push(std::sync::Arc::new(Dropped(folder.path().join(name))));
    }
    let mut workbench = open("cubic");
    egui::Context::default()
        .run_pass(input, |context| workbench.handle_input(context))
        .drop_without_applying_deltas();
    for name in ["a.csv", "b.csv", "teapot"] {
        finish_work(&mut workbench);
        assert_eq!(workbench.origin.name(), name);
        workbench.run(Command::NextModel);
    }
}

#[test]
fn a_changed_file_reloads_unless_it_is_broken_or_there_are_edits() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("line.json");
    let write = |end: &str| {
        fs::write(
            &path,
            format!(r#"{{"version":1,"shapes":[{{"kind":"curve","points":[[0,0],[{end},0]]}}]}}"#),
        )
        .unwrap()
    };
    write("1");
    let mut workbench = open(&path);
    let end_after = |workbench: &mut Workbench, end: &str| {
        write(end);
        assert_eq!([workbench.poll_file(), workbench.poll_file()], [false, true]);
        finish_work(workbench);
        workbench.document.position(P1).x
    };
    assert_eq!(end_after(&mut workbench, "22"), 22.0);
    assert_eq!(end_after(&mut workbench, "oops"), 22.0);
    assert!(workbench.notices.texts().contains("line.json"));
    nudge(&mut workbench);
    assert_eq!(end_after(&mut workbench, "333"), 9.0);

    // Saving now would overwrite somebody's work, so it asks.
    workbench.run(Command::Save);
    assert!(matches!(workbench.dialog, Some(Dialog::Chooser(_))));
    workbench.take_answer(Answer::Chosen(path.clone()));
    assert!(workbench.dialog.is_none() && !workbench.document.is_modified());
    assert_eq!([workbench.poll_file(), workbench.poll_file()], [false, false]);
}

#[test]
fn a_failed_open_or_save_leaves_the_model_and_its_edits() {
    let folder = tempfile::tempdir().unwrap();
    let mut workbench = open("cubic");
    nudge(&mut workbench);
    workbench.proceed(Intent::Open(Origin::file(&folder.path().join("absent.bpt"))));
    finish_work(&mut workbench);
    assert!(workbench.notices.texts().contains("absent.bpt"));
    assert!(
        workbench
            .use_file(Purpose::Save(Some(Intent::Quit)), folder.path().join("no/folder.json"))
            .is_err()
    );
    assert_eq!(
        (workbench.title().as_str(), workbench.requests.quit),
        ("cubic* - casteljau", false)
    );
    let rescued = workbench.rescue().unwrap().unwrap();
    assert_eq!(open(&rescued).document.model(), workbench.document.model());
    fs::remove_file(rescued).unwrap();
}

#[test]
fn an_export_says_what_it_will_write_and_writes_that() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = Rig::new("bicubic");
    let export = |rig: &mut Rig, name: &str| {
        rig.click("Export…");
        rig.send([
            Event::Text(folder.path().join(name).display().to_string()),
            key(Key::Enter, Modifiers::NONE),
        ]);
        fs::read(folder.path().join(name)).unwrap_or_else(|_| panic!("{name} {:?}", rig.texts))
    };
    let triangles =
        |file: Vec<u8>| stl_io::read_stl(&mut std::io::Cursor::new(file)).unwrap().faces.len();
    rig.send([key(Key::E, Modifiers::COMMAND)]);
    rig.assert_says("32 triangles, with 4 open edges");
    assert_eq!(triangles(export(&mut rig, "grid.stl")), 32);
    rig.assert_says("grid.stl has 4 open edges");

    rig.workbench.settings.detail = Detail::default();
    rig.send([key(Key::E, Modifiers::COMMAND)]);
    rig.click(&rig.texts.iter().find(|(text, _)| text.starts_with("Automatic")).unwrap().0.clone());
    rig.send([Event::Text("-".into())]);
    assert!(rig.says("above 0") && !rig.says("Export…"));
    rig.send([key(Key::Backspace, Modifiers::NONE), Event::Text("0.05".into())]);
    let options = casteljau::LeanOptions::new().with_tolerance(0.05);
    let count = casteljau::LeanMesh::of_model(rig.workbench.document.model(), options)
        .unwrap()
        .into_mesh()
        .triangles()
        .len();
    rig.assert_says(&format!("{count} triangles, with"));
    assert_eq!(triangles(export(&mut rig, "lean.stl")), count);

    for (choice, is_turned) in [("The model's z is up", true), ("Its y is up", false)] {
        rig.send([key(Key::E, Modifiers::COMMAND)]);
        rig.click(choice);
        let file = gltf::Gltf::from_slice(&export(&mut rig, &format!("{is_turned}.glb"))).unwrap();
        assert_eq!(file.nodes().any(|node| node.transform().decomposed().1[3] < 0.9), is_turned);
    }
}

#[test]
fn save_as_writes_each_format_of_convert_and_a_loss_leaves_the_edits_unsaved() {
    let folder = tempfile::tempdir().unwrap();
    for (model, name, is_whole) in [
        ("bicubic", "a.bpt", true),
        ("bicubic", "a.obj", true),
        ("cubic", "a.svg", true),
        ("teapot", "b.bpt", false),
    ] {
        let (mut workbench, path) = (open(model), folder.path().join(name));
        workbench.document.select(Selection::Point(P1));
        workbench.document.adjust_point(DVec3::new(9.0, 9.0, 0.0), 1.0).unwrap();
        workbench.use_file(Purpose::Save(Some(Intent::Quit)), path.clone()).unwrap();
        assert_eq!(
            (workbench.requests.quit, workbench.document.is_modified()),
            (is_whole, !is_whole),
            "{name}"
        );
        assert!(
            open(&path).document.position(P1).distance(DVec3::new(9.0, 9.0, 0.0)) < 1e-9,
            "{name}"
        );
    }
}
