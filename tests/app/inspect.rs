//! `list`, `eval` and `info`.

use crate::support::{casteljau, fails, succeeds, text};
use serde_json::{Value, json};

fn output(command: &str) -> String {
    text(&succeeds(&mut casteljau(&command.split(' ').collect::<Vec<_>>())).stdout)
}

fn parsed(command: &str) -> Value {
    serde_json::from_str(&output(&format!("{command} --json"))).unwrap()
}

#[test]
fn list_gives_each_name_and_a_description() {
    let listing = output("list");
    assert_eq!(listing.lines().count(), 25);
    for (line, entry) in listing.lines().zip(casteljau::gallery::entries()) {
        let (name, description) = line.split_once(' ').unwrap();
        assert_eq!((name, description.trim()), (entry.name(), entry.description()));
    }
}

#[test]
fn eval_lays_out_the_de_casteljau_triangle() {
    let expected = "\
level 0  level 1     level 2       level 3
(1, 1)
         (1.4, 2.2)
(2, 4)               (1.64, 2.44)
         (2, 2.8)                  (1.848, 2.36)
(2, 1)               (2.16, 2.24)
         (2.4, 1.4)
(3, 2)
";
    let found = output("eval cubic --at 0.4");
    assert!(found.ends_with(expected), "{found}");
    assert!(found.contains("C'          (1.56, -0.6)\n"), "{found}");
}

#[test]
fn eval_prints_json_for_curves_and_surfaces() {
    let curve = parsed("eval quadratic --at 0.5");
    assert_eq!(curve["point"], json!([3.0, 3.25, 0.0]));
    assert_eq!(curve["derivative"], json!([4.0, -1.0, 0.0]));
    assert_eq!(curve["steps"], json!([[[2.0, 3.5, 0.0], [4.0, 3.0, 0.0]], [[3.0, 3.25, 0.0]]]));
    assert!((curve["curvature"].as_f64().unwrap() - 56.0 / 17_f64.powf(1.5)).abs() < 1e-14);
    let dome = parsed("eval biquadratic --at 0.5,0.5");
    for (key, value) in [
        ("point", json!([1.0, 1.0, 2.0])),
        ("du", json!([2.0, 0.0, 0.0])),
        ("dv", json!([0.0, 2.0, 0.0])),
        ("normal", json!([0.0, 0.0, 1.0])),
        ("gaussian", json!(1.0)),
        ("mean", json!(-1.0)),
    ] {
        assert_eq!(dome[key], value, "{key}");
    }
    assert!(output("eval sphere --shape 7 --at 0.3,1").contains("Gaussian    1\n"));
    assert_eq!(parsed("eval triangle --at 1,0")["point"], json!([3.0, 0.0, 0.0]));
}

#[test]
fn eval_errors_give_the_valid_range() {
    for (arguments, status, expected) in [
        ("cubic --at 1.5", 1, "T from 0 to 1"),
        ("cubic --at -0.1", 1, "T from 0 to 1"),
        ("cubic --at nan", 1, "T from 0 to 1"),
        ("cubic --at 0.5,0.5", 1, "one number"),
        ("teapot --at 0.5", 1, "U,V, each from 0 to 1"),
        ("triangle --at 0.7,0.7", 1, "U + V at most 1"),
        ("teapot --at 0,0 --shape 32", 1, "shapes 0 to 31"),
        ("cubic --at 0 --shape -1", 1, "only shape 0"),
        ("cubic --at half", 2, "from 0 to 1"),
    ] {
        let message = fails(casteljau(&["eval"]).args(arguments.split(' ')), status);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn info_counts_shapes_edges_and_joins() {
    let teapot = parsed("info teapot");
    assert_eq!([&teapot["curves"], &teapot["patches"], &teapot["triangles"]], [0, 32, 0]);
    assert_eq!(teapot["edges"], json!({"shared": 52, "open": 16, "collapsed": 8}));
    assert_eq!(teapot["bounds"]["min"], json!([-3.0, -2.0, 0.0]));
    assert_eq!(teapot["degrees"][0]["degree"], json!([3, 3]));
    assert_eq!(parsed("info terrain")["joins"]["C2"], 19_800);
    let found = output("info continuity");
    assert!(found.contains("6 of degree 3 x 3\n"), "{found}");
    assert!(found.contains("1 C0, 0 G1, 1 C1, 0 G2, 1 C2\n"), "{found}");
    assert!(found.contains("degrees, between shapes 0 and 1\n"), "{found}");
}
