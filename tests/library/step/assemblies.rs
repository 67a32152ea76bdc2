//! Parts in their places, with their units, names and colours, and the files that keep them.

use super::writer::{Id, Step};
use super::{assert_solid, brep, can, lean, mesh};
use crate::tessellate::judge::{Seams, position};
use casteljau::formats::{self, MeshFormat, MeshWriter, Warning};
use casteljau::glam::{DMat4, DVec3, Mat4, Vec3, dvec3};
use casteljau::{LeanMesh, LeanOptions, Mesh};
use std::f64::consts::PI;

fn bounds(points: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
    points.fold([DVec3::MAX, DVec3::MIN], |[low, high], point| [low.min(point), high.max(point)])
}

#[track_caller]
fn assert_bounds(mesh: &Mesh, expected: [DVec3; 2]) {
    let found = bounds(mesh.vertices().iter().map(|vertex| mesh.origin() + position(vertex)));
    assert!(found[0].distance(expected[0]).max(found[1].distance(expected[1])) < 0.03, "{found:?}");
}

/// A pin in centimetres, stood at x = 2 and laid along y at x = 4 in an assembly in inches.
fn two_pins() -> String {
    let mut step = Step::default();
    let ((pin, solid), whole) =
        (step.pin(r"B\X2\00F6\X0\lz''en #1", 10.0), step.product("whole", &[], 25.4));
    step.paint(solid, "COLOUR_RGB('',1.,0.5,0.)", 0.25);
    step.paint(Id(solid.0 - 2), "DRAUGHTING_PRE_DEFINED_COLOUR('blue')", 0.0);
    let targets = [step.upright(2.0 * DVec3::X), step.axes(4.0 * DVec3::X, DVec3::Y, DVec3::X)];
    step.place(whole, pin, targets[0], false);
    step.place(whole, pin, targets[1], true);
    step.text()
}

const TWO_PINS_BOUNDS: [DVec3; 2] = [dvec3(40.8, -10.0, -10.0), dvec3(111.6, 20.0, 20.0)];

#[test]
fn each_representation_has_its_own_unit_and_a_link_may_be_swapped() {
    let (text, tolerance) = (two_pins(), 0.01);
    let (brep, mesh) = (brep(&text), mesh(&text, tolerance));
    let names: Vec<_> = brep
        .instances()
        .iter()
        .map(|instance| (&*instance.name, instance.parent, instance.body))
        .collect();
    let pin = "Bölz'en #1";
    assert_eq!(
        names,
        [
            ("whole", None, None),
            (pin, Some(0), None),
            ("", Some(1), Some(0)),
            (pin, Some(0), None),
            ("", Some(3), Some(0))
        ]
    );
    assert_eq!((brep.unit(), lean(&text, tolerance).bodies().len()), ("centimetre", 1));
    assert_bounds(&mesh, TWO_PINS_BOUNDS);
    for part in mesh.parts() {
        assert!(
            text.contains(&format!("#{}=ADVANCED_FACE", part.shape))
                && part.name.as_deref() == Some(pin)
        );
    }
}

#[test]
fn a_placement_belongs_to_the_representation_that_lists_it() {
    for order in [0, 1] {
        let mut step = Step::default();
        let [own, target] = [DVec3::ZERO, 5.0 * DVec3::X].map(|origin| step.upright(origin));
        let solid = step.plate(&[(DVec3::ZERO, 1.0, 0.0)], 2.0);
        let (pin, whole) =
            (step.product("pin", &[own, solid], 1.0), step.product("whole", &[own, target], 1.0));
        step.link([whole, pin], [pin.shape, whole.shape], [[own, target], [target, own]][order]);
        assert_bounds(&mesh(&step.text(), 0.001), [dvec3(4.0, -1.0, 0.0), dvec3(6.0, 1.0, 2.0)]);
    }
}

#[test]
fn a_mirrored_and_scaled_instance_faces_outward_within_the_tolerance() {
    let mut step = Step::default();
    let (pin, _) = step.pin("pin", 1.0);
    let item = step.mirrored(pin, DVec3::X, 3.0);
    let text = step.part(&[item]);
    assert!(brep(&text).instances()[1].transform.matrix3.determinant() < 0.0);
    assert_solid(&text, 54.0 * PI, 54.0 * PI, "mirrored");
    assert_bounds(&mesh(&text, 0.001), [dvec3(-2.0, -3.0, -6.0), dvec3(4.0, 3.0, 0.0)]);
}

fn written(format: MeshFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    MeshWriter::new(format)
        .with_z_up(true)
        .write_lean(lean(&two_pins(), 0.01), &mut bytes, |_| {})
        .unwrap();
    bytes
}

#[test]
fn a_glb_keeps_the_tree_and_its_colours_in_metres_and_upright() {
    let gltf = gltf::Gltf::from_slice(&written(MeshFormat::Glb)).unwrap();
    assert_eq!(
        (gltf.meshes().len(), gltf.nodes().filter(|node| node.mesh().is_some()).count()),
        (1, 2)
    );
    assert_eq!(gltf.nodes().filter(|node| node.name() == Some("whole")).count(), 1);
    let mut colors: Vec<_> = gltf
        .materials()
        .map(|material| {
            (
                material
                    .pbr_metallic_roughness()
                    .base_color_factor()
                    .map(|part| (100.0 * part).round() as u8),
                material.alpha_mode(),
            )
        })
        .collect();
    colors.sort_by_key(|color| color.0);
    assert_eq!(
        colors,
        [
            ([0, 0, 100, 100], gltf::material::AlphaMode::Opaque),
            ([100, 21, 0, 75], gltf::material::AlphaMode::Blend)
        ]
    );
    let mut pending: Vec<_> =
        gltf.default_scene().unwrap().nodes().map(|node| (node, DMat4::IDENTITY)).collect();
    let mut points = Vec::new();
    while let Some((node, above)) = pending.pop() {
        let matrix = above * Mat4::from_cols_array_2d(&node.transform().matrix()).as_dmat4();
        pending.extend(node.children().map(|child| (child, matrix)));
        for primitive in node.mesh().iter().flat_map(gltf::Mesh::primitives) {
            let positions = primitive.reader(|_| gltf.blob.as_deref()).read_positions().unwrap();
            points.extend(positions.map(|at| matrix.transform_point3(Vec3::from(at).as_dvec3())));
        }
    }
    let found = bounds(points.iter().map(|at| 1000.0 * dvec3(at.x, -at.z, at.y)));
    assert!(
        found[0].distance(TWO_PINS_BOUNDS[0]).max(found[1].distance(TWO_PINS_BOUNDS[1])) < 0.03,
        "{found:?}"
    );
}

#[test]
fn obj_keeps_names_and_ply_keeps_colours() {
    use ply_rs_bw::ply::{DefaultElement, Property};
    assert!(String::from_utf8(written(MeshFormat::Obj)).unwrap().contains("\ng Bölz'en _1\n"));
    let ply = ply_rs_bw::parser::Parser::<DefaultElement>::new()
        .read_ply(&mut &written(MeshFormat::Ply)[..])
        .unwrap();
    let color = |vertex: &DefaultElement| {
        ["red", "green", "blue", "alpha"].map(|name| {
            if let Property::UChar(part) = vertex[name] { part } else { panic!("{name}") }
        })
    };
    let colors: std::collections::BTreeSet<_> = ply.payload["vertex"].iter().map(color).collect();
    assert_eq!(Vec::from_iter(colors), [[0, 0, 255, 255], [255, 128, 0, 191]]);
}

/// An assembly whose parts are in the named files, 5 apart.
fn naming(files: &[&str]) -> String {
    let mut step = Step::default();
    let whole = step.product("whole", &[], 1.0);
    for (index, name) in files.iter().enumerate() {
        let (part, target) =
            (step.product("part", &[], 1.0), step.upright(5.0 * index as f64 * DVec3::X));
        let document = step.add(format!("DOCUMENT_FILE('{name}','','',$,'',$)"));
        step.add(format!("APPLIED_DOCUMENT_REFERENCE({document},'',({}))", part.definition));
        step.place(whole, part, target, false);
    }
    step.text()
}

#[test]
fn parts_are_read_from_the_models_own_folder_and_below_only() {
    let top = tempfile::tempdir().unwrap();
    let (folder, outside) = (top.path().join("model"), top.path().join("outside.stp"));
    std::fs::create_dir_all(folder.join("parts")).unwrap();
    for path in [&outside, &folder.join("parts/can.stp")] {
        std::fs::write(path, can()).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(&outside, folder.join("link.stp")).unwrap();
    let refused = ["../outside.stp", outside.to_str().unwrap(), "link.stp", "absent.stp"];
    let text = naming(&[&["parts/can.stp", r"parts\\can.stp"], &refused[..]].concat());
    std::fs::write(folder.join("whole.step"), &text).unwrap();
    let document = formats::open(folder.join("whole.step")).unwrap();
    let missing = document.warnings.iter().map(|warning| {
        if let Warning::MissingFile { name, .. } = warning { name } else { panic!("{warning}") }
    });
    assert!(missing.eq(refused));
    let lean = LeanMesh::of_brep(&document.brep.unwrap(), LeanOptions::new()).unwrap();
    assert_eq!(lean.bodies().len(), 1);
    assert!((Seams::of(&lean.into_mesh()).volume - 4.0 * PI).abs() < 0.02);
    assert!(formats::open_from(text.as_bytes()).unwrap_err().to_string().contains("parts/can.stp"));

    std::fs::write(folder.join("self.step"), naming(&["self.step"])).unwrap();
    assert!(formats::open(folder.join("self.step")).unwrap_err().to_string().contains("circular"));
}

#[test]
fn free_curves_are_kept_only_where_there_is_no_face() {
    for has_solid in [false, true] {
        let mut step = Step::default();
        let circle = step.placed("CIRCLE", DVec3::ZERO, &[9.0]);
        let mut items = vec![
            step.add(format!("GEOMETRIC_CURVE_SET('',({circle}))")),
            step.add("BLOCK('',$,1.,1.,1.)"),
        ];
        items.extend(has_solid.then(|| step.plate(&[(DVec3::ZERO, 1.0, 0.0)], 2.0)));
        let text = step.part(&items);
        let warnings: Vec<String> = formats::open_from(text.as_bytes())
            .unwrap()
            .warnings
            .iter()
            .map(Warning::to_string)
            .collect();
        let expected = [
            "skipped shapes of a kind that is not read: 1",
            "skipped curves that bound no face: 1",
        ];
        assert_eq!(warnings, expected[..1 + usize::from(has_solid)]);
        assert_eq!(mesh(&text, 0.01).segments().is_empty(), has_solid);
    }
}
