//! How much work one invocation takes.
//!
//! A run of vertices starts by reducing the net, so long runs do the least work in all. But a GPU
//! needs tens of thousands of invocations to be busy, so there a small mesh gets short runs.

use super::source::{DISPATCH_WIDTH, WORKGROUP_SIZE, is_low};
use crate::tessellate::grid::packed::Variant;
use crate::tessellate::grid::slot::{Slot, flag};

// Lengths of runs are powers of two, and these are their logarithms.
pub(super) const MOST_RUN_BITS: u32 = 6;
pub(super) const MOST_RIM_BITS: u32 = 3;
pub(super) const MOST_CURVE_BITS: u32 = 4;
/// The same for the number of runs that a mesh should have before they grow.
pub(super) const BUSY_BITS: u32 = 15;
/// A table of slots has the logarithm this far up in the rate in v.
pub(super) const RUN_BITS_SHIFT: u32 = 16;
/// The planner's chunks of slots grow to keep to this many, which bounds the work of its scan.
pub(super) const MOST_CHUNKS: u32 = DISPATCH_WIDTH * WORKGROUP_SIZE;

/// The least shares on an adapter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shares {
    pub(super) least_run_bits: u32,
    pub(super) least_chunk: u32,
}

impl Shares {
    pub(super) const HARDWARE: Self = Self { least_run_bits: 1, least_chunk: 1 };
    /// A few cores are busy with any mesh.
    pub(super) const SOFTWARE: Self = Self { least_run_bits: MOST_RUN_BITS, least_chunk: 16 };

    pub(super) fn of(device: &wgpu::Device) -> Self {
        let is_software = device.adapter_info().device_type == wgpu::DeviceType::Cpu;
        if is_software { Self::SOFTWARE } else { Self::HARDWARE }
    }

    /// The workgroups that take these slots in chunks, as `place.wgsl` does.
    pub(super) fn chunk_groups(self, slots: u32) -> u32 {
        slots.div_ceil(self.least_chunk.max(slots.div_ceil(MOST_CHUNKS)) * WORKGROUP_SIZE)
    }

    /// For a mesh of this many vertices.
    pub(super) fn run_bits(self, vertices: u32) -> u32 {
        (vertices >> BUSY_BITS).max(1).ilog2().clamp(self.least_run_bits, MOST_RUN_BITS)
    }
}

/// An interior run need be no longer than repays reducing the net.
pub(super) fn most_interior_bits(surfaces: Variant) -> u32 {
    match surfaces.max_degree {
        ..8 => 5,
        _ if is_low(surfaces) => MOST_RUN_BITS,
        _ => 2,
    }
}

/// A slot's runs and its rim's, as `counts_of` in `place.wgsl` has them. Only a plan has tapers.
pub(super) fn run_counts(slot: &Slot, surfaces: Variant, bits: u32) -> [u32; 2] {
    let length = |most: u32| 1 << bits.min(most);
    if slot.is_curve() {
        return [slot.rates[0].div_ceil(length(MOST_CURVE_BITS)), 0];
    }
    let (interior, [along, lines]) =
        (length(most_interior_bits(surfaces)), slot.rates.map(|rate| rate - 1));
    let runs = match slot.has(flag::TAPERED) {
        true => (1..along).map(|vertices| vertices.div_ceil(interior)).sum(),
        false => lines * along.div_ceil(interior),
    };
    let side = |side| (slot.side_rate(side) - 1).div_ceil(length(MOST_RIM_BITS)).max(1);
    [runs, (0..4).map(side).sum()]
}

#[cfg(test)]
mod tests {
    use super::super::planner::State;
    use super::*;
    use crate::gpu::{
        AdaptiveMesh, AdaptiveOptions, FixedMesh, Headless, MeshBuffers, Tessellator, View,
    };
    use crate::{Curve, Detail, Model, Patch, Plan, Triangle, Vertex, gallery};
    use glam::{DVec3, dcamera};

    fn read(gpu: &Headless, buffer: &wgpu::Buffer, size: usize) -> Vec<u32> {
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        let staging =
            super::super::buffers::allocate(gpu.device(), "test", usage, size as u64, false)
                .unwrap();
        run(gpu, |encoder| {
            encoder.copy_buffer_to_buffer(buffer, 0, &staging, 0, size as u64);
            encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., drop);
        });
        bytemuck::pod_collect_to_vec(&staging.get_mapped_range(..size as u64).unwrap())
    }

    fn run(gpu: &Headless, record: impl FnOnce(&mut wgpu::CommandEncoder)) {
        let mut encoder = gpu.device().create_command_encoder(&Default::default());
        record(&mut encoder);
        gpu.queue().submit([encoder.finish()]);
        gpu.wait().unwrap();
    }

    fn tessellators(gpu: &Headless) -> [Tessellator; 2] {
        [Shares::HARDWARE, Shares::SOFTWARE]
            .map(|shares| Tessellator::with_shares(gpu.device(), gpu.queue(), shares))
    }

    fn arrays(
        gpu: &Headless,
        buffers: &MeshBuffers,
        [vertices, indices]: [usize; 2],
    ) -> [Vec<u32>; 2] {
        [
            read(gpu, buffers.vertices(), vertices * size_of::<Vertex>()),
            read(gpu, buffers.indices(), 4 * indices),
        ]
    }

    /// Checks that both adapters' shares make one mesh of a frame of 1920 x 1080, and returns their
    /// numbers of interior runs and the number of vertices.
    fn frame(
        gpu: &Headless,
        tessellators: &[Tessellator; 2],
        model: &Model,
        pixels: f64,
        options: AdaptiveOptions,
    ) -> ([u32; 2], u32) {
        let (centre, size) = (model.bounds().unwrap().center(), model.size());
        let eye = centre + size * DVec3::new(0.3, -0.8, 0.5);
        let projection = dcamera::rh::proj::directx::perspective_infinite(
            45_f64.to_radians(),
            16.0 / 9.0,
            0.01 * size,
        );
        let view = View::new(
            projection * dcamera::rh::view::look_at_mat4(eye, centre, DVec3::Z),
            [1920, 1080],
        );
        let [hardware, software] = tessellators.each_ref().map(|tessellator| {
            let mut mesh = AdaptiveMesh::new(tessellator, model, options).unwrap();
            run(gpu, |encoder| mesh.record(encoder, &view.with_pixels(pixels)).unwrap());
            let state: State =
                bytemuck::cast_slice(&read(gpu, mesh.buffers().draws(), size_of::<State>()))[0];
            let [vertices, indices, ..] = state.ends[1];
            (
                state.ends[0][2],
                vertices,
                arrays(gpu, mesh.buffers(), [vertices as usize, indices as usize]),
            )
        });
        assert!(hardware.2 == software.2);
        ([hardware.0, software.0], hardware.1)
    }

    #[test]
    fn a_frame_is_the_same_in_any_shares_and_keeps_hardware_busy() {
        let gpu = Headless::new().unwrap();
        let (tessellators, usual) = (tessellators(&gpu), AdaptiveOptions::new());
        let teapot = gallery::model("teapot").unwrap();
        let ([hardware, software], _) = frame(&gpu, &tessellators, &teapot, 0.5, usual);
        assert!(hardware >= 4000 && software < 1000, "{hardware} {software}");

        let ([hardware, _], vertices) = frame(&gpu, &tessellators, &teapot, 0.01, usual);
        assert!((1 << BUSY_BITS..vertices / 4).contains(&hardware), "{hardware} for {vertices}");
        let (_, fewer) = frame(&gpu, &tessellators, &teapot, 0.01, usual.with_budget(12 << 20));
        assert!(fewer < vertices);

        // More shapes than there may be chunks.
        let mut crowd = gallery::model("terrain").unwrap();
        let arc =
            |k: u32| [0.0, 1.0, 2.0].map(|t| [f64::from(k) * 1e-5 + 0.01 * t, 0.05 * t * t, 0.0]);
        (0..MOST_CHUNKS).for_each(|k| crowd.push(Curve::new(arc(k)).unwrap()));
        assert!(frame(&gpu, &tessellators, &crowd, 0.5, usual).1 > 2 * MOST_CHUNKS);
    }

    #[test]
    fn a_plan_comes_out_as_on_the_cpu_in_any_shares() {
        let gpu = Headless::new().unwrap();
        let tessellators = tessellators(&gpu);
        for degree in [3, 17] {
            let point =
                |i: usize, j: usize, z: f64| [i as f64, j as f64, z + ((i * j) as f64).sin()];
            let rows = (0..=degree).flat_map(|j| (0..=degree - j).map(move |i| point(i, j, 0.0)));
            let mut model = Model::from_iter(Triangle::new(degree, rows));
            let net = (0..=degree).flat_map(|i| (0..=degree).map(move |j| point(i, j, 9.0)));
            model.push(Patch::new([degree; 2], net).unwrap());
            model.push(Curve::new((0..4).map(|i| point(i, 1, 5.0))).unwrap());
            for (grid, tessellator) in [1, 2, 3, 4, 35, 70]
                .into_iter()
                .flat_map(|grid| tessellators.iter().map(move |own| (grid, own)))
            {
                let plan = Plan::new(&model, Detail::Grid(grid)).unwrap();
                let (mesh, expected) =
                    (FixedMesh::new(tessellator, &plan).unwrap(), plan.mesh().unwrap());
                run(&gpu, |encoder| mesh.record(encoder));
                let [vertices, indices] =
                    arrays(&gpu, mesh.buffers(), [plan.vertex_count(), plan.index_count()]);
                let floats: &[f32] = bytemuck::cast_slice(expected.vertices());
                let is_near = |(&bits, expected): (&u32, &f32)| {
                    (f32::from_bits(bits) - expected).abs() < 1e-3
                };
                assert!(
                    indices == expected.indices() && vertices.iter().zip(floats).all(is_near),
                    "{degree} at {grid}"
                );
            }
        }
    }
}
