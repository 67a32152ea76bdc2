//! The workloads and methods of `casteljau bench` under criterion, which compares a change with a
//! saved baseline: `cargo bench --bench workloads -- 'dense/gpu$' --baseline before`.

#[path = "../src/bin/casteljau/cli/bench/suite/mod.rs"]
pub mod suite;

use anyhow::Result;
use clap::ValueEnum;
use criterion::{Criterion, SamplingMode, Throughput};
use std::time::Duration;
use suite::kernel::Gpu;
use suite::method::{Machine, Method};
use suite::workload::{DENSE_GRID, Input, Workload};

fn main() -> Result<()> {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(3))
        .configure_from_args();
    let gpu = Gpu::new();
    match &gpu {
        Ok(gpu) => eprintln!("Adapter: {}.", gpu.describe()),
        Err(error) => eprintln!("Timing the CPU only: {error:#}"),
    }
    let machine = Machine::new(gpu.ok())?;
    let mut methods = Method::value_variants().to_vec();
    methods.retain(|method| machine.gpu.is_some() || !method.uses_gpu());

    for &workload in Workload::value_variants() {
        let input = Input::new(workload, DENSE_GRID)?;
        let mut group = criterion.benchmark_group(workload.to_string());
        group.sampling_mode(SamplingMode::Flat);
        for case in machine.cases(&input, &methods)? {
            group.throughput(Throughput::Elements(case.vertices as u64));
            group.bench_function(case.method.to_string(), |bencher| {
                bencher.iter_custom(|runs| (0..runs).map(|_| case.time().unwrap()).sum());
            });
        }
    }
    criterion.final_summary();
    Ok(())
}
