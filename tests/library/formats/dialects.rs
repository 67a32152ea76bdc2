//! What each format's numbers mean.

use super::*;
use casteljau::glam::dvec3;
use casteljau::{Curve, Patch, Triangle};

fn sheets() -> Model {
    let sheet = |k: f64| {
        let indices = (0..16).map(|n| (f64::from(n / 4), f64::from(n % 4)));
        Patch::new(
            [3, 3],
            indices.map(|(i, j)| [1.5 * i + 4.5 * k, 0.5 * j, 0.25 * i * j - 0.125 * k * j]),
        )
        .unwrap()
    };
    [sheet(0.0), sheet(1.0)].into_iter().collect()
}

fn roof() -> Shape {
    let points =
        [[0., 0., 0.], [0., 1., 0.5], [0., 2., 0.], [1., 0., 0.], [1., 1., 1.5], [1., 2., 0.]];
    Patch::new([1, 2], points).unwrap().into()
}

fn gable() -> Triangle {
    Triangle::new(
        2,
        [[0., 0., 0.], [1., 0., 0.25], [2., 0., 0.], [0., 1., 0.], [1., 1., 1.], [0., 2., 0.]],
    )
    .unwrap()
}

#[test]
fn a_version_1_model_file_still_opens() {
    let model = model(JSON);
    let arc = Curve::new([[1., 0., 0.], [1., 1., 0.], [0., 1., 0.]]).unwrap();
    assert_eq!(model.shapes()[0], arc.with_weights([1.0, 0.5_f64.sqrt(), 1.0]).unwrap().into());
    assert_eq!(model.shapes()[1], roof());
    let Shape::Patch(cylinder) = &model.shapes()[2] else { panic!("not a patch") };
    assert!(cylinder.point(1.0, 0.5).distance(dvec3(0.0, 1.0, 3.0)) < 1e-15);
    assert_eq!(model.shapes()[3], gable().with_weights([1., 2., 1., 0.5, 3., 1.]).unwrap().into());
    assert_eq!(
        [0, 1, 2].map(|index| model.name(index)),
        [Some("arc é"), None, Some("half cylinder")]
    );
}

#[test]
fn the_bicubic_formats_agree() {
    for text in [BPT, BERKELEY, NEWELL, GEOMVIEW] {
        assert_eq!(model(text), sheets(), "{text}");
    }
    let (patches, vertices) = NEWELL.split_at(NEWELL.find("\n32\n").unwrap() + 1);
    assert_eq!(model(format!("{vertices}{patches}")), sheets());
}

#[test]
fn bpt_of_low_degrees_opens_with_any_count() {
    for (count, [n, m]) in
        (1..=6).flat_map(|count| [[1, 1], [1, 2], [2, 1], [2, 3]].map(|degrees| (count, degrees)))
    {
        let points =
            (0..(n + 1) * (m + 1)).map(|k| format!("{} {} 0.5\n", k / (m + 1), k % (m + 1)));
        let patch = format!("{n} {m}\n{}", points.collect::<String>());
        let read = model(format!("{count}\n{}", patch.repeat(count)));
        assert_eq!(read.shapes().len(), count);
        assert!(
            read.shapes()
                .iter()
                .all(|shape| matches!(shape, Shape::Patch(patch) if patch.degrees() == [n, m]))
        );
    }
}

#[test]
fn bpt_opens_in_every_dialect() {
    let rows: Vec<&str> = BERKELEY.lines().skip(1).filter(|line| !line.is_empty()).collect();
    for count in ["2\n", ""] {
        for [first, second] in [["3 3\n"; 2], ["4 4\n"; 2], ["3 3\n", ""], ["4 4\n", ""], [""; 2]] {
            let text =
                format!("{count}{first}{}\n{second}{}", rows[..4].join("\n"), rows[4..].join("\n"));
            assert_eq!(model(&text), sheets(), "{text}");
            // Bare points, one to a line, are a curve.
            if !(count.is_empty() && first.is_empty()) {
                assert_eq!(model(text.replace("  ", "\n")), sheets(), "{text}");
            }
        }
    }
    assert_eq!(model(BPT.replace('\n', " ")), sheets());
    assert_eq!(model(BPT.replace(' ', "\n")), sheets());
    assert_eq!(model(BPT.replacen('\n', " ", 1)), sheets());
}

#[test]
fn bpt_runs_along_its_second_degree() {
    assert_eq!(model("1\n1 2\n0 0 0\n0 1 .5\n0 2 0\n1 0 0\n1 1 1.5\n1 2 0").shapes(), [roof()]);
}

#[test]
fn a_wrong_count_is_a_warning() {
    for text in [BPT, BERKELEY, NEWELL] {
        for count in [0, 1, 3, 5, 32] {
            let text = with_line(text, 1, &count.to_string());
            assert_eq!(document(&text).model, sheets());
            assert_eq!(
                warnings(&text),
                [format!("line 1: the count of patches is {count}, but the file holds 2")]
            );
        }
    }
}

#[test]
fn geomview_runs_along_u_and_divides_by_weights() {
    let text = "appearance { material { diffuse 1 0 0 } +edge }\n{ = CBEZ124_ST\n\
        0 0 0 1  2 0 0 2\n0 1 .5 1  1 1 1.5 1\n0 1 0 .5  1 2 0 1\n\
        0 0 1 0 0 1 1 1\n1 0 0 1  0 1 0 1  0 0 1 1  1 1 1 1 }";
    let shape = &model(text).shapes()[0].clone();
    assert_eq!(shape.points(), roof().points());
    assert_eq!(shape.weights().unwrap(), [1.0, 1.0, 0.5, 2.0, 1.0, 1.0]);
}

#[test]
fn geomview_directions_make_a_hemisphere() {
    let text = "BEZ224\n0 0 2 1  0 2 0 0  0 0 -2 1\n2 0 0 0  0 0 0 0  -2 0 0 0\n0 0 -2 1  0 2 0 0  0 0 2 1";
    let Shape::Patch(patch) = model(text).shapes()[0].clone() else { panic!("not a patch") };
    for (u, v) in [(0.1, 0.7), (0.5, 0.5), (0.9, 0.2)] {
        assert!((patch.point(u, v).length() - 2.0).abs() < 1e-14);
    }
}

#[test]
fn geomview_lists_count_their_other_objects() {
    let text = format!(
        "LIST\n{{ OFF\n3 1 3\n0 0 0 1 0 0 0 1 0\n3 0 1 2 }}\n{{ define a {GEOMVIEW} }}\n{{ {GEOMVIEW} }}"
    );
    assert_eq!(document(&text).model.shapes().len(), 4);
    assert_eq!(warnings(&text), ["skipped Geomview objects that are not patches: 1"]);
    assert_refused(
        &format!("INST\ntransform {{ 1 0 0 0 }}\ngeom {{ {GEOMVIEW} }}"),
        1,
        "`INST` is not supported",
    );
}

#[test]
fn bezierview_has_tensor_triangular_and_rational_records() {
    let model = model(BEZIERVIEW);
    assert_eq!(model.shapes()[..2], [roof(), gable().into()]);
    assert_eq!(
        points(&model.shapes()[2]),
        [[0., 0., 0.], [0., 1., 0.], [1., 0., 0.], [1., 1., 1.]]
    );
    assert_eq!(model.shapes()[2].weights().unwrap(), [1.0, 2.0, 0.5, 4.0]);
    assert_eq!([0, 1, 2].map(|index| model.name(index).unwrap()), ["roof", "roof", "café wall"]);
}

#[test]
fn bezierview_is_known_without_groups_or_line_breaks() {
    let records: Vec<&str> = BEZIERVIEW.lines().filter(|line| !line.starts_with("Group")).collect();
    for separator in ["\n", " "] {
        assert_eq!(model(records.join(separator)).shapes(), model(BEZIERVIEW).shapes());
    }
    let (triangle, square) = ("0 0 0\n1 0 0\n0 1 0\n", "0 0 0\n0 1 0\n1 0 0\n1 1 0\n");
    let flat: Shape = Triangle::new(1, [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]]).unwrap().into();
    assert_eq!(
        model(format!("9\n1 0\n{triangle}0 0 1\n3 1\n{triangle}")).shapes(),
        [flat.clone(), flat.clone()]
    );
    let rows_of_16 = format!("8\n3 3\n{}", "1 2 3 1 4 5 6 1 7 8 9 1 2 2 2 2\n".repeat(4));
    assert_eq!(model(rows_of_16).shapes()[0].weights().unwrap()[3], 2.0);
    assert_eq!(model(format!("5 1 1\n{square}").repeat(2)).shapes().len(), 2);
    assert_eq!(model("11 1\n0 0 0 1\n2 0 0 2\n0 3 0 3").shapes()[0].points(), flat.points());
    let squares = model(format!("4 1\n{square}10\n1 1 0 0\n{square}0 0 1\n5 1 1\n{square}"));
    assert_eq!(squares.shapes(), vec![model(format!("1\n1 1\n{square}")).shapes()[0].clone(); 3]);
    assert_eq!(
        warnings(&format!("1\n3 1\n{triangle}3 0 1 2\n4 1\n{square}")),
        ["skipped polyhedra: 1"]
    );
}

#[test]
fn a_list_of_points_is_one_curve() {
    let arch = [[0.0, 0.0, 0.0], [1.5, 2.0, 0.0], [3.0, 0.0, 0.0]];
    for text in [
        "0 0\n1.5 2\n3 0",
        "3\n0 0\n1.5 2\n3 0",
        "Curve 1\n(0, 0)\n(1.5, 2)\n(3, 0)",
        "\"0\",\"0\"\n\"1,5\",\"2\"\n\"3\",\"0\"",
        "0 0\n1,5 2\n3 0",
        "0,0,0\n1.5,2,0\n3,0,0",
        "Y (mm);X (mm)\n0;0\n2;1,5\n0;3",
        "[[0, 0],\n [1.5, 2],\n [3, 0]]",
        "x,y,z,note\n0,0,,\"a, b\"\n1.5,2,,\n3,0,,done",
        "x,y\nmm,mm\n0,0\n1.5,2\n3,0",
        "P0 0 0\nP1 1.5 2\nP2 3 0",
        "name,x,y\nstart,0,0\ntop,1.5,2\nend,3,0",
    ] {
        assert_eq!(points(&document(text).model.shapes()[0]), arch, "{text}");
    }
    // These start as bpt and BezierView do.
    assert_eq!(model("3 3\n4 5\n6 1\n7 7").shapes()[0].points().len(), 4);
    assert_eq!(model("4 1\n0 0\n1 1\n2 0\n3 1\n4 0\n5 1").shapes()[0].points().len(), 7);
}

#[test]
fn a_header_tells_weights_and_indices_from_coordinates() {
    let weighted = model("x,y,weight\n0,0,1\n1,2,0.5\n3,0,1");
    assert_eq!(points(&weighted.shapes()[0])[1], [1.0, 2.0, 0.0]);
    assert_eq!(weighted.shapes()[0].weights().unwrap(), [1.0, 0.5, 1.0]);
    let indexed = ",x,y\n0,5,6\n1,7,8";
    assert_eq!(points(&document(indexed).model.shapes()[0]), [[5.0, 6.0, 0.0], [7.0, 8.0, 0.0]]);
    assert_eq!(warnings(indexed), ["skipped columns that are not x, y, z or a weight: 1"]);
}

#[test]
fn a_bezierview_group_may_break_its_line_anywhere() {
    let expected = model(BEZIERVIEW);
    for text in [
        BEZIERVIEW.replace("Group 1 ", "Group 1\n").replace("Group 2 ", "Group 2\n"),
        BEZIERVIEW.replace("Group ", "Group\n"),
        BEZIERVIEW.replace("\nGroup", " Group"),
        BEZIERVIEW.replace("roof\n", "roof "),
    ] {
        assert_eq!(model(text), expected);
    }
    let one_word = BEZIERVIEW.replace("café ", "");
    assert_eq!(model(one_word.replace('\n', " ")), model(one_word));
    assert_eq!(model(BEZIERVIEW.replace("roof", "roof 3 (old)")).name(0), Some("roof 3 (old)"));
}

#[test]
fn a_large_file_reads_alike_whatever_lies_between_its_numbers() {
    let point = |k: i32| dvec3(f64::from(k) / 8.0, f64::from(-k % 97) * 0.001, f64::from(k).sqrt());
    let patch = |k: i32| Patch::new([3, 3], (16 * k..16 * k + 16).map(point)).unwrap();
    let expected = Model::from_iter((0..5000).map(patch));
    let text = written(&expected, ModelFormat::Bpt);
    assert!(
        text.len() > 2 << 20
            && model(&text) == expected
            && model(text.replace('\n', "\r\n")) == expected
    );

    // The degrees of patch 3000.
    let line = 2 + 17 * 3000;
    assert!(model(with_line(&text, line, "3, 3 # halfway")) == expected);
    let mixed = with_line(&text, 2, "3 3\r\r").replacen('\n', "\r", 1);
    assert_refused(&with_line(&text, line + 1, "1 2 x"), line + 1, "`x`");
    assert_refused(&mixed.replace(text.lines().nth(line).unwrap(), "1 2"), line + 1, "found 2");
}
