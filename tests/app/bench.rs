//! `casteljau bench`, on shrunken workloads. It fails by itself if a method's output is wrong.

use crate::support::{casteljau, fails, succeeds, text};
use serde_json::Value;
use std::process::Command;

const WORKLOADS: [&str; 6] = ["dense", "many", "rational", "degree-15", "curves", "triangles"];
const GPU_METHODS: [&str; 4] = ["gpu", "gpu-readback", "gpu-textbook", "gpu-floor"];
const CPU_METHODS: [&str; 4] = ["cpu", "cpu-1-thread", "cpu-textbook", "cpu-floor"];

fn bench(arguments: &[&str]) -> Command {
    let mut command = casteljau(&["bench", "--quick", "--rounds", "1", "--max-grid", "2"]);
    command.args(arguments);
    command
}

/// No build of the program has this backend.
fn without_adapter(command: &mut Command) -> &mut Command {
    command.env("WGPU_BACKEND", "webgpu")
}

fn json(command: &mut Command) -> Value {
    serde_json::from_slice(&succeeds(command.arg("--json")).stdout).unwrap()
}

fn column<'a>(report: &'a Value, key: &str) -> Vec<&'a Value> {
    report["rows"].as_array().unwrap().iter().map(|row| &row[key]).collect()
}

#[test]
fn every_method_is_checked_and_timed_on_every_workload() {
    let report = json(&mut bench(&[]));
    assert_eq!(column(&report, "workload"), WORKLOADS.map(|name| [name; 8]).concat());
    assert_eq!(column(&report, "method"), [GPU_METHODS, CPU_METHODS].concat().repeat(6));
    assert!(column(&report, "seconds").iter().all(|seconds| seconds.as_f64().unwrap() > 0.0));
    assert_eq!(column(&report, "vertices")[8], 32_768 * 9);
    let adapter = &report["adapter"];
    assert!(adapter["name"].is_string() && adapter["backend"].is_string());
    let name = adapter["name"].as_str().unwrap();
    assert!(adapter["software"].as_bool().unwrap() || !name.contains("llvmpipe"));
    assert_eq!(column(&report["crossover"], "method"), ["gpu", "cpu"]);
}

#[test]
#[cfg(target_os = "linux")]
fn the_report_and_its_picture_name_a_software_adapter_as_such() {
    let folder = tempfile::tempdir().unwrap();
    let chart = folder.path().join("speed.svg");
    assert!(fails(&mut bench(&["--chart", "speed.png"]), 2).contains(".svg"));
    let mut command = bench(&["--workload", "dense", "--chart", chart.to_str().unwrap()]);
    command.env("WGPU_BACKEND", "gl").env("LIBGL_ALWAYS_SOFTWARE", "1");
    let tables = text(&succeeds(&mut command).stdout);
    for part in
        ["times as fast", "on gl.\nThis adapter is software", "█", "gpu-floor     A compute shader"]
    {
        assert!(tables.contains(part), "{tables}");
    }
    assert!(!tables.contains("many") && !tables.contains("goal"), "{tables}");
    assert!(std::fs::read_to_string(chart).unwrap().contains("This adapter is software"));
}

#[test]
fn without_an_adapter_the_cpu_rows_remain() {
    let report = json(without_adapter(&mut bench(&["--workload", "dense"])));
    assert!(report["adapter"].is_null());
    assert_eq!(column(&report, "method"), CPU_METHODS);
    let message = fails(without_adapter(&mut bench(&["--method", "gpu"])), 1);
    assert!(message.contains("adapter"), "{message}");
}

#[test]
fn an_unknown_method_is_answered_with_the_known_ones() {
    assert!(fails(&mut bench(&["--method", "tpu"]), 2).contains("cpu-1-thread"));
}
