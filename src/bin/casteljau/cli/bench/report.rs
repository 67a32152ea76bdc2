//! The measurements as a verdict, a chart, tables and JSON.

use super::chart::{Bar, Chart};
use super::suite::kernel::Gpu;
use super::suite::method::Method;
use super::suite::table::{Table, figure};
use super::suite::timing::Samples;
use super::suite::workload::Workload;
use clap::ValueEnum;
use serde_json::{Value, json};
use std::fmt;

/// What a user chooses between. The other methods are yardsticks.
const CHOICES: [Method; 3] = [Method::Gpu, Method::GpuReadback, Method::Cpu];

pub struct Row {
    pub workload: Workload,
    pub grid: u32,
    pub method: Method,
    pub vertices: usize,
    pub seconds: Samples,
}

impl Row {
    /// In million vertices a second.
    fn rates(&self) -> Samples {
        self.seconds.map(|seconds| self.vertices as f64 / seconds / 1e6)
    }

    fn beats(&self, other: &Self) -> bool {
        self.seconds.median() < other.seconds.median()
    }

    /// How many times as fast the faster is.
    fn lead(&self, other: &Self) -> String {
        let ratio = self.seconds.over(&other.seconds).median();
        format!("{:.1}", ratio.max(ratio.recip()))
    }

    fn size(&self) -> String {
        match self.vertices {
            ..1000 => self.vertices.to_string(),
            1000..1_000_000 => format!("{},{:03}", self.vertices / 1000, self.vertices % 1000),
            _ => format!("{:.1} million", self.vertices as f64 / 1e6),
        }
    }

    fn json(&self) -> Value {
        json!({
            "workload": self.workload.to_string(),
            "method": self.method.to_string(),
            "grid": self.grid,
            "vertices": self.vertices,
            "seconds": self.seconds.median(),
            "seconds_range": self.seconds.range(),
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
            "crossover": { "grid": self.crossover().map(|row| row.grid), "rows": rows(&self.sweep) },
        })
    }

    pub fn svg(&self) -> String {
        self.chart().svg(&self.heading())
    }

    /// At the coarsest grid from which the GPU stays ahead.
    fn crossover(&self) -> Option<&Row> {
        let finest_first = self.sweep.as_chunks().0.iter().rev();
        finest_first.take_while(|[gpu, cpu]| gpu.beats(cpu)).last().map(|[gpu, _]| gpu)
    }

    fn row(&self, workload: Workload, method: Method) -> Option<&Row> {
        self.rows.iter().find(|row| (row.workload, row.method) == (workload, method))
    }

    fn faster(&self, gpu: &Row, cpu: &Row) -> &'static str {
        match (gpu.beats(cpu), self.gpu.is_some_and(|gpu| gpu.headless.is_software())) {
            (true, true) => "software adapter",
            (true, false) => "GPU",
            (false, _) => "CPU",
        }
    }

    fn verdict(&self) -> Vec<String> {
        let first = self.rows[0].workload;
        let [gpu, readback, cpu] = CHOICES.map(|method| self.row(first, method));
        let (Some(gpu), Some(cpu)) = (gpu, cpu) else {
            let row = self.charted().next().unwrap_or(&self.rows[0]);
            let rate = figure(row.rates().median());
            return vec![
                format!("`{}` writes {rate} million vertices a second on `{first}`.", row.method),
                "The devices are compared when both `gpu` and `cpu` are timed.".to_owned(),
            ];
        };
        let (faster, lead, size) = (self.faster(gpu, cpu), gpu.lead(cpu), gpu.size());
        let pairs = self.sweep.as_chunks().0.iter().rev();
        let alike = pairs.take_while(|[own, other]| own.beats(other) == gpu.beats(cpu));
        let mut lines = vec![match alike.last() {
            Some([from, _]) if from.grid == self.sweep[0].grid => {
                format!(
                    "The {faster} is faster at every size tried: {lead} times as fast at {size} vertices."
                )
            }
            Some([from, _]) => {
                format!(
                    "The {faster} is faster from {} vertices on: {lead} times as fast at {size}.",
                    from.size()
                )
            }
            None => {
                format!("The {faster} is {lead} times as fast on `{first}`, at {size} vertices.")
            }
        }];
        lines.extend(readback.map(|back| {
            let (faster, lead) = (self.faster(back, cpu), back.lead(cpu));
            format!("If the vertices must come back to CPU memory, the {faster} is {lead} times as fast.")
        }));
        lines
    }

    fn heading(&self) -> Vec<String> {
        let mut lines = self.verdict();
        let adapter = self.gpu.map_or("none used".into(), Gpu::describe);
        lines.extend(
            format!("Adapter: {adapter}.")
                .split_inclusive(". ")
                .map(|line| line.trim_end().to_owned()),
        );
        lines.push(format!("CPU threads: {}.", rayon::current_num_threads()));
        lines
    }

    fn charted(&self) -> impl Iterator<Item = &Row> {
        let is_choice = |row: &Row| CHOICES.contains(&row.method);
        let has_choices = self.rows.iter().any(is_choice);
        self.rows.iter().filter(move |row| is_choice(row) || !has_choices)
    }

    fn chart(&self) -> Chart {
        let bar = |row: &Row| Bar {
            group: row.workload.to_string(),
            label: row.method.to_string(),
            is_gpu: row.method.uses_gpu(),
            values: row.rates(),
        };
        let rounds = if self.rounds == 1 { "round" } else { "rounds" };
        Chart {
            caption: format!(
                "Million vertices a second: the median (and range) of {} {rounds}",
                self.rounds
            ),
            bars: self.charted().map(bar).collect(),
        }
    }

    fn measured<T: ValueEnum + PartialEq>(&self, of: fn(&Row) -> T) -> Vec<T> {
        let all = T::value_variants().iter().cloned();
        all.filter(|value| self.rows.iter().any(|row| of(row) == *value)).collect()
    }

    fn rates(&self) -> Table {
        let workloads = self.measured(|row| row.workload);
        let names = workloads.iter().map(Workload::to_string);
        let mut table = Table::new(["method".into()].into_iter().chain(names));
        for method in self.measured(|row| row.method) {
            let rows = workloads.iter().filter_map(|&workload| self.row(workload, method));
            table.push(
                [method.to_string()]
                    .into_iter()
                    .chain(rows.map(|row| figure(row.rates().median()))),
            );
        }
        table
    }

    fn sizes(&self) -> Table {
        let mut table = Table::new(["faster", "by", "vertices", "gpu ms", "cpu ms"]);
        for [gpu, cpu] in self.sweep.as_chunks().0 {
            let [gpu_time, cpu_time] = [gpu, cpu].map(|row| figure(row.seconds.millis().median()));
            table.push([
                self.faster(gpu, cpu).to_owned(),
                gpu.lead(cpu),
                gpu.size(),
                gpu_time,
                cpu_time,
            ]);
        }
        table
    }
}

/// A line for each, from its help.
fn explain(out: &mut fmt::Formatter<'_>, title: &str, values: &[impl ValueEnum]) -> fmt::Result {
    writeln!(out, "\n{title}\n")?;
    values.iter().filter_map(ValueEnum::to_possible_value).try_for_each(|value| {
        writeln!(
            out,
            "  {:12}  {}",
            value.get_name(),
            value.get_help().cloned().unwrap_or_default()
        )
    })
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}\n\n{}", self.heading().join("\n"), self.chart())?;
        if !self.sweep.is_empty() {
            write!(out, "\nThe teapot at each size\n\n{}", self.sizes())?;
        }
        if self.charted().count() < self.rows.len() {
            write!(out, "\nMillion vertices a second, beside the yardsticks\n\n{}", self.rates())?;
        }
        explain(out, "Methods", &self.measured(|row| row.method))?;
        explain(out, "Workloads", &self.measured(|row| row.workload))
    }
}
