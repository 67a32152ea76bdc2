//! `casteljau info` on a CAD file.

use super::report::{counted, print_fields, rounded, vector};
use crate::terminal::printable;
use casteljau::brep::Instance;
use casteljau::glam::{DAffine3, DVec3, Vec3};
use casteljau::tessellate::BodyMesh;
use casteljau::{Brep, LeanMesh, LeanOptions};
use serde_json::{Value, json};
use std::io::Write;

/// Areas come from a mesh that turns by no more than this, so they are within about 0.1%.
const DEGREES: f64 = 6.0;
const DIGITS: i32 = 5;

pub struct Assembly<'a> {
    brep: &'a Brep,
    lean: LeanMesh,
    /// For each instance, its depth in the tree and its place in the whole.
    places: Vec<(usize, DAffine3)>,
}

/// One placed body.
struct Placed<'a> {
    mesh: &'a BodyMesh,
    faces: usize,
    is_solid: bool,
    area: f64,
    volume: f64,
}

impl Placed<'_> {
    fn is_closed(&self) -> bool {
        self.mesh.open_edge_count == 0 && self.faces > 0
    }
}

impl<'a> Assembly<'a> {
    pub fn new(brep: &'a Brep) -> anyhow::Result<Self> {
        // Nothing is written, so instances cost nothing.
        let options = LeanOptions::new().with_max_triangles(usize::MAX);
        let lean = LeanMesh::of_brep(brep, options.with_angle(DEGREES.to_radians()))
            .or_else(|_| LeanMesh::of_brep(brep, options))?;
        let mut places: Vec<(usize, DAffine3)> = Vec::new();
        for &Instance { parent, transform, .. } in brep.instances() {
            places.push(parent.map_or((0, transform), |parent| {
                (places[parent].0 + 1, places[parent].1 * transform)
            }));
        }
        Ok(Self { brep, lean, places })
    }

    fn placed(&self, instance: usize) -> Option<Placed<'_>> {
        let body = self.brep.instances()[instance].body?;
        let (mesh, scale) =
            (&self.lean.bodies()[body], self.places[instance].1.matrix3.determinant().abs());
        let (faces, is_solid) = (self.brep.face_count(body), self.brep.is_solid(body));
        Some(Placed {
            mesh,
            faces,
            is_solid,
            area: mesh.area * scale.powf(2.0 / 3.0),
            volume: mesh.volume * scale,
        })
    }

    /// Solids, faces, and the parts and subassemblies that are placed, or that stand alone.
    fn counts(&self) -> [usize; 3] {
        let instances = self.brep.instances();
        let bodies = || (0..instances.len()).filter_map(|index| self.placed(index));
        let mut is_part: Vec<bool> = instances
            .iter()
            .map(|instance| instance.body.is_none() && instance.parent.is_some())
            .collect();
        instances
            .iter()
            .filter_map(|instance| instance.body.and(instance.parent))
            .for_each(|holder| is_part[holder] = true);
        [
            bodies().filter(|body| body.is_solid).count(),
            bodies().map(|body| body.faces).sum(),
            is_part.iter().filter(|&&is_part| is_part).count(),
        ]
    }

    fn bounds(&self) -> [DVec3; 2] {
        let points = (0..self.places.len())
            .filter_map(|index| Some((&self.placed(index)?.mesh.mesh, self.places[index].1)))
            .flat_map(|(mesh, transform)| {
                mesh.vertices().iter().map(move |vertex| {
                    transform
                        .transform_point3(mesh.origin() + Vec3::from(vertex.position).as_dvec3())
                })
            });
        points
            .map(|point| [point; 2])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .unwrap_or_default()
    }

    /// `all` has the fields of a model with no shapes.
    pub fn json(&self, mut all: Value) -> Value {
        let node = |(index, instance): (usize, &Instance)| {
            let mut node = json!({"name": instance.name, "parent": instance.parent});
            if let Some(body) = self.placed(index) {
                node["body"] = json!({"solid": body.is_solid, "closed": body.is_closed(), "faces": body.faces, "area": body.area, "volume": body.volume});
            }
            node
        };
        let ([solids, faces, parts], [min, max]) = (self.counts(), self.bounds());
        all["bounds"] = json!({"min": min.to_array(), "max": max.to_array()});
        all["size"] = min.distance(max).into();
        (all["solids"], all["faces"], all["parts"]) = (solids.into(), faces.into(), parts.into());
        all["unit"] = self.brep.unit().into();
        all["tree"] = self.brep.instances().iter().enumerate().map(node).collect();
        all
    }

    pub fn print(&self, name: String) -> anyhow::Result<()> {
        let ([solids, faces, parts], bounds) = (self.counts(), self.bounds());
        let size = bounds[0].distance(bounds[1]);
        // To the digits that a mesh can tell.
        let step = 10_f64.powf(size.max(f64::MIN_POSITIVE).log10().floor() - 4.0);
        let [min, max] = bounds.map(|corner| vector((corner / step).round() * step, 3));
        print_fields(&[
            ("model", name),
            ("unit", format!("{}; lengths here are millimetres", self.brep.unit())),
            ("parts", parts.to_string()),
            ("solids", solids.to_string()),
            ("faces", faces.to_string()),
            ("bounds", format!("{min} to {max}")),
            ("size", rounded(size, DIGITS)),
        ])?;
        let mut out = std::io::BufWriter::new(std::io::stdout().lock());
        writeln!(out)?;
        for (index, instance) in self.brep.instances().iter().enumerate() {
            let (indent, name) = ("  ".repeat(self.places[index].0), printable(&instance.name));
            match self.placed(index) {
                None => {
                    writeln!(out, "{indent}{}", if name.is_empty() { "(no name)" } else { &name })?
                }
                Some(body) => writeln!(
                    out,
                    "{indent}{name}{}{}",
                    if name.is_empty() { "" } else { ": " },
                    describe(&body)
                )?,
            }
        }
        Ok(out.flush()?)
    }
}

fn describe(body: &Placed) -> String {
    if body.faces == 0 {
        return counted(body.mesh.mesh.parts().len(), "curve", "curves");
    }
    let mut words = vec![
        format!(
            "{} of {}",
            if body.is_solid { "solid" } else { "sheet" },
            counted(body.faces, "face", "faces")
        ),
        if body.is_closed() {
            "closed".to_owned()
        } else {
            counted(body.mesh.open_edge_count, "open edge", "open edges")
        },
        format!("area {}", rounded(body.area, DIGITS - 1)),
    ];
    words.extend(body.is_closed().then(|| format!("volume {}", rounded(body.volume, DIGITS))));
    words.extend(
        (!body.mesh.failed_faces.is_empty())
            .then(|| counted(body.mesh.failed_faces.len(), "failed face", "failed faces")),
    );
    words.join(", ")
}
