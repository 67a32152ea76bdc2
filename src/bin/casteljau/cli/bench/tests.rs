use super::report::{Report, Row};
use super::suite::check::Reference;
use super::suite::floor;
use super::suite::method::Method;
use super::suite::textbook::{self, Job, Textbook};
use super::suite::timing::{Effort, Samples, interleave};
use super::suite::workload::{DENSE_GRID, Input, MAX_VERTICES, Workload};
use crate::wgsl;
use casteljau::Vertex;
use clap::ValueEnum;
use std::time::Duration;

fn row(workload: Workload, method: Method, grid: u32, seconds: f64) -> Row {
    Row {
        workload,
        grid,
        method,
        vertices: 1000 * grid as usize,
        seconds: Samples(vec![seconds, 2.0 * seconds, 0.5 * seconds]),
    }
}

#[test]
fn the_kernels_translate_and_share_their_layouts_with_rust() {
    for (stores, coalesced) in floor::PATTERNS {
        wgsl::assert_translates("floor", &floor::shader(stores, coalesced));
    }
    for source in [textbook::shader(false, None), textbook::shader(true, Some(512))] {
        wgsl::assert_translates("textbook", &source);
        wgsl::assert_layout!(&source, Job { degree, side, vertex_count, padding });
        wgsl::assert_layout!(&source, Vertex { position, normal });
    }
}

#[test]
fn every_workload_has_about_two_million_vertices() {
    for &workload in Workload::value_variants() {
        let count = Input::new(workload, DENSE_GRID).unwrap().plan.vertex_count();
        assert!((MAX_VERTICES / 100 * 99..=MAX_VERTICES).contains(&count), "{workload}: {count}");
    }
}

#[test]
fn the_check_refuses_wrong_output() {
    let input = Input::new(Workload::Rational, 8).unwrap();
    let reference = Reference::of_plan(&input).unwrap();
    let right = input.plan.mesh().unwrap().vertices().to_vec();
    reference.check(&right).unwrap();
    assert!(reference.check(&right[1..]).is_err());
    let faults: [fn(&mut Vertex); 4] = [
        |vertex| vertex.position[2] += 2e-4,
        |vertex| vertex.normal = vertex.normal.map(|x| -x),
        |vertex| vertex.normal[0] = f32::NAN,
        |vertex| *vertex = Vertex::default(),
    ];
    for fault in faults {
        let mut wrong = right.clone();
        fault(&mut wrong[1000]);
        assert!(reference.check(&wrong).unwrap_err().to_string().starts_with("vertex 1000 "));
    }
}

#[test]
fn the_check_tells_rational_from_polynomial() {
    let [dense, rational] =
        [Workload::Dense, Workload::Rational].map(|w| Input::new(w, 4).unwrap());
    let textbook = Textbook::new(&dense, true);
    let mut vertices = vec![Vertex::default(); textbook.vertex_count()];
    textbook.write_vertices(&mut vertices);
    textbook.reference(&dense.model).unwrap().check(&vertices).unwrap();
    assert!(textbook.reference(&rational.model).unwrap().check(&vertices).is_err());
}

#[test]
fn contenders_take_turns_and_an_outlier_is_ignored() {
    let mut order = String::new();
    let mut times = [1, 10, 900, 30, 2, 20].into_iter().map(Duration::from_secs);
    let seconds = interleave(
        &['a', 'b'],
        Effort { rounds: 3, turn: Duration::ZERO, patience: Duration::MAX },
        |&name| {
            order.push(name);
            Ok(times.next().unwrap())
        },
    );
    let shown = Vec::from_iter(seconds.unwrap().iter().map(Samples::to_string));
    assert_eq!(
        (order.as_str(), shown.join(", ").as_str()),
        ("ababab", "2.00 (1.00–900), 20.0 (10.0–30.0)")
    );
}

#[test]
fn the_verdict_says_which_device_is_faster_from_where_it_stays_ahead() {
    let judged = |gpu_seconds: [f64; 4]| {
        let pair = |(grid, seconds)| {
            [(Method::Gpu, seconds), (Method::Cpu, 1.0)]
                .map(|(method, seconds)| row(Workload::Dense, method, grid, seconds))
        };
        let sweep = [3, 7, 15, 31].into_iter().zip(gpu_seconds).flat_map(pair).collect();
        let report =
            Report { gpu: None, rounds: 3, rows: pair((31, gpu_seconds[3])).into(), sweep };
        (
            report.json()["crossover"]["grid"].as_u64(),
            report.to_string().lines().next().unwrap().to_owned(),
        )
    };
    for (seconds, grid, verdict) in [
        (
            [0.9, 2.0, 0.5, 0.1],
            Some(15),
            "The GPU is faster from 15,000 vertices on: 10.0 times as fast at 31,000.",
        ),
        (
            [2.0, 0.5, 0.5, 1.1],
            None,
            "The CPU is faster from 31,000 vertices on: 1.1 times as fast at 31,000.",
        ),
        (
            [2.0, 3.0, 3.0, 4.0],
            None,
            "The CPU is faster at every size tried: 4.0 times as fast at 31,000 vertices.",
        ),
    ] {
        assert_eq!(judged(seconds), (grid, verdict.to_owned()));
    }
}

#[test]
fn bars_are_as_long_as_their_rates_in_text_and_in_the_picture() {
    let rows = vec![
        row(Workload::Dense, Method::Gpu, 1000, 0.0005),
        row(Workload::Dense, Method::Cpu, 1000, 0.004),
        row(Workload::Many, Method::Gpu, 1000, 0.002),
        row(Workload::Many, Method::Cpu, 1000, 0.08),
    ];
    let report = Report { gpu: None, rounds: 3, rows, sweep: Vec::new() };
    let chart = "
  dense  gpu  ████████████████████████████████ 2000 (1000–4000)
         cpu  ████ 250 (125–500)

  many   gpu  ████████ 500 (250–1000)
         cpu  ▎ 12.5 (6.25–25.0)
";
    assert!(report.to_string().contains(chart), "{report}");
    let tree =
        usvg::Tree::from_str(&report.svg(), &Default::default(), &Default::default()).unwrap();
    let boxes = tree.root().children().iter().filter_map(usvg::Node::abs_bounding_box);
    let widths = Vec::from_iter(boxes.filter(|own| own.height() == 16.0).map(|bar| bar.width()));
    assert_eq!(widths, [190.0, 24.0, 48.0, 2.0]);
}
