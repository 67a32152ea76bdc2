use super::*;
use casteljau::glam::{DVec3, dvec3};

pub fn svg(body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg'>\n{body}\n</svg>")
}

pub fn path(data: &str) -> Model {
    model(svg(&format!("<path d='{data}'/>")))
}

pub fn sampled(model: &Model) -> Vec<DVec3> {
    let sample = |shape: &Shape| match shape {
        Shape::Curve(curve) => [0.0, 0.2, 0.5, 0.9, 1.0].map(|t| curve.point(t)),
        _ => panic!("not a curve"),
    };
    model.shapes().iter().flat_map(sample).collect()
}

#[test]
fn paths_are_upright_in_user_units() {
    let model = model(SVG);
    assert_eq!(
        model.shapes().iter().map(|shape| shape.points().len()).collect::<Vec<_>>(),
        [2, 3, 4, 3, 2, 3, 3, 3, 3]
    );
    assert_eq!(points(&model.shapes()[1]), [[14., 0., 0.], [16., 0., 0.], [16., -2., 0.]]);
    assert_eq!((model.name(4), model.name(5)), (Some("café"), None));
    for point in &sampled(&model)[25..] {
        assert!((point.distance(dvec3(3.0, -20.0, 0.0)) - 2.0).abs() < 1e-14);
    }
}

#[test]
fn shorthand_commands_equal_their_long_forms() {
    assert_eq!(path("m1 1h2v2l1 1 1 0z"), path("M1 1L3 1L3 3L4 4L5 4L1 1"));
    assert_eq!(path("M0 0c0 1 1 2 2 2s2 1 2 3"), path("M0 0C0 1 1 2 2 2C3 2 4 3 4 5"));
    assert_eq!(
        path("M0 0q1 1 2 0t2 0 2 0S7 1 8 0"),
        path("M0 0Q1 1 2 0Q3-1 4 0Q5 1 6 0C6 0 7 1 8 0")
    );
    assert_eq!(path("M0 0l.1 1 .2 0-.3-1z").shapes().len(), 3);
    assert_eq!(model(svg("<rect x='1' width='2' height='3'/>")), path("M1 0H3V3H1z"));
    assert_eq!(model(svg("<rect x='.75pt' width='2' height='3'/>")), path("M1 0H3V3H1z"));
    assert_eq!(model(svg("<polygon points='0,0 1,0 1,1'></polygon>")), path("M0 0H1V1z"));
    assert_eq!(model(svg("<rect width='8' height='4' rx='1'/>")).shapes().len(), 8);
}

#[test]
fn arcs_are_exact_at_any_scale_and_distance() {
    for (r, x) in [(1.0, 0.0), (1e-6, 0.0), (1e6, 0.0), (1.0, 5e6 + 0.125)] {
        // From (r, 0) to (0, r) on the page, each pair of flags picks a centre and a way round.
        for (flags, centre, pieces) in
            [("0 1", 0.0, 1), ("1 0", 0.0, 3), ("0 0", r, 1), ("1 1", r, 3)]
        {
            let arc = path(&format!("M{} 0A{r} {r} 30 {flags} {x} {r}", x + r));
            assert_eq!(arc.shapes().len(), pieces);
            for point in sampled(&arc) {
                assert!(
                    (point.distance(dvec3(x + centre, -centre, 0.0)) - r).abs() < 1e-14 * (r + x)
                );
            }
        }
    }
    assert!(sampled(&path("M0 0A1 1 0 0 1 10 0"))[4].distance(dvec3(5.0, 5.0, 0.0)) < 1e-14);
    assert_eq!(points(&path("M0 0A1e300 1e300 0 0 1 2 0").shapes()[0])[2], [2.0, 0.0, 0.0]);
}

#[test]
fn use_and_styles_count_and_paint_does_not() {
    let body = "<style>.off, line { display: none }</style>\
        <defs><path id='p' d='M0 0H1' fill='none' style='marker-end: url(#m)' filter='url(#none)'/>\
        <marker id='m'><circle r='1'/></marker></defs>\
        <use href='#p' x='2' transform='scale(2)'/><path class='off' d='M0 0V1'/><line x2='1'/>";
    assert_eq!(model(svg(body)).shapes(), path("M4 0H6").shapes());
}

#[test]
fn transforms_keep_their_decimals_at_any_scale() {
    for (transform, end) in [
        ("scale(1e-6)", 1e-6),
        ("scale(0.1)", 0.1),
        ("scale(1e6)", 1e6),
        ("translate(5e6)", 5e6 + 1.0),
    ] {
        let line = model(svg(&format!("<path d='M0 0H1' transform='{transform}'/>")));
        assert_eq!(points(&line.shapes()[0])[1], [end, 0.0, 0.0]);
    }
}

#[test]
fn no_other_file_is_read() {
    let other = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/drawing.svg");
    let text = svg(&format!(
        "<path d='M0 0H1'/><image href='{other}'/><use href='{other}#café'/><text>a</text>"
    ));
    assert_eq!(document(&text).model, path("M0 0H1"));
    assert_eq!(warnings(&text).len(), 3);
    let entity = format!("<!DOCTYPE svg [<!ENTITY e SYSTEM '{other}'>]><svg>&e;</svg>");
    assert_refused(&entity, 1, "invalid XML");
}

#[test]
fn a_bad_outline_is_read_up_to_its_error() {
    for (bad, data, cause) in [
        ("<path d='M0 0L1 1L2'/>", "M0 0L1 1", "`d`"),
        ("<path d='M0 0L1 1LNaN 2L3 3'/>", "M0 0L1 1", "`d`"),
        ("<polyline points='0 0 1 1 2'/>", "M0 0L1 1", "odd"),
        ("<polygon points='0 0 1 1 2 0 x'/>", "M0 0L1 1 2 0z", "`points`"),
    ] {
        let text = svg(&format!("{bad}<path d='M5 5H9'/>"));
        assert_eq!(document(&text).model, path(&format!("{data}M5 5H9")));
        assert!(warnings(&text)[0].starts_with("line 2") && warnings(&text)[0].contains(cause));
    }
    assert!(refusal(svg("<path d='L1 1'/>")).to_string().contains("line 2: the `d` attribute"));
    assert_refused(&svg("<g></path>"), 2, "invalid XML");
}

#[test]
fn a_title_is_a_name_as_a_browser_shows_it() {
    for (title, name) in [("\n  left\n  wing\n", "left wing"), ("a<!-- -->b", "ab"), (" ", "id")] {
        let text = svg(&format!("<path id='id' d='M0 0H1'><title>{title}</title></path>"));
        assert_eq!(model(text).name(0), Some(name));
    }
}

#[test]
fn a_cycle_of_use_is_named_and_not_followed() {
    let text = svg("<path d='M0 0H1'/><g id='a'><use href='#b'/></g><use id='b' href='#a'/>");
    assert_eq!(document(&text).model, path("M0 0H1"));
    assert!(warnings(&text)[0].contains("cycle: `#a` to `#b` to `#a`"));
}

#[test]
fn use_cannot_multiply_without_limit() {
    let level =
        |k: usize| format!("<g id='a{}'>{}</g>", k + 1, format!("<use href='#a{k}'/>").repeat(10));
    let levels: String = (0..9).map(level).collect();
    assert_refused(
        &svg(&format!("<path id='a0' d='M0 0H1'/>{levels}")),
        2,
        "over the limit of 1000000",
    );
}

#[test]
fn nesting_is_read_up_to_the_limit() {
    let nested =
        format!("{}<path d='M0 0H1'/>{}", "<g opacity='.9'>".repeat(254), "</g>".repeat(254));
    assert_eq!(model(svg(&nested)), path("M0 0H1"));
}
