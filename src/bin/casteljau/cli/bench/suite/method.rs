//! The ways to write a workload's positions and normals into a buffer that already exists.

use super::check::Reference;
use super::floor;
use super::kernel::{Gpu, Kernel};
use super::textbook::Textbook;
use super::timing::time;
use super::workload::{Input, MAX_VERTICES};
use anyhow::{Context, Result};
use casteljau::Vertex;
use casteljau::gpu::FixedMesh;
use clap::ValueEnum;
use std::cell::{RefCell, RefMut};
use std::fmt;
use std::time::Duration;

/// A way to tessellate, or a yardstick for one.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Method {
    /// The library's compute shaders: record, submit and wait
    Gpu,
    /// `gpu`, then a copy of the vertices to CPU memory
    GpuReadback,
    /// De Casteljau's algorithm for each vertex, in a compute shader
    GpuTextbook,
    /// A compute shader that only stores: the adapter's speed limit
    GpuFloor,
    /// The library's SIMD code on all cores
    Cpu,
    /// `cpu` on one thread
    #[value(name = "cpu-1-thread")]
    CpuOneThread,
    /// De Casteljau's algorithm for each vertex, on one thread
    CpuTextbook,
    /// A loop that only stores: one thread's speed limit
    CpuFloor,
}

impl Method {
    /// Whether it needs an adapter.
    pub fn uses_gpu(self) -> bool {
        matches!(self, Self::Gpu | Self::GpuReadback | Self::GpuTextbook | Self::GpuFloor)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

/// A method, set up for a workload and found right.
pub struct Case<'a> {
    /// The workload.
    pub input: &'a Input,
    /// The method.
    pub method: Method,
    /// How many vertices a run writes.
    pub vertices: usize,
    run: Run<'a>,
}

type Run<'a> = Box<dyn Fn() -> Result<()> + 'a>;

impl Case<'_> {
    /// Runs it once, to the end.
    pub fn time(&self) -> Result<Duration> {
        time(&self.run)
    }
}

/// What cases run on. They share its buffers, so none gains from where its memory lies.
pub struct Machine {
    /// None if only CPU methods are to run.
    pub gpu: Option<Gpu>,
    one_thread: rayon::ThreadPool,
    output: RefCell<Vec<Vertex>>,
}

impl Machine {
    /// Allocates the CPU's buffer and starts the thread of `cpu-1-thread`.
    pub fn new(gpu: Option<Gpu>) -> Result<Self> {
        let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
        Ok(Self { gpu, one_thread, output: RefCell::new(vec![Vertex::default(); MAX_VERTICES]) })
    }

    /// Sets each method up for `input`, runs it and checks its output.
    pub fn cases<'a>(&'a self, input: &'a Input, methods: &[Method]) -> Result<Vec<Case<'a>>> {
        let reference = Reference::of_plan(input)?;
        let case = |&method: &Method| {
            let (vertices, run) = self
                .checked(input, method, &reference)
                .with_context(|| format!("`{method}` fails on `{}`", input.workload))?;
            Ok(Case { input, method, vertices, run })
        };
        methods.iter().map(case).collect()
    }

    fn checked<'a>(
        &'a self,
        input: &'a Input,
        method: Method,
        reference: &Reference,
    ) -> Result<(usize, Run<'a>)> {
        let count = input.plan.vertex_count();
        let write = |vertices: &mut [Vertex]| Ok(input.plan.write_vertices(vertices)?);
        let run: Run = match method {
            Method::GpuTextbook | Method::CpuTextbook => return self.textbook(input, method),
            Method::Gpu | Method::GpuReadback => self.fixed_mesh(input, method, reference)?,
            Method::GpuFloor => self.dispatch(floor::on_gpu(self.gpu()?, &mut self.output(count))?),
            Method::Cpu => self.on_cpu(count, reference, write)?,
            Method::CpuOneThread => self.on_cpu(count, reference, move |vertices| {
                self.one_thread.install(|| write(vertices))
            })?,
            Method::CpuFloor => {
                let fill = floor::on_cpu(&mut self.output(count))?;
                Box::new(move || {
                    fill(bytemuck::cast_slice_mut(&mut self.output(count)));
                    Ok(())
                })
            }
        };
        Ok((count, run))
    }

    fn fixed_mesh(&self, input: &Input, method: Method, reference: &Reference) -> Result<Run<'_>> {
        let (gpu, count) = (self.gpu()?, input.plan.vertex_count());
        let mesh = FixedMesh::new(gpu.headless.tessellator(), &input.plan)?;
        let read = move |mesh: &FixedMesh| {
            let record = |encoder: &mut _| mesh.record_vertices(encoder);
            gpu.run_and_read(record, mesh.buffers().vertices(), &mut self.output(count))
        };
        read(&mesh)?;
        reference.check(&self.output(count))?;
        Ok(match method {
            Method::GpuReadback => Box::new(move || read(&mesh)),
            _ => Box::new(move || gpu.run(|encoder| mesh.record_vertices(encoder))),
        })
    }

    fn textbook(&self, input: &Input, method: Method) -> Result<(usize, Run<'_>)> {
        let on_cpu = !method.uses_gpu() || self.gpu()?.headless.is_software();
        let textbook = Textbook::new(input, on_cpu);
        let (count, reference) = (textbook.vertex_count(), textbook.reference(&input.model)?);
        if method.uses_gpu() {
            let kernel = textbook.kernel(self.gpu()?);
            kernel.read(self.gpu()?, &mut self.output(count))?;
            reference.check(&self.output(count))?;
            return Ok((count, self.dispatch(kernel)));
        }
        let write = move |vertices: &mut [Vertex]| {
            textbook.write_vertices(vertices);
            Ok(())
        };
        Ok((count, self.on_cpu(count, &reference, write)?))
    }

    fn on_cpu<'a>(
        &'a self,
        count: usize,
        reference: &Reference,
        write: impl Fn(&mut [Vertex]) -> Result<()> + 'a,
    ) -> Result<Run<'a>> {
        self.output(count).fill(Vertex::default());
        write(&mut self.output(count))?;
        reference.check(&self.output(count))?;
        Ok(Box::new(move || write(&mut self.output(count))))
    }

    fn dispatch(&self, kernel: Kernel) -> Run<'_> {
        Box::new(move || self.gpu()?.run(|encoder| kernel.record(encoder)))
    }

    fn gpu(&self) -> Result<&Gpu> {
        self.gpu.as_ref().context("there is no adapter")
    }

    fn output(&self, count: usize) -> RefMut<'_, [Vertex]> {
        RefMut::map(self.output.borrow_mut(), |vertices| &mut vertices[..count])
    }
}
