//! Where a grid is evaluated.

use super::Device;
use crate::terminal;
use anyhow::Result;
use casteljau::gpu::{AdapterChoice, Headless};
use casteljau::{Mesh, Model, Plan, Shape};

/// What one core takes for a vertex, for each control point of a row.
const CPU_SECONDS_PER_POINT: f64 = 0.6e-9;
/// Estimates for a GPU: a driver's start with its shaders, and reading back a vertex with two triangles.
const GPU_START_SECONDS: f64 = 0.2;
const GPU_SECONDS_PER_VERTEX: f64 = 1e-8;

pub(super) struct Evaluator {
    device: Device,
    gpu: Option<Headless>,
}

impl Evaluator {
    pub(super) fn new(device: Device) -> Result<Self> {
        Ok(Self { device, gpu: (device == Device::Gpu).then(Headless::new).transpose()? })
    }

    /// Welded.
    pub(super) fn mesh(&mut self, plan: Plan, model: &Model) -> Result<Mesh> {
        let may_start = self.device == Device::Auto && self.gpu.is_none();
        if may_start && gpu_pays(plan.vertex_count(), model, rayon::current_num_threads()) {
            self.gpu = Headless::with_choice(&AdapterChoice::new().with_software(false)).ok();
            self.device = if self.gpu.is_some() { Device::Auto } else { Device::Cpu };
        }
        match self.gpu.as_ref().map(|gpu| gpu.mesh(&plan)) {
            Some(Err(error)) if self.device == Device::Auto => {
                terminal::warn(format_args!("{error}; the CPU takes over"));
                *self = Self { device: Device::Cpu, gpu: None };
                Ok(plan.into_welded_mesh()?)
            }
            Some(mesh) => {
                drop(plan);
                Ok(mesh?.welded())
            }
            None => Ok(plan.into_welded_mesh()?),
        }
    }

    /// That of the last mesh.
    pub(super) fn name(&self) -> String {
        let Some(gpu) = &self.gpu else { return "the CPU".to_owned() };
        let kind = if gpu.is_software() { "the software adapter " } else { "" };
        format!("{kind}{}", gpu.adapter().name)
    }
}

/// The mesh has to come back, which takes longer than the CPU does to evaluate any but a high degree.
fn gpu_pays(vertices: usize, model: &Model, threads: usize) -> bool {
    let row = |shape: &Shape| {
        let degree = match shape {
            Shape::Curve(curve) => curve.degree(),
            Shape::Patch(patch) => patch.degrees()[0].max(patch.degrees()[1]),
            Shape::Triangle(triangle) => triangle.degree(),
        };
        (degree + 1) as f64 * if shape.weights().is_some() { 4.0 / 3.0 } else { 1.0 }
    };
    let mean_row = model.shapes().iter().map(row).sum::<f64>() / model.shapes().len() as f64;
    let saving = mean_row * CPU_SECONDS_PER_POINT / threads as f64 - GPU_SECONDS_PER_VERTEX;
    saving * vertices as f64 > GPU_START_SECONDS
}

#[cfg(test)]
mod tests {
    use super::*;
    use casteljau::{Detail, Patch, gallery};

    #[test]
    fn a_gpu_pays_only_for_many_vertices_of_a_high_degree_on_few_cores() {
        let net = (0..65 * 65).map(|k| [f64::from(k / 65), f64::from(k % 65), 0.0]);
        let (high, cubic) = (
            Model::from_iter([Patch::new([64; 2], net).unwrap()]),
            gallery::model("teapot").unwrap(),
        );
        let cases = [
            (50_000_000, &high, 2),
            (100_000, &high, 2),
            (50_000_000, &high, 16),
            (50_000_000, &cubic, 1),
        ];
        assert_eq!(
            cases.map(|(vertices, model, threads)| gpu_pays(vertices, model, threads)),
            [true, false, false, false]
        );
    }

    #[test]
    fn only_auto_falls_back_from_a_gpu_that_fails() {
        let model = gallery::model("bicubic").unwrap();
        let plan = Plan::new(&model, Detail::Grid(3)).unwrap();
        let broken = |device| Evaluator {
            device,
            gpu: Some(Headless::new().inspect(|gpu| gpu.device().destroy()).unwrap()),
        };
        let mut auto = broken(Device::Auto);
        assert_eq!(
            (auto.mesh(plan.clone(), &model).unwrap(), auto.name().as_str()),
            (plan.mesh().unwrap().welded(), "the CPU")
        );
        assert!(broken(Device::Gpu).mesh(plan, &model).is_err());
    }
}
