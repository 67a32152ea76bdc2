//! A method is timed only after its output has matched f64 evaluation.

use super::workload::Input;
use anyhow::{Result, ensure};
use casteljau::geometry::Topology;
use casteljau::glam::{DVec3, Vec3};
use casteljau::tessellate::Options;
use casteljau::{Detail, Model, Parameter, Plan, Shape, Vertex};

/// How many vertices are evaluated in f64. All are checked for having been written.
const SAMPLES: usize = 4096;
/// As a fraction of the model's size.
const POSITION_TOLERANCE: f64 = 1e-5;
const NORMAL_TOLERANCE: f64 = 2e-3;

/// What a method's output has to be.
pub struct Reference {
    vertex_count: usize,
    samples: Vec<Sample>,
    position_tolerance: f64,
}

struct Sample {
    index: usize,
    position: DVec3,
    /// None where any will do.
    normal: Option<DVec3>,
}

impl Reference {
    /// For vertices in the order of the input's plan.
    pub fn of_plan(input: &Input) -> Result<Self> {
        let options = Options::new(Detail::Grid(input.grid)).with_parameters(true);
        let mesh = Plan::new(&input.model, options)?.mesh()?;
        let topology = Topology::new(&input.model);
        let parameters = mesh.parameters();
        Self::new(&input.model, parameters.len(), |index| {
            let (position, normal) = evaluate(&input.model, parameters[index]);
            let flipped = topology.is_flipped(parameters[index].shape as usize);
            let normal = normal.map(|normal| if flipped { -normal } else { normal });
            Ok(Sample { index, position: position - mesh.origin(), normal })
        })
    }

    /// For a textbook method, which has no right normal on the rim of a patch that collapses there.
    pub fn of_textbook(
        model: &Model,
        vertex_count: usize,
        parameter: impl Fn(usize) -> Parameter,
    ) -> Result<Self> {
        Self::new(model, vertex_count, |index| {
            let (position, normal) = evaluate(model, parameter(index));
            let inside = parameter(index).uv.iter().all(|&t| 0.0 < t && t < 1.0);
            Ok(Sample { index, position, normal: normal.filter(|_| inside) })
        })
    }

    fn new(
        model: &Model,
        vertex_count: usize,
        sample: impl Fn(usize) -> Result<Sample>,
    ) -> Result<Self> {
        // Steps of a large prime visit no vertex twice and fall in line with no grid.
        let indices = (0..SAMPLES.min(vertex_count) as u64)
            .map(|step| (step * 2_654_435_761 % vertex_count as u64) as usize);
        let samples = indices.map(sample).collect::<Result<_>>()?;
        Ok(Self { vertex_count, samples, position_tolerance: POSITION_TOLERANCE * model.size() })
    }

    /// Checks what a method wrote to a buffer of zeros. No workload has a vertex that is all zero.
    pub fn check(&self, vertices: &[Vertex]) -> Result<()> {
        let (found, expected) = (vertices.len(), self.vertex_count);
        ensure!(found == expected, "there are {found} vertices instead of {expected}");
        for (index, vertex) in vertices.iter().enumerate() {
            let finite = vertex.position.iter().chain(&vertex.normal).all(|x| x.is_finite());
            ensure!(finite && *vertex != Vertex::default(), "vertex {index} is {vertex:?}");
        }
        for &Sample { index, position, normal } in &self.samples {
            let Vertex { position: found_position, normal: found_normal } = vertices[index];
            let near = |found, exact, limit| Vec3::from(found).as_dvec3().distance(exact) <= limit;
            ensure!(
                near(found_position, position, self.position_tolerance),
                "vertex {index} is at {found_position:?} instead of {position}"
            );
            if let Some(normal) = normal {
                ensure!(
                    near(found_normal, normal, NORMAL_TOLERANCE),
                    "vertex {index} has the normal {found_normal:?} instead of {normal}"
                );
            }
        }
        Ok(())
    }
}

fn evaluate(model: &Model, parameter: Parameter) -> (DVec3, Option<DVec3>) {
    let [u, v] = parameter.uv.map(f64::from);
    let shape = &model.shapes()[parameter.shape as usize];
    let normal =
        if matches!(shape, Shape::Curve(_)) { Some(DVec3::ZERO) } else { shape.normal(u, v) };
    (shape.point(u, v), normal)
}
