//! Loose faces: each kind of surface, in its own parameters, and how they are sewn.

use super::{Id, Iges, WASHER_AREA, WASHER_VOLUME, file, list, points, upright, washer};
use crate::cad::{assert_sheet, assert_solid, brep, lean, mesh};
use crate::step::writer::Step;
use crate::tessellate::judge::Seams;
use casteljau::glam::{DAffine3, DVec3, Vec3, dvec3};
use casteljau::{LeanMesh, LeanOptions};
use std::f64::consts::{PI, TAU};

/// Checks the area and the box of a surface that a rectangle of its parameters trims, as it is and
/// in a mirror.
#[track_caller]
fn assert_part(
    surface: impl Fn(&mut Iges) -> Id,
    [us, vs]: [[f64; 2]; 2],
    area: f64,
    expected: [DVec3; 2],
    label: &str,
) {
    for scale in [DVec3::ONE, dvec3(-1.0, 1.0, 1.0)] {
        let text = file(|iges| {
            let (surface, ring) = (surface(iges), iges.rectangle(us, vs));
            let face = iges.trimmed(surface, &[[ring, 0]]);
            iges.moved(face, DAffine3::from_scale(scale));
        });
        assert_sheet(&text, area, label);
        let mesh = mesh(&text, 0.001);
        let all = mesh
            .vertices()
            .iter()
            .map(|vertex| scale * (mesh.origin() + Vec3::from(vertex.position).as_dvec3()));
        let found = all.fold([DVec3::MAX, DVec3::MIN], |[min, max], at| [min.min(at), max.max(at)]);
        assert!((0..2).all(|k| found[k].distance(expected[k]) < 0.003), "{label}: {found:?}");
    }
}

#[test]
fn one_part_as_step_and_as_iges() {
    let mut step = Step::default();
    let solid = step.plate(&[(DVec3::ZERO, 2.0, 0.0), (DVec3::ZERO, 1.0, 1.0)], 1.0);
    let [step, iges] = [step.part(&[solid]), washer()].map(|text| {
        assert_solid(&text, WASHER_AREA, WASHER_VOLUME, "washer");
        lean(&text, 1e-5).bodies()[0].clone()
    });
    assert!(
        (iges.area / step.area - 1.0).abs() < 1e-5
            && (iges.volume / step.volume - 1.0).abs() < 1e-6
    );
}

#[test]
fn a_surface_of_revolution_has_the_parameter_of_its_curve_and_the_angle() {
    // Neither is the parameter of the rational spline, which is off by up to 0.016.
    let ball = |iges: &mut Iges| {
        let arc = iges.arc(DVec3::ZERO, 2.0, [1.5 * PI, 0.5 * PI]);
        let arc = iges.moved(arc, upright());
        iges.revolved(arc)
    };
    let (low, high, [from, to]) = (0.3_f64, 1.2_f64, [0.4_f64, 1.1]);
    let expected = [
        2.0 * dvec3(high.cos() * to.cos(), high.cos() * from.sin(), low.sin()),
        2.0 * dvec3(low.cos() * from.cos(), low.cos() * to.sin(), high.sin()),
    ];
    for turn in [TAU, 0.0] {
        assert_part(
            ball,
            [[turn + low, turn + high], [from, to]],
            4.0 * (high.sin() - low.sin()) * (to - from),
            expected,
            "ball",
        );
    }
    let cone = |iges: &mut Iges| {
        let line = iges.line(DVec3::ZERO, dvec3(3.0, 0.0, 4.0));
        iges.revolved(line)
    };
    assert_part(
        cone,
        [[0.0, 0.5], [0.0, TAU]],
        PI * 1.5 * 2.5,
        [dvec3(-1.5, -1.5, 0.0), dvec3(1.5, 1.5, 2.0)],
        "cone",
    );
}

#[test]
fn tabulated_and_ruled_surfaces_run_from_0_to_1() {
    let (from, to) = (0.1 * PI, 0.35 * PI);
    let expected = [
        dvec3(2.0 * to.cos(), 2.0 * from.sin(), 1.0),
        dvec3(2.0 * from.cos(), 2.0 * to.sin(), 3.0),
    ];
    let part = |surface: &dyn Fn(&mut Iges) -> Id, label| {
        assert_part(surface, [[0.1, 0.35], [0.25, 0.75]], 4.0 * (to - from), expected, label)
    };
    part(
        &|iges| {
            let arc = iges.arc(DVec3::ZERO, 2.0, [0.0, PI]);
            iges.add(122, format!("{arc},2.,0.,4."))
        },
        "tabulated",
    );
    part(
        &|iges| {
            let (low, high) =
                (iges.arc(DVec3::ZERO, 2.0, [0.0, PI]), iges.arc(4.0 * DVec3::Z, 2.0, [0.0, PI]));
            let backward = iges.moved(high, DAffine3::from_scale(dvec3(-1.0, 1.0, 1.0)));
            iges.add_form(118, 1, format!("{low},{backward},1,0"))
        },
        "ruled by parameter",
    );
    part(
        &|iges| {
            let controls = points(
                [[2.0, 0.0], [2.0, 2.0], [0.0, 2.0], [-2.0, 2.0], [-2.0, 0.0]]
                    .map(|[x, y]| dvec3(x, y, 4.0)),
            );
            let weights = list([1.0, 0.5_f64.sqrt(), 1.0, 0.5_f64.sqrt(), 1.0]);
            let uneven =
                iges.add(126, format!("4,2,1,0,0,0,0,0,0,1,1,5,5,5,{weights},{controls},0,5"));
            let arc = iges.arc(DVec3::ZERO, 2.0, [0.0, PI]);
            iges.add(118, format!("{arc},{uneven},0,0"))
        },
        "ruled by length",
    );
}

#[test]
fn analytic_surfaces_have_their_angles_in_degrees() {
    let of = |kind: i32, sizes: &'static [f64]| {
        move |iges: &mut Iges| iges.analytic(kind, DVec3::ZERO, sizes)
    };
    assert_part(
        of(190, &[]),
        [[1.0, 3.0], [2.0, 5.0]],
        6.0,
        [dvec3(1.0, 2.0, 0.0), dvec3(3.0, 5.0, 0.0)],
        "plane",
    );
    assert_part(
        of(192, &[2.0]),
        [[0.0, 90.0], [1.0, 2.0]],
        PI,
        [DVec3::Z, dvec3(2.0, 2.0, 2.0)],
        "cylinder",
    );
    let slant = 2_f64.sqrt();
    assert_part(
        of(194, &[1.0, 45.0]),
        [[0.0, 90.0], [0.0, 1.0]],
        0.75 * PI * slant,
        [DVec3::ZERO, dvec3(2.0, 2.0, 1.0)],
        "cone",
    );
    assert_part(
        of(196, &[2.0]),
        [[0.0, 270.0], [0.0, 90.0]],
        6.0 * PI,
        [dvec3(-2.0, -2.0, 0.0), DVec3::splat(2.0)],
        "sphere",
    );
    let area = PI / 2.0 * (3.0 * PI / 2.0 + 1.0);
    assert_part(
        of(198, &[3.0, 1.0]),
        [[0.0, 90.0], [0.0, 90.0]],
        area,
        [dvec3(0.0, -4.0, 0.0), dvec3(4.0, 0.0, 1.0)],
        "torus",
    );
}

#[test]
fn an_offset_goes_the_way_of_its_vector() {
    for (vector, radius) in [("0.,1.,0.", 2.5), ("0.,-1.,0.", 1.5)] {
        let text = file(|iges| {
            let arc = iges.arc(DVec3::ZERO, 2.0, [0.0, PI]);
            let wall = iges.add(122, format!("{arc},2.,0.,3."));
            iges.add(140, format!("{vector},0.5,{wall}"));
        });
        assert_sheet(&text, 3.0 * PI * radius, vector);
    }
}

#[test]
fn on_a_closed_surface_the_parameters_tell_the_inside() {
    let cap = TAU * (1.0 - 0.5_f64.sin());
    for (vs, area) in [([0.5, PI / 2.0], cap), ([-PI / 2.0, 0.5], 2.0 * TAU - cap)] {
        // The rim in space is the same for both, and either way round.
        for us in [[0.0, TAU], [TAU, 0.0]] {
            let text = file(|iges| {
                let ball = iges.analytic(196, DVec3::ZERO, &[1.0]);
                let ring = iges.rectangle(us.map(f64::to_degrees), vs.map(f64::to_degrees));
                let rim = iges.circle(0.5_f64.sin() * DVec3::Z, 0.5_f64.cos());
                iges.trimmed(ball, &[[ring, rim]]);
            });
            assert_sheet(&text, area, "cap");
        }
    }
}

#[test]
fn a_whole_sphere_closes_over_its_poles() {
    let text = file(|iges| {
        let arc = iges.arc(DVec3::ZERO, 1.0, [1.5 * PI, 0.5 * PI]);
        let arc = iges.moved(arc, upright());
        iges.revolved(arc);
    });
    assert_solid(&text, 4.0 * PI, 4.0 * PI / 3.0, "sphere");
}

#[test]
fn a_square_with_a_hole_in_every_form() {
    let square = |iges: &mut Iges| {
        iges.bilinear([DVec3::ZERO, 4.0 * DVec3::X, 4.0 * DVec3::Y, dvec3(4.0, 4.0, 0.0)])
    };
    let hole =
        |iges: &mut Iges, size: f64| iges.circle(dvec3(size / 2.0, size / 2.0, 0.0), size / 4.0);
    let outside = |iges: &mut Iges, size: f64| iges.rectangle([0.0, size], [0.0, size]);
    let trimmed = |loops: &dyn Fn(&mut Iges) -> [[Id; 2]; 2]| {
        file(|iges| {
            let (surface, loops) = (square(iges), loops(iges));
            // A hidden base that calls itself independent.
            iges.entity(surface).status = 1_000_000;
            iges.trimmed(surface, &loops);
        })
    };
    let forms = [
        trimmed(&|iges| [[0, 0], [hole(iges, 1.0), 0]]),
        trimmed(&|iges| [[0, 0], [0, hole(iges, 4.0)]]),
        // Parameters that are not the surface's, and curves in space that are somewhere else.
        trimmed(&|iges| {
            [[outside(iges, 9.0), outside(iges, 4.0)], [hole(iges, 9.0), hole(iges, 4.0)]]
        }),
        trimmed(&|iges| {
            [[outside(iges, 1.0), outside(iges, 9.0)], [hole(iges, 1.0), hole(iges, 9.0)]]
        }),
        // A side is missing, and another runs the wrong way.
        trimmed(&|iges| {
            let sides = [
                [DVec3::ZERO, DVec3::X],
                [DVec3::X + DVec3::Y, DVec3::X],
                [DVec3::X + DVec3::Y, DVec3::Y],
            ]
            .map(|[a, b]| iges.line(a, b));
            [[iges.of(102, 0, &sides), 0], [hole(iges, 1.0), 0]]
        }),
        file(|iges| {
            let (surface, inner, outer) = (square(iges), hole(iges, 4.0), outside(iges, 4.0));
            let rings =
                [inner, outer].map(|curve| iges.add(141, format!("0,1,{surface},1,{curve},2,0")));
            iges.add(143, format!("0,{surface},2,{}", list(rings)));
        }),
        file(|iges| {
            let planes = [(1, outside(iges, 4.0)), (-1, hole(iges, 4.0))]
                .map(|(form, curve)| iges.add_form(108, form, format!("0,0,1,0,{curve},0,0,0,0")));
            iges.add_form(402, 9, format!("1,1,{}", list(planes)));
        }),
    ];
    for (index, text) in forms.iter().enumerate() {
        assert_sheet(text, 16.0 - PI, &format!("form {index}"));
    }
}

#[test]
fn two_rims_in_one_chain_bound_a_tube() {
    let text = file(|iges| {
        let (wall, rims) = (
            iges.analytic(192, DVec3::ZERO, &[1.0]),
            [0.0, 2.0].map(|z| iges.circle(z * DVec3::Z, 1.0)),
        );
        let chain = iges.of(102, 0, &rims);
        iges.trimmed(wall, &[[0, chain]]);
    });
    assert_sheet(&text, 2.0 * TAU, "tube");
}

#[test]
fn a_thin_band_is_not_taken_for_a_ring() {
    let text = file(|iges| {
        let (low, high) = (DVec3::X, dvec3(1.0, 0.0, 0.002));
        let (up, down) = (iges.line(low, high), iges.line(high, low));
        let (wall, rims) =
            (iges.revolved(up), [0.0, 0.002].map(|z| iges.circle(z * DVec3::Z, 1.0)));
        let ring = iges.of(102, 0, &[rims[0], up, rims[1], down]);
        iges.trimmed(wall, &[[0, ring]]);
        for z in [0.0, 0.002] {
            let rim = iges.circle(z * DVec3::Z, 1.0);
            iges.add_form(108, 1, format!("0,0,1,{z},{rim},0,0,0,0"));
        }
    });
    assert_solid(&text, 1.002 * TAU, 0.002 * PI, "coin");
}

#[test]
fn the_boundary_tells_the_lobe_of_a_torus_that_crosses_itself() {
    // The inner lobe has a radius of 2 cos v - 1, between v = 0 and the tip at 60°.
    let text = file(|iges| {
        let (lemon, rims) =
            (iges.analytic(198, DVec3::ZERO, &[1.0, 2.0]), iges.circle(DVec3::ZERO, 1.0));
        iges.trimmed(lemon, &[[0, rims]]);
    });
    assert_sheet(&text, 2.0 * TAU * (3_f64.sqrt() - PI / 3.0), "lemon");
}

#[test]
fn splines_that_stay_packed_in_a_large_file_give_the_same_mesh() {
    let text = file(|iges| {
        let knots = "0,0,0,0,1,2,3,4,5,5,5,5";
        let controls =
            (0..64).map(|k| dvec3((k % 8).into(), (k / 8).into(), f64::from(k * k).sin()));
        let surface = iges.add(
            128,
            format!(
                "7,7,3,3,0,0,1,0,0,{knots},{knots},{},{},0,5,0,5",
                list([1; 64]),
                points(controls)
            ),
        );
        let ring = iges.circle(dvec3(2.5, 2.5, 0.0), 2.0);
        iges.trimmed(surface, &[[0, 0], [ring, 0]]);
    });
    let large = text[..81].repeat(120_000) + &text;
    assert!(brep(&large) != brep(&text) && mesh(&large, 0.01) == mesh(&text, 0.01));
}

/// The faces of a unit cube, each moved outward by `gap`.
fn cube(iges: &mut Iges, corner: DVec3, gap: f64) {
    for (axis, end) in (0..3).flat_map(|axis| [(axis, -gap), (axis, 1.0 + gap)]) {
        let [n, u, v] = [0, 1, 2].map(|k| DVec3::AXES[(axis + k) % 3]);
        iges.bilinear([DVec3::ZERO, u, v, u + v].map(|point| corner + end * n + point));
    }
}

#[test]
fn the_sewing_distance_follows_the_gaps_of_the_file() {
    for gap in [1e-9, 1e-6, 3e-5, 5e-4] {
        let text = file(|iges| cube(iges, DVec3::ZERO, gap));
        let sewn = lean(&text, 0.01);
        assert!((gap..2.0 * gap).contains(&sewn.gap()), "{gap}: {}", sewn.gap());
        Seams::of(&sewn.into_mesh()).assert_closed("cube");
    }
    let with_distance = |gap: f64, distance: f64| {
        let brep = brep(&file(|iges| cube(iges, DVec3::ZERO, gap)));
        LeanMesh::of_brep(&brep, LeanOptions::new().with_weld_distance(distance))
            .unwrap()
            .open_edge_count()
    };
    assert_eq!([with_distance(5e-4, 1e-4), with_distance(0.02, 0.05)], [24, 0]);
    assert_eq!(lean(&file(|iges| cube(iges, DVec3::ZERO, 0.02)), 0.01).open_edge_count(), 24);

    // The ends of a short side are near, but joining them would join no edges.
    let wedge = file(|iges| {
        _ = iges.bilinear([DVec3::ZERO, 5e-4 * DVec3::X, DVec3::Y, DVec3::X + DVec3::Y])
    });
    assert_eq!((lean(&wedge, 0.01).gap(), lean(&wedge, 0.01).open_edge_count()), (0.0, 4));
}

#[test]
fn a_bowl_faces_outward_whichever_way_it_is_written() {
    for scale in [1.0, -1.0] {
        let text = file(|iges| {
            let arc = iges.arc(DVec3::ZERO, 1.0, [0.0, 0.5 * PI]);
            let arc = iges.moved(arc, DAffine3::from_scale(dvec3(1.0, 1.0, scale)) * upright());
            iges.revolved(arc);
        });
        let mesh = mesh(&text, 0.01);
        assert!(
            mesh.vertices().iter().all(|at| Vec3::from(at.normal).dot(at.position.into()) > 0.9)
        );
    }
}

#[test]
fn solids_that_touch_stay_apart() {
    let text = file(|iges| {
        (0..8).for_each(|k| {
            cube(
                iges,
                dvec3((k & 1).into(), (k >> 1 & 1).into(), (k >> 2).into()),
                1e-9 * f64::from(k % 3),
            )
        })
    });
    let lean = lean(&text, 0.01);
    assert!(lean.open_edge_count() == 0 && (lean.bodies()[0].volume - 8.0).abs() < 1e-5);
}

#[test]
fn a_face_that_lies_on_itself_is_not_refined_for_it() {
    let count = |profile: &str| {
        let text = file(|iges| {
            let profile = iges.add_form(106, 12, profile);
            iges.revolved(profile);
        });
        mesh(&text, 0.01).triangles().len()
    };
    let (once, thrice) = (count("2,2,1,0,0,2,0,1"), count("2,4,1,0,0,2,0,1,1,0,0,2,0,1"));
    assert!(thrice < 12 * once, "{once} and {thrice}");
}

#[test]
fn a_bad_face_costs_only_itself_and_is_named() {
    let mut faces = Vec::new();
    let text = file(|iges| {
        faces = iges.washer();
        iges.entity(1).kind = 5001;
    });
    let lean = lean(&text, 0.01);
    let failed: Vec<_> = lean.failed_faces().map(|face| (face.id, face.reason.as_str())).collect();
    assert_eq!(failed, [(faces[0], "#1 is of type 5001, which is not read as a surface")]);
    assert_eq!(lean.open_edge_count(), 0);
}
