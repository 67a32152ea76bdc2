//! The methods of `casteljau bench` against one another, beside the ratios that they are tuned for.

use crate::EFFORT;
use crate::suite::kernel::Gpu;
use crate::suite::method::{Case, Machine, Method};
use crate::suite::table::Table;
use crate::suite::timing::interleave;
use crate::suite::workload::{DENSE_GRID, Input, Workload};
use anyhow::{Context, Result};
use clap::ValueEnum;

type Key = (Workload, Method);

const GOALS: [(Key, Key, f64); 11] = {
    use Method::{Cpu, CpuFloor, CpuOneThread, Gpu, GpuFloor, GpuTextbook};
    use Workload::{Degree15, Dense, Many, Rational, Triangles};
    [
        ((Dense, Gpu), (Dense, GpuFloor), 0.45),
        ((Dense, Gpu), (Dense, GpuTextbook), 10.0),
        ((Dense, CpuOneThread), (Dense, CpuFloor), 0.65),
        ((Rational, Gpu), (Dense, Gpu), 0.5),
        ((Many, Gpu), (Dense, Gpu), 0.33),
        ((Degree15, Gpu), (Dense, Gpu), 0.2),
        ((Triangles, Gpu), (Dense, Gpu), 0.5),
        ((Rational, Cpu), (Dense, Cpu), 0.5),
        ((Many, Cpu), (Dense, Cpu), 0.33),
        ((Degree15, Cpu), (Dense, Cpu), 0.2),
        ((Triangles, Cpu), (Dense, Cpu), 0.5),
    ]
};

pub fn ratios() -> Result<String> {
    let gpu = Gpu::new()?;
    let (adapter, machine) = (gpu.describe(), Machine::new(Some(gpu))?);
    let inputs =
        Workload::value_variants().iter().map(|&workload| Input::new(workload, DENSE_GRID));
    let (inputs, mut cases) = (inputs.collect::<Result<Vec<_>>>()?, Vec::new());
    for input in &inputs {
        let is_dense = input.workload == Workload::Dense;
        cases.extend(machine.cases(
            input,
            if is_dense { Method::value_variants() } else { &[Method::Gpu, Method::Cpu] },
        )?);
    }
    let seconds = interleave(&cases, EFFORT, Case::time)?;
    let rates = |key: Key| {
        let index = cases
            .iter()
            .position(|case| (case.input.workload, case.method) == key)
            .context("it was not timed")?;
        anyhow::Ok(seconds[index].map(|seconds| cases[index].vertices as f64 / seconds / 1e6))
    };
    let mut measured = Table::new(["workload", "method", "million vertices/s"]);
    for Case { input, method, .. } in &cases {
        measured.push([
            input.workload.to_string(),
            method.to_string(),
            rates((input.workload, *method))?.to_string(),
        ]);
    }
    let mut ratios = Table::new(["ratio of rates", "measured", "goal"]);
    for (above, below, goal) in GOALS {
        let label = match above.0 == below.0 {
            true => format!("{} / {} on {}", above.1, below.1, above.0),
            false => format!("{} / {} on {}", above.0, below.0, above.1),
        };
        ratios.push([label, rates(above)?.over(&rates(below)?).to_string(), goal.to_string()]);
    }
    Ok(format!("Adapter: {adapter}.\n\n{measured}\n{ratios}"))
}
