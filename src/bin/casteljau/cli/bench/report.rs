//! The measurements as Markdown and as JSON.

use super::suite::kernel::Gpu;
use super::suite::method::Method;
use super::suite::table::{Table, figure};
use super::suite::workload::Workload;
use clap::ValueEnum;
use serde_json::{Value, json};
use std::fmt;

type Key = (Workload, Method);

/// Rates that are compared, and the least ratio that the library is tuned to reach.
const GOALS: [(Key, Key, f64); 9] = {
    use Method::{Cpu, CpuFloor, CpuOneThread, Gpu, GpuFloor, GpuTextbook};
    use Workload::{Degree15, Dense, Many, Rational};
    [
        ((Dense, Gpu), (Dense, GpuFloor), 0.65),
        ((Dense, Gpu), (Dense, GpuTextbook), 10.0),
        ((Dense, CpuOneThread), (Dense, CpuFloor), 0.7),
        ((Rational, Gpu), (Dense, Gpu), 0.5),
        ((Many, Gpu), (Dense, Gpu), 0.33),
        ((Degree15, Gpu), (Dense, Gpu), 0.2),
        ((Rational, Cpu), (Dense, Cpu), 0.5),
        ((Many, Cpu), (Dense, Cpu), 0.33),
        ((Degree15, Cpu), (Dense, Cpu), 0.2),
    ]
};

pub struct Row {
    pub workload: Workload,
    pub grid: u32,
    pub method: Method,
    pub vertices: usize,
    pub seconds: f64,
}

impl Row {
    /// In million vertices a second.
    fn rate(&self) -> f64 {
        self.vertices as f64 / self.seconds / 1e6
    }

    fn json(&self) -> Value {
        json!({
            "workload": self.workload.to_string(),
            "method": self.method.to_string(),
            "grid": self.grid,
            "vertices": self.vertices,
            "seconds": self.seconds,
        })
    }
}

pub struct Report<'a> {
    pub gpu: Option<&'a Gpu>,
    pub rounds: usize,
    pub rows: Vec<Row>,
    /// `gpu` then `cpu` on `dense`, at each of a series of ever finer grids.
    pub sweep: Vec<Row>,
}

impl Report<'_> {
    pub fn json(&self) -> Value {
        let adapter = self.gpu.map(|gpu| {
            let info = gpu.headless.adapter();
            let software = gpu.headless.is_software();
            json!({ "name": info.name, "backend": info.backend.to_str(), "software": software })
        });
        let rows = |rows: &[Row]| rows.iter().map(Row::json).collect::<Value>();
        json!({
            "adapter": adapter,
            "threads": rayon::current_num_threads(),
            "rows": rows(&self.rows),
            "crossover": { "grid": self.crossover(), "rows": rows(&self.sweep) },
        })
    }

    /// The coarsest grid from which the GPU stays ahead.
    fn crossover(&self) -> Option<u32> {
        let finest_first = self.sweep.as_chunks().0.iter().rev();
        finest_first
            .take_while(|[gpu, cpu]| gpu.seconds < cpu.seconds)
            .last()
            .map(|[gpu, _]| gpu.grid)
    }

    fn rate(&self, key: Key) -> Option<f64> {
        self.rows.iter().find(|row| (row.workload, row.method) == key).map(Row::rate)
    }

    fn ratio(&self, above: Key, below: Key) -> Option<f64> {
        Some(self.rate(above)? / self.rate(below)?)
    }

    fn rates(&self) -> Table {
        let mut workloads: Vec<Workload> = self.rows.iter().map(|row| row.workload).collect();
        workloads.dedup();
        let names = workloads.iter().map(Workload::to_string);
        let mut table = Table::new(["million vertices/s".into()].into_iter().chain(names));
        let mut push = |label: String, value: &dyn Fn(Workload) -> Option<f64>| {
            let cells = workloads.iter().map(|&workload| value(workload).map(figure));
            if let Some(cells) = cells.collect::<Option<Vec<_>>>() {
                table.push([label].into_iter().chain(cells));
            }
        };
        for &method in Method::value_variants() {
            push(method.to_string(), &|workload| self.rate((workload, method)));
        }
        for gpu in [Method::Gpu, Method::GpuReadback] {
            let ratio = |workload| self.ratio((workload, gpu), (workload, Method::Cpu));
            push(format!("ratio {gpu} / cpu"), &ratio);
        }
        table
    }

    fn goals(&self) -> Table {
        let mut table = Table::new(["ratio of rates", "measured", "goal"]);
        for (above, below, goal) in GOALS {
            let label = if above.0 == below.0 {
                format!("{} / {} on {}", above.1, below.1, above.0)
            } else {
                format!("{} / {} on {}", above.0, below.0, above.1)
            };
            if let Some(ratio) = self.ratio(above, below) {
                table.push([label, figure(ratio), goal.to_string()]);
            }
        }
        table
    }

    fn write_sweep(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(finest) = self.sweep.last() else { return Ok(()) };
        let mut table =
            Table::new(["teapot grid", "vertices", "gpu ms", "cpu ms", "gpu / cpu rate"]);
        for [gpu, cpu] in self.sweep.as_chunks().0 {
            let figures =
                [gpu.seconds * 1e3, cpu.seconds * 1e3, gpu.rate() / cpu.rate()].map(figure);
            table.push([gpu.grid.to_string(), gpu.vertices.to_string()].into_iter().chain(figures));
        }
        writeln!(out, "\n{table}")?;
        match self.crossover() {
            Some(grid) => writeln!(out, "`gpu` overtakes `cpu` from grid {grid}."),
            None => writeln!(out, "`gpu` does not overtake `cpu` up to grid {}.", finest.grid),
        }
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "- Adapter: {}.", self.gpu.map_or("none used".into(), Gpu::describe))?;
        writeln!(out, "- CPU threads: {}.", rayon::current_num_threads())?;
        writeln!(out, "- Interleaved rounds: {}; each figure is their median.", self.rounds)?;
        write!(out, "\n{}", self.rates())?;
        let goals = self.goals();
        if !goals.is_empty() {
            write!(out, "\n{goals}")?;
        }
        self.write_sweep(out)
    }
}
