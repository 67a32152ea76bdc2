//! Units, subfigures, groups, names and colours.

use super::{WASHER_AREA, WASHER_VOLUME, file};
use crate::cad::{assert_solid, brep, lean, mesh};
use casteljau::formats;
use casteljau::glam::{DAffine3, DVec3, dvec3};

fn warnings(text: &str) -> Vec<String> {
    formats::open_from(text.as_bytes()).unwrap().warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn the_flag_names_the_unit_or_else_the_name_does() {
    for (unit, name, length) in [
        ("2,4HINCH", "millimetre", 1.0),
        ("3,2HFT", "foot", 304.8),
        (",1HM", "metre", 1e3),
        ("9,", "micrometre", 1e-3),
        (",", "inch", 25.4_f64),
    ] {
        let text = file(|iges| {
            iges.unit = unit;
            iges.washer();
        });
        assert_eq!(brep(&text).unit(), name);
        let volume = lean(&text, 1e-3 * length).bodies()[0].volume;
        assert!((volume / length.powi(3) / WASHER_VOLUME - 1.0).abs() < 1e-4, "{name}: {volume}");
        assert_eq!(warnings(&text).concat().contains("no unit"), unit == ",");
    }
}

#[test]
fn instances_are_scaled_then_moved_then_put_through_their_matrix() {
    let text = file(|iges| {
        iges.unit = "10,2HCM";
        let faces = iges.washer();
        let part = iges.subfigure("washer", &faces);
        let [first, second] =
            ["0,0,0,1", "9,0,0,2"].map(|place| iges.add(408, format!("{part},{place}")));
        iges.moved(second, DAffine3::from_scale(dvec3(-1.0, 1.0, 1.0)));
        let pair = iges.subfigure("pair", &[first, second]);
        let whole = iges.add(408, format!("{pair},0,0,5,0.1"));
        iges.entity(whole).color = 4;
    });
    let brep = brep(&text);
    let names: Vec<_> =
        brep.instances().iter().map(|instance| (instance.name.as_str(), instance.body)).collect();
    assert_eq!(
        names,
        [
            ("part", None),
            ("pair", None),
            ("washer", None),
            ("", Some(0)),
            ("washer", None),
            ("", Some(0))
        ]
    );
    let placed = brep.instances()[1].transform * brep.instances()[4].transform;
    assert!(placed.transform_point3(10.0 * DVec3::X).distance(dvec3(-11.0, 0.0, 50.0)) < 1e-9);
    assert_solid(&text, 5.0 * WASHER_AREA, 9.0 * WASHER_VOLUME, "pair");
    assert!(mesh(&text, 0.1).parts().iter().all(|part| part.color == Some([0.0, 0.0, 1.0, 1.0])));
}

#[test]
fn a_group_hands_down_its_name_and_colour_and_is_sewn_with_the_rest() {
    let text = file(|iges| {
        let faces = iges.washer();
        let (group, tan) = (iges.of(402, 7, &faces[..3]), iges.add(314, "50.,25.,0.,3Htan"));
        iges.named(group, "a name, with; delimiters, that is far too long for one line of a file");
        iges.named(faces[0], "floor");
        (iges.entity(group).color, iges.entity(faces[1]).color, iges.entity(1).color) =
            (2, -(tan as i64), 3);
    });
    assert_solid(&text, WASHER_AREA, WASHER_VOLUME, "washer");
    let mesh = mesh(&text, 0.1);
    let mut parts: Vec<_> = mesh.parts().iter().collect();
    parts.sort_by_key(|part| part.shape);
    let looks: Vec<_> = parts
        .iter()
        .map(|part| (part.name.as_ref().unwrap().len(), part.color.map(|[r, g, b, _]| [r, g, b])))
        .collect();
    assert_eq!(
        looks,
        [
            (5, Some([0.0, 1.0, 0.0])),
            (69, Some([0.5, 0.25, 0.0])),
            (69, Some([1.0, 0.0, 0.0])),
            (4, None)
        ]
    );
}

#[test]
fn what_is_left_out_is_counted_unless_it_is_annotation() {
    let text = file(|iges| {
        let faces = iges.washer();
        let [_, note, spare] = [0; 3].map(|_| iges.line(DVec3::ZERO, DVec3::X));
        iges.entity(note).status = 100;
        iges.subfigure("spare", &[spare]);
        iges.add(116, "0,0,0");
        iges.add(108, "0,0,1,0,0,0,0,0,0");
        iges.add(158, "1.,0,0,0");
        iges.add(212, "0");
        iges.add(130, faces[1] - 4);
    });
    let kinds = [
        "points",
        "surfaces that have no limits",
        "shapes of a kind that is not read",
        "subfigures that nothing places",
        "curves that cannot be read",
        "curves that bound no face",
    ];
    assert_eq!(warnings(&text), kinds.map(|kind| format!("skipped {kind}: 1")));
}

#[test]
fn a_long_name_is_cut() {
    let text = file(|iges| {
        let faces = iges.washer();
        let group = iges.of(402, 7, &faces);
        iges.named(group, &"H".repeat(5000));
    });
    assert!(mesh(&text, 0.1).parts().iter().all(|part| part.name == Some("H".repeat(256))));
}
