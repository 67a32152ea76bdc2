//! Geomview's object language, in which line breaks mean nothing.

use super::*;

const POINTS: &str = "0 0 0\n2 0 0\n0 3 0\n2 3 1";

fn patch() -> Model {
    model(format!("BEZ113\n{POINTS}"))
}

#[test]
fn wrappers_comments_and_line_breaks_change_nothing() {
    for layout in [
        "BEZ\n1 1 3\n@",
        "BEZ 1 1\n3 @",
        "BEZ 1 1 3_ST @ 0 0 0 1 1 0 1 1",
        "{LIST{=BEZ113 @}}",
        "(geometry lid { BEZ113 @ })",
        "{ define lid = BEZ113 @ }",
        "appearance : shiny\nBEZ113 @",
        "A list of lids {new}\nTransform them as you like\nBEZ113 @",
        "The lid, as BEZ113\n@",
        "LIST { COMMENT home HREF { a/#b { < c } BEZ333 } } { BEZ113 @ }",
        "{ LIST { BEZ113 @ } # }\n{ COMMENT \"a b\" text\n{\n1 2 3\n} } }",
    ] {
        assert_eq!(model(layout.replace('@', POINTS)), patch(), "{layout}");
    }
    let mixed =
        format!("{{ LIST {{ OFF\n3 1 0\n0 0 0 1 0 0 0 1 0\n3 0 1 2 }}\n{{ BEZ113 {POINTS} }} }}");
    assert_eq!(document(&mixed).model, patch());
    assert_eq!(warnings(&mixed), ["skipped Geomview objects that are not patches: 1"]);
    assert!(warnings(&format!("{{ BEZ113 {POINTS}"))[0].contains("never closed"));
}

#[test]
fn transforms_and_references_are_refused_wherever_they_stand() {
    for (layout, word) in [
        ("{ =INST transform 1 0 0 0 0 1 0 0 0 0 1 0 5 0 0 1\ngeom { BEZ113 @ } }", "`INST`"),
        ("{ inst geom { bez113 @ } }", "`inst`"),
        ("(geometry g { INST geom { BEZ113 @ } })", "`INST`"),
        ("LIST { < lid.bez }\n{ BEZ113 @ }", "`<`"),
        ("{ LIST {<lid.bez} { BEZ113 @ } }", "`<lid.bez`"),
        ("LIST { :lid } { BEZ113 @ }", "`:lid`"),
        ("{ < lid.bez }", "`<`"),
        ("BEZ113 BINARY\n@", "`BINARY`"),
        ("BEZ115\n@", "dimension of 3 or 4"),
        ("BEZ 1 1 2\n@", "dimension of 3 or 4"),
    ] {
        assert_refused(&layout.replace('@', POINTS), 1, word);
    }
}

#[test]
fn only_a_header_makes_patches_of_geomview() {
    assert!(refusal(format!("QUAD\n{POINTS}")).to_string().contains("not patches"));
    assert_eq!(model(format!("Converted from BBP\n{BPT}")), model(BPT));
    assert_eq!(model(format!("List\n{POINTS}")), model(POINTS));
    assert_eq!(model(BEZIERVIEW.replace("roof", "BBP")).name(0), Some("BBP"));
}
