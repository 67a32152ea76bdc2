use super::devices::{meshes, plan};
use super::judge::{Seams, position};
use super::models::{self, quad};
use casteljau::geometry::{EdgeKind, Topology};
use casteljau::glam::{DQuat, DVec3, Vec3};
use casteljau::tessellate::Options;
use casteljau::{Curve, Detail, Model, Patch, Plan, gallery};
use std::f64::consts::{PI, TAU};

fn edge_counts(model: &Model) -> [usize; 3] {
    let topology = Topology::new(model);
    [EdgeKind::Shared, EdgeKind::Open, EdgeKind::Collapsed]
        .map(|kind| topology.edges().iter().filter(|edge| edge.kind() == kind).count())
}

fn cube() -> Model {
    let face = |axis: usize, level: f64| {
        quad([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[a, b]| {
            let mut corner = [level, a, b];
            corner.rotate_right(axis);
            corner
        }))
    };
    (0..3).flat_map(|axis| [face(axis, 0.0), face(axis, 1.0)]).collect()
}

#[test]
fn random_shells_are_closed_and_face_outward() {
    for seed in 0..12 {
        let model = models::shell(seed);
        let grids = [1, 2, 7].map(Detail::Grid);
        for detail in grids.into_iter().chain([3.0, 0.3, 0.01].map(Detail::Tolerance)) {
            for (device, mesh) in meshes(&plan(&model, detail)) {
                let (label, seams) = (format!("seed {seed}, {device}, {detail}"), Seams::of(&mesh));
                seams.assert_closed(&label);
                assert!(seams.volume > 1.0, "{label}");
                Seams::of(&mesh.welded()).assert_closed(&label);
            }
        }
    }
}

#[test]
fn a_shell_with_a_face_missing_is_open_only_there() {
    for seed in 0..8 {
        let shapes = models::shell(seed).shapes().to_vec();
        let hole = shapes[0].boundaries();
        let plan = plan(&shapes[1..].iter().cloned().collect(), Detail::Tolerance(0.005));
        assert_eq!(plan.open_edge_count(), hole.len());
        let length = |curve: &Curve| {
            (0..200)
                .map(|k| {
                    curve
                        .point(f64::from(k) / 200.0)
                        .distance(curve.point(f64::from(k + 1) / 200.0))
                })
                .sum::<f64>()
        };
        let around: f64 = hole.iter().map(length).sum();
        for (device, mesh) in meshes(&plan) {
            let seams = Seams::of(&mesh);
            seams.assert_sound(&device);
            assert!(
                (0.99..1.0001).contains(&(seams.open_length() / around)),
                "seed {seed}, {device}"
            );
        }
    }
}

#[test]
fn poles_make_no_degenerate_triangles() {
    let sphere = gallery::model("sphere").unwrap();
    let mirrored = models::mapped(&sphere, |point| -point);
    for model in [sphere, mirrored] {
        for detail in [Detail::Grid(1), Detail::Grid(2), Detail::Grid(9), Detail::Tolerance(0.003)]
        {
            for (device, mesh) in meshes(&plan(&model, detail)) {
                Seams::of(&mesh).assert_closed(&format!("{device}, {detail}"));
                assert!(Seams::of(&mesh).volume > 1.3);
            }
        }
    }
}

#[test]
fn the_teapot_has_its_known_edges() {
    let teapot = gallery::model("teapot").unwrap();
    assert_eq!(edge_counts(&teapot), [52, 16, 8]);
    assert_eq!(plan(&teapot, Detail::Grid(10)).triangle_count(), 32 * 200 - 8 * 10);
}

#[test]
fn one_patch_can_close_on_itself() {
    let ring = [[0.0, 0.0], [3.0, 2.0], [-3.0, 2.0], [0.0, 0.0]];
    let rows = [(0.0, 0.0), (1.0, 0.5), (1.0, 1.5), (0.0, 2.0)];
    let points =
        rows.into_iter().flat_map(|(width, z)| ring.map(|[x, y]| [x * width, y * width, z]));
    let pod = Model::from_iter([Patch::new([3, 3], points).unwrap()]);
    let points = [0.0, 1.0].into_iter().flat_map(|z| ring.map(|[x, y]| [x, y, z]));
    let tube = Model::from_iter([Patch::new([1, 3], points).unwrap()]);
    assert_eq!([edge_counts(&pod), edge_counts(&tube)], [[1, 0, 2], [1, 2, 0]]);
    for detail in [Detail::Grid(1), Detail::Grid(2), Detail::Grid(5), Detail::Tolerance(0.01)] {
        for (device, mesh) in meshes(&plan(&pod, detail)) {
            Seams::of(&mesh).assert_closed(&format!("{device}, {detail}"));
        }
        for (device, mesh) in meshes(&plan(&tube, detail)) {
            let seams = Seams::of(&mesh);
            assert!(
                seams.degenerate == 0 && seams.open.iter().all(|[a, b]| a.z == b.z),
                "{device}, {detail}"
            );
        }
    }
}

#[test]
fn a_moebius_strip_meshes_with_one_seam() {
    let rung = |k: u32, side: f64| {
        let angle = TAU * f64::from(k) / 8.0;
        (DQuat::from_rotation_z(angle)
            * (2.0 * DVec3::X + DQuat::from_rotation_y(angle / 2.0) * DVec3::Z * side))
            .to_array()
    };
    let model: Model = (0..8)
        .map(|k| quad([rung(k, -0.5), rung(k + 1, -0.5), rung(k + 1, 0.5), rung(k, 0.5)]))
        .collect();
    assert_eq!(edge_counts(&model), [8, 16, 0]);
    for (device, mesh) in meshes(&plan(&model, Detail::Grid(4))) {
        let seams = Seams::of(&mesh);
        assert_eq!((seams.open.len(), seams.misoriented), (16 * 4, 4), "{device}");
    }
}

#[test]
fn a_fin_on_an_edge_leaves_a_shell_facing_outward() {
    let mut model = cube();
    model.push(quad([[0.0; 3], [0.0, 0.0, 1.0], [-1.0, -1.0, 1.0], [-1.0, -1.0, 0.0]]));
    assert_eq!(edge_counts(&model), [12, 3, 0]);
    for (device, mesh) in meshes(&plan(&model, Detail::Grid(3))) {
        let seams = Seams::of(&mesh);
        assert_eq!((seams.open.len(), seams.misoriented), (9, 0), "{device}");
        assert!((seams.volume - 1.0).abs() < 1e-6, "{device}");
    }
}

#[test]
fn a_t_junction_is_open() {
    let tile = |x: f64, [low, high]: [f64; 2]| {
        quad([[x, low, 0.0], [x + 1.0, low, 0.0], [x + 1.0, high, 0.0], [x, high, 0.0]])
    };
    let model =
        Model::from_iter([tile(0.0, [0.0, 2.0]), tile(1.0, [0.0, 1.0]), tile(1.0, [1.0, 2.0])]);
    assert_eq!(plan(&model, Detail::Auto).open_edge_count(), 10);
}

#[test]
fn edges_with_the_same_ends_and_middle_need_not_be_the_same() {
    let sheet = |wave: f64, y: f64| {
        let edge = [[0.0, 0.0, 0.0], [1.0, 0.0, wave], [2.0, 0.0, -wave], [3.0, 0.0, 0.0]];
        Patch::new([3, 1], edge.into_iter().flat_map(|[x, _, z]| [[x, 0.0, z], [x, y, 0.0]]))
            .unwrap()
    };
    assert_eq!(edge_counts(&Model::from_iter([sheet(1.0, 1.0), sheet(1.0, -1.0)])), [1, 6, 0]);
    assert_eq!(edge_counts(&Model::from_iter([sheet(1.0, 1.0), sheet(-1.0, -1.0)])), [0, 8, 0]);
}

#[test]
fn gaps_within_the_weld_distance_close() {
    let rng = std::cell::RefCell::new(fastrand::Rng::with_seed(1));
    let shaken = |by: f64| {
        models::mapped(&models::shell(1), |point| point + by * models::noise(&mut rng.borrow_mut()))
    };
    for (device, mesh) in meshes(&plan(&shaken(1e-6), Detail::Tolerance(0.01))) {
        Seams::of(&mesh).assert_closed(&device);
    }
    let (rough, options) = (shaken(1e-3), Options::new(Detail::Tolerance(0.02)));
    assert!(Plan::new(&rough, options).unwrap().open_edge_count() >= 24);
    Seams::of(&Plan::new(&rough, options.with_weld_distance(0.01)).unwrap().mesh().unwrap())
        .assert_closed("rough");
}

#[test]
fn welding_joins_smooth_edges_and_keeps_creases() {
    let sphere =
        plan(&gallery::model("sphere").unwrap(), Detail::Grid(12)).mesh().unwrap().welded();
    assert_eq!(sphere.vertices().len(), sphere.triangles().len() / 2 + 2);
    let cube = plan(&cube(), Detail::Auto).mesh().unwrap().welded();
    assert_eq!((cube.vertices().len(), cube.triangles().len()), (24, 12));
    for vertex in cube.vertices() {
        // Processors estimate a reciprocal root differently, so a normal's last bit varies.
        let outward = (position(vertex) - 0.5).dot(Vec3::from(vertex.normal).as_dvec3());
        assert!((outward - 0.5).abs() < 1e-7, "{outward}");
    }
}

#[test]
fn a_thin_closed_lens_faces_outward() {
    for height in [1e-4, -1e-4] {
        let profile = |z: f64| Curve::new([[0.0, 0.0, z], [0.5, 0.0, z], [1.0, 0.0, 0.0]]).unwrap();
        let model: Model = [height, -height]
            .into_iter()
            .flat_map(|z| profile(z).revolved(2.0 * PI).unwrap())
            .collect();
        assert!(Seams::of(&plan(&model, Detail::Grid(8)).mesh().unwrap()).volume > 0.0);
    }
}

#[test]
fn a_plans_mesh_is_welded_as_its_bare_arrays_are() {
    let named = gallery::entries().iter().map(|entry| gallery::model(entry.name()).unwrap());
    for model in named.chain((0..4).map(models::shell)).chain([cube(), models::sheet(9, 3)]) {
        // The last takes many batches, and several threads search it.
        let large = Detail::Grid((900_000 / model.shapes().len() as u32).isqrt());
        let usual = Detail::Tolerance(1e-3 * model.size());
        for detail in [Detail::Grid(1), Detail::Grid(7), usual, large] {
            let plan = Plan::new(&model, detail).unwrap();
            let mesh = plan.mesh().unwrap();
            let bare = casteljau::Mesh::new(
                mesh.origin(),
                mesh.vertices().to_vec(),
                mesh.triangles(),
                mesh.segments(),
            );
            let [known, searched] = [mesh, bare.unwrap()].map(casteljau::Mesh::welded);
            assert!(
                known.vertices() == searched.vertices() && known.indices() == searched.indices(),
                "{detail:?}"
            );
            assert!(plan.into_welded_mesh().unwrap() == known, "{detail:?}");
        }
    }
}

#[test]
fn many_edges_between_two_poles_are_all_matched() {
    const GORES: usize = 40;
    let meridian = |k: usize| {
        let (sin, cos) = (TAU * (k % GORES) as f64 / GORES as f64).sin_cos();
        [-DVec3::Z, DVec3::new(2.0 * cos, 2.0 * sin, 0.0), DVec3::Z]
    };
    // Out of order, so that an edge's second side comes long after its first.
    let gore = |k: usize| Patch::new([1, 2], [meridian(k), meridian(k + 1)].concat()).unwrap();
    let model = Model::from_iter((0..GORES).map(|k| gore(k * 7 % GORES)));
    assert_eq!(edge_counts(&model), [GORES, 0, 2 * GORES]);
}
