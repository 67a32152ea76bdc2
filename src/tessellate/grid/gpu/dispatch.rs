//! The dispatches that fill a mesh's buffers: one for each kernel, batch and window of the output.

use super::batch::{Batch, Batches};
use super::buffers::{Target, allocate, upload};
use super::planner::{Kernel, Planner};
use super::source::{DISPATCH_WIDTH, Module, TRIANGLE_RUN_LENGTH, WORKGROUP_SIZE};
use super::{Error, Tessellator};
use crate::tessellate::grid::slot::Counts;
use bytemuck::{Pod, Zeroable};
use std::ops::Range;
use wgpu::{BindingResource, Buffer, BufferUsages};

/// Windows are multiples of this many elements: whole triangles, at offsets that can be bound.
const WINDOW_STEP: u32 = 192;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Job {
    pub(super) first_slot: u32,
    pub(super) end_slot: u32,
    pub(super) first_row: u32,
    pub(super) window_start: u32,
    pub(super) window_length: u32,
}

impl Job {
    pub(super) fn new(batch: &Batch, slots: &Range<usize>, window: &Range<u32>) -> Self {
        Self {
            first_slot: (slots.start - batch.page_start) as u32,
            end_slot: (slots.end - batch.page_start) as u32,
            first_row: batch.first_row,
            window_start: window.start,
            window_length: window.end - window.start,
        }
    }

    pub(super) fn upload(self, device: &wgpu::Device) -> Result<Buffer, Error> {
        upload(device, "job", BufferUsages::UNIFORM, &[self])
    }
}

#[derive(Debug)]
pub(super) struct Dispatch {
    pub(super) pipeline: wgpu::ComputePipeline,
    pub(super) bind_group: wgpu::BindGroup,
    pub(super) size: Size,
}

#[derive(Clone, Debug)]
pub(super) enum Size {
    Workgroups(u32),
    Indirect(Buffer, u64),
}

pub(super) fn record<'a>(
    encoder: &mut wgpu::CommandEncoder,
    label: &str,
    dispatches: impl IntoIterator<Item = &'a Dispatch>,
) {
    let descriptor = wgpu::ComputePassDescriptor { label: Some(label), timestamp_writes: None };
    let mut pass = encoder.begin_compute_pass(&descriptor);
    for Dispatch { pipeline, bind_group, size } in dispatches {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, bind_group, &[]);
        match *size {
            Size::Workgroups(count) => {
                pass.dispatch_workgroups(
                    count.min(DISPATCH_WIDTH),
                    count.div_ceil(DISPATCH_WIDTH),
                    1,
                );
            }
            Size::Indirect(ref buffer, offset) => pass.dispatch_workgroups_indirect(buffer, offset),
        }
    }
}

/// Cuts `count` elements of type `T` into windows of at most `bytes`.
pub(super) fn windows<T>(count: u32, bytes: u64) -> impl Iterator<Item = Range<u32>> {
    let length = ((bytes / size_of::<T>() as u64) as u32 / WINDOW_STEP).max(1) * WINDOW_STEP;
    (0..count)
        .step_by(length as usize)
        .map(move |start| start..count.min(start.saturating_add(length)))
}

pub(super) struct Builder<'a> {
    pub(super) tessellator: &'a Tessellator,
    pub(super) batches: &'a Batches,
    pub(super) target: &'a Target,
    /// If the slots are placed on the GPU.
    pub(super) planner: Option<&'a Planner>,
    /// For the frames that have close-ups.
    pub(super) graded: bool,
}

impl<'a> Builder<'a> {
    /// For slots that a plan has placed.
    pub(super) fn fixed(
        tessellator: &'a Tessellator,
        batches: &'a Batches,
        target: &'a Target,
    ) -> Self {
        Self { tessellator, batches, target, planner: None, graded: false }
    }

    /// Writes a window of the mesh's vertices to the target, starting at its element `at`.
    pub(super) fn vertices(&self, window: Range<u32>, at: u32) -> Result<Vec<Dispatch>, Error> {
        let (length, graded) = (window.end - window.start, self.graded);
        let unused =
            allocate(self.tessellator.device(), "unused", BufferUsages::STORAGE, 16, false)?;
        let parameters = self.target.parameters.as_ref().map(|region| region.binding(at, length));
        let mut dispatches = Vec::new();
        for (batch, slots) in self.overlaps(&window, |counts| counts.vertices) {
            let (module, kernels): (_, &[_]) = if batch.is_curves {
                (
                    Module::curve(batch.variant, parameters.is_some(), graded),
                    &[("curve", Kernel::Curves)],
                )
            } else {
                let kernels = &[("interior", Kernel::Interior), ("rim", Kernel::Rim)];
                (Module::surface(batch.variant, parameters.is_some(), graded), kernels)
            };
            let outputs = [
                self.target.vertices.binding(at, length),
                parameters.clone().unwrap_or(unused.as_entire_binding()),
                batch.blocks.binding(),
                self.tessellator.binomials()?.as_entire_binding(),
            ];
            let bind_group = self.bind(module, batch, &slots, &window, &outputs)?;
            for &(entry_point, kernel) in kernels {
                dispatches.extend(self.size(kernel, &slots, &window).map(|size| {
                    let pipeline = self.tessellator.pipeline(module, entry_point);
                    Dispatch { pipeline, bind_group: bind_group.clone(), size }
                }));
            }
        }
        Ok(dispatches)
    }

    /// The same for a window of its indices.
    pub(super) fn indices(&self, window: Range<u32>, at: u32) -> Result<Vec<Dispatch>, Error> {
        let module = Module::Indices { graded: self.graded };
        let outputs = [self.target.indices.binding(at, window.end - window.start)];
        let mut dispatches = Vec::new();
        for (batch, slots) in self.overlaps(&window, |counts| counts.indices) {
            let (entry_point, kernel) = if batch.is_curves {
                ("segments", Kernel::Curves)
            } else {
                ("triangles", Kernel::Triangles)
            };
            let bind_group = self.bind(module, batch, &slots, &window, &outputs)?;
            let pipeline = self.tessellator.pipeline(module, entry_point);
            dispatches.extend(self.size(kernel, &slots, &window).map(|size| Dispatch {
                pipeline,
                bind_group,
                size,
            }));
        }
        Ok(dispatches)
    }

    /// The slots of each batch that can write to a window.
    fn overlaps(
        &self,
        window: &Range<u32>,
        start: fn(&Counts) -> u32,
    ) -> impl Iterator<Item = (&Batch, Range<usize>)> {
        let slots = &self.batches.slots;
        let (first, end) = match self.planner {
            Some(_) => (0, slots.len()),
            None => (
                slots.partition_point(|slot| start(&slot.first) <= window.start) - 1,
                slots.partition_point(|slot| start(&slot.first) < window.end),
            ),
        };
        let overlap = move |batch: &Batch| batch.slots.start.max(first)..batch.slots.end.min(end);
        self.batches
            .list
            .iter()
            .map(move |batch| (batch, overlap(batch)))
            .filter(|(_, slots)| !slots.is_empty())
    }

    fn size(&self, kernel: Kernel, slots: &Range<usize>, window: &Range<u32>) -> Option<Size> {
        if let Some(planner) = self.planner {
            return Some(Size::Indirect(
                planner.state.clone(),
                kernel.arguments_offset(self.graded),
            ));
        }
        let [first, end] = [slots.start, slots.end].map(|slot| self.batches.slots[slot].first);
        let invocations = match kernel {
            Kernel::Interior | Kernel::Curves => end.runs - first.runs,
            Kernel::Rim => end.rim_runs - first.rim_runs,
            Kernel::Triangles => {
                let indices = end.indices.min(window.end) - first.indices.max(window.start);
                (indices / 3).div_ceil(TRIANGLE_RUN_LENGTH)
            }
        };
        (invocations > 0).then(|| Size::Workgroups(invocations.div_ceil(WORKGROUP_SIZE)))
    }

    fn bind(
        &self,
        module: Module,
        batch: &Batch,
        slots: &Range<usize>,
        window: &Range<u32>,
        rest: &[BindingResource],
    ) -> Result<wgpu::BindGroup, Error> {
        let device = self.tessellator.device();
        let job = Job::new(batch, slots, window).upload(device)?;
        let unused;
        let spacing = match self.planner {
            Some(planner) => [planner.spacings.binding(), planner.lists.as_entire_binding()],
            None => {
                unused = allocate(device, "unused", BufferUsages::STORAGE, 16, false)?;
                [batch.page.binding(), unused.as_entire_binding()]
            }
        };
        let first = [job.as_entire_binding(), batch.page.binding()];
        Ok(self.tessellator.bind(module, &[&first, rest, &spacing].concat()))
    }
}
