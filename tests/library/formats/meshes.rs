//! Mesh files, read back by other people's crates.

use casteljau::formats::{self, MeshFormat, Warning, WriteError};
use casteljau::glam::{DMat4, DVec3, Vec3};
use casteljau::{Curve, Detail, Mesh, Model, Plan, gallery};
use ply_rs_bw::ply::{DefaultElement, Property};
use std::collections::HashSet;
use std::io::{self, Cursor};

const FORMATS: [MeshFormat; 4] =
    [MeshFormat::Obj, MeshFormat::Ply, MeshFormat::Stl, MeshFormat::Glb];
const NAME: &str = "pot\"}\nf 1 1 1 \\";

/// The teapot and a curve, moved by `offset`.
fn mixed(offset: f64, rate: u32) -> Mesh {
    let moved = DMat4::from_translation(DVec3::new(offset, -offset, 0.0));
    let mut model = Model::new();
    model.push(
        Curve::new([[0.0, 0.0, 4.0], [1.0, 1.0, 5.0], [2.0, 0.0, 4.0]])
            .unwrap()
            .transformed(moved)
            .unwrap(),
    );
    for (index, shape) in gallery::model("teapot").unwrap().shapes().iter().enumerate() {
        model.push_named(if index < 12 { NAME } else { "rest" }, shape.transformed(moved).unwrap());
    }
    Plan::new(&model, Detail::Grid(rate)).unwrap().mesh().unwrap().welded()
}

fn written(mesh: &Mesh, format: MeshFormat) -> (Vec<u8>, Vec<Warning>) {
    let mut bytes = Vec::new();
    let warnings = formats::write_mesh(mesh, format, &mut bytes).unwrap();
    (bytes, warnings)
}

/// The corners of all triangles and the ends of all segments, in order.
#[derive(Default)]
struct Drawn {
    corners: Vec<DVec3>,
    normals: Vec<Vec3>,
    ends: Vec<DVec3>,
}

type Reader = fn(&[u8]) -> Drawn;

impl Drawn {
    fn of(mesh: &Mesh) -> Self {
        let vertex = |&index: &u32| mesh.vertices()[index as usize];
        let position = |index| mesh.origin() + Vec3::from(vertex(index).position).as_dvec3();
        let corners = mesh.triangles().as_flattened();
        Self {
            corners: corners.iter().map(position).collect(),
            normals: corners.iter().map(|index| vertex(index).normal.into()).collect(),
            ends: mesh.segments().as_flattened().iter().map(position).collect(),
        }
    }

    fn obj(bytes: &[u8]) -> Self {
        let no_materials = |_: &_| Err(tobj::LoadError::OpenFileFailed);
        let (models, _) = tobj::load_obj_buf(
            &mut Cursor::new(bytes),
            &tobj::LoadOptions::default(),
            no_materials,
        )
        .unwrap();
        let mut drawn = Self::default();
        for tobj::Model { mesh, .. } in models {
            let at =
                |numbers: &[f64], index: u32| DVec3::from_slice(&numbers[3 * index as usize..]);
            let list = if mesh.face_arities.first() == Some(&2) {
                &mut drawn.ends
            } else {
                &mut drawn.corners
            };
            list.extend(mesh.indices.iter().map(|&index| at(&mesh.positions, index)));
            drawn.normals.extend(
                mesh.normal_indices.iter().map(|&index| at(&mesh.normals, index).as_vec3()),
            );
        }
        drawn.normals.truncate(drawn.corners.len());
        drawn
    }

    fn ply(bytes: &[u8]) -> Self {
        let ply = ply_rs_bw::parser::Parser::<DefaultElement>::new()
            .read_ply(&mut Cursor::new(bytes))
            .unwrap();
        let number = |element: &DefaultElement, key: &str| match element[key] {
            Property::Float(number) => f64::from(number),
            Property::Double(number) => number,
            Property::Int(number) => f64::from(number),
            ref other => panic!("{key} is {other:?}"),
        };
        let at = |index: usize, keys: [&str; 3]| {
            DVec3::from(keys.map(|key| number(&ply.payload["vertex"][index], key)))
        };
        let corners = ply.payload["face"].iter().flat_map(|face| match &face["vertex_indices"] {
            Property::ListInt(indices) => indices.iter().map(|&index| index as usize),
            other => panic!("a face is {other:?}"),
        });
        let ends = ply.payload["edge"]
            .iter()
            .flat_map(|edge| ["vertex1", "vertex2"].map(|key| number(edge, key) as usize));
        Self {
            corners: corners.clone().map(|index| at(index, ["x", "y", "z"])).collect(),
            normals: corners.map(|index| at(index, ["nx", "ny", "nz"]).as_vec3()).collect(),
            ends: ends.map(|index| at(index, ["x", "y", "z"])).collect(),
        }
    }

    fn glb(bytes: &[u8]) -> Self {
        let file = gltf::Gltf::from_slice(bytes).unwrap();
        assert_eq!(
            file.nodes().map(|node| node.name().unwrap()).collect::<Vec<_>>(),
            [NAME, "rest", "curves"]
        );
        // The crate rounds a translation to f32, so it is taken from the JSON.
        let json: serde_json::Value =
            serde_json::from_slice(&gltf::Glb::from_slice(bytes).unwrap().json).unwrap();
        let mut drawn = Self::default();
        for node in file.default_scene().unwrap().nodes() {
            let origin = DVec3::from(
                [0, 1, 2].map(|k| json["nodes"][node.index()]["translation"][k].as_f64().unwrap()),
            );
            let primitive = node.mesh().unwrap().primitives().next().unwrap();
            let reader = primitive.reader(|_| file.blob.as_deref());
            let positions: Vec<Vec3> = reader.read_positions().unwrap().map(Vec3::from).collect();
            let indices: Vec<u32> = reader.read_indices().unwrap().into_u32().collect();
            let list = if primitive.mode() == gltf::mesh::Mode::Lines {
                &mut drawn.ends
            } else {
                &mut drawn.corners
            };
            list.extend(indices.iter().map(|&index| origin + positions[index as usize].as_dvec3()));
            if let Some(normals) = reader.read_normals().map(Vec::from_iter) {
                drawn
                    .normals
                    .extend(indices.iter().map(|&index| Vec3::from(normals[index as usize])));
            }
        }
        drawn
    }
}

fn stl_corners(bytes: &[u8]) -> Vec<DVec3> {
    let mut cursor = Cursor::new(bytes);
    let corners = |triangle: io::Result<stl_io::Triangle>| {
        let triangle = triangle.unwrap();
        let [a, b, c] = triangle.vertices.map(|vertex| Vec3::from(vertex.0).as_dvec3());
        assert!(
            (b - a).cross(c - a).normalize().dot(Vec3::from(triangle.normal.0).as_dvec3())
                > 0.999_999
        );
        [a, b, c]
    };
    stl_io::create_stl_reader(&mut cursor).unwrap().flat_map(corners).collect()
}

#[track_caller]
fn assert_alike(read: &[DVec3], expected: &[DVec3], tolerance: f64) {
    assert_eq!(read.len(), expected.len());
    assert!(read.iter().zip(expected).all(|(a, b)| a.distance(*b) <= tolerance));
    let distinct = |points: &[DVec3]| {
        points.iter().map(|&p| (p + 0.0).to_array().map(f64::to_bits)).collect::<HashSet<_>>().len()
    };
    assert_eq!(distinct(read), distinct(expected));
}

#[test]
fn triangles_normals_and_lines_read_back_near_and_far() {
    for offset in [0.0, 5e6 + 0.3] {
        let mesh = mixed(offset, 6);
        let expected = Drawn::of(&mesh);
        // Near zero, OBJ has the shortest decimals that give the same f32.
        let decimals = if offset == 0.0 { 5e-7 } else { 0.0 };
        let readers: [(_, Reader, _); 3] = [
            (MeshFormat::Obj, Drawn::obj, decimals),
            (MeshFormat::Ply, Drawn::ply, 0.0),
            (MeshFormat::Glb, Drawn::glb, 0.0),
        ];
        for (format, read, tolerance) in readers {
            let (bytes, warnings) = written(&mesh, format);
            let drawn = read(&bytes);
            assert_eq!(warnings, []);
            assert_alike(&drawn.corners, &expected.corners, tolerance);
            assert_alike(&drawn.ends, &expected.ends, tolerance);
            assert!(drawn.normals == expected.normals, "{format:?}");
        }
    }
}

#[test]
fn stl_warns_of_what_distance_costs_it() {
    for offset in [0.0, 20.0, 2000.0, 5e6] {
        let mesh = mixed(offset, 6);
        let (bytes, warnings) = written(&mesh, MeshFormat::Stl);
        let (shift, tolerance) = match (offset, &warnings[..]) {
            (0.0, [Warning::Skipped { count: 1, .. }]) => (DVec3::ZERO, 0.0),
            (20.0, [_]) => (DVec3::ZERO, 2e-6),
            (2000.0, [Warning::Rounded { distance, .. }, _]) if *distance < 1e-4 => {
                (DVec3::ZERO, *distance * 1.000_001)
            }
            (5e6, [Warning::Moved { origin, .. }, _]) => (*origin, 0.0),
            other => panic!("{other:?}"),
        };
        let corners: Vec<DVec3> =
            stl_corners(&bytes).into_iter().map(|corner| corner + shift).collect();
        assert_alike(&corners, &Drawn::of(&mesh).corners, tolerance);
    }
}

#[test]
fn glb_has_one_node_for_surfaces_with_many_names() {
    let mut model = Model::new();
    for shape in gallery::model("teapot").unwrap().shapes().iter().cycle().take(100) {
        model.push_named(model.shapes().len().to_string(), shape.clone());
    }
    let mesh = Plan::new(&model, Detail::Grid(2)).unwrap().mesh().unwrap().welded();
    let (bytes, warnings) = written(&mesh, MeshFormat::Glb);
    assert!(matches!(warnings[..], [Warning::Skipped { count: 100, .. }]));
    let file = gltf::Gltf::from_slice(&bytes).unwrap();
    let primitives = file.meshes().flat_map(|mesh| mesh.primitives());
    let counts: Vec<usize> =
        primitives.map(|primitive| primitive.indices().unwrap().count()).collect();
    assert_eq!(counts, [3 * mesh.triangles().len()]);
}

#[test]
fn progress_rises_to_one_and_a_full_disk_is_an_error() {
    let mesh = mixed(0.0, 50);
    for format in FORMATS {
        let mut fractions = Vec::new();
        formats::write_mesh_with_progress(&mesh, format, io::sink(), |fraction| {
            fractions.push(fraction)
        })
        .unwrap();
        assert!(
            fractions.len() > 1 && fractions.is_sorted() && fractions.last() == Some(&1.0),
            "{fractions:?}"
        );
        let full = formats::write_mesh(&mesh, format, &mut [0; 1000][..]);
        assert!(matches!(full, Err(WriteError::Io(_))));
    }
}

#[test]
fn a_mesh_with_nothing_for_the_format_is_refused() {
    let line: Model = [Curve::new([DVec3::ZERO, DVec3::X]).unwrap()].into_iter().collect();
    let line = Plan::new(&line, Detail::Grid(1)).unwrap().mesh().unwrap();
    for (mesh, format) in [(line, MeshFormat::Stl), (Mesh::default(), MeshFormat::Glb)] {
        assert!(matches!(
            formats::write_mesh(&mesh, format, io::sink()),
            Err(WriteError::Empty { .. })
        ));
    }
}
