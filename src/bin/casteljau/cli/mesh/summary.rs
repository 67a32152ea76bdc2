//! What `mesh` says of its result.

use crate::cli::report::{counted, rounded};
use crate::source::failures;
use casteljau::tessellate::FailedFace;
use casteljau::{LeanMesh, Mesh};
use serde_json::{Value, json};
use std::fmt;

/// A gap below this part of the tolerance is rounding, and is not worth a word.
const LEAST_GAP: f64 = 1e-6;

#[derive(Default)]
pub(super) struct Summary {
    pub(super) vertices: usize,
    pub(super) triangles: usize,
    pub(super) segments: usize,
    pub(super) open_edges: usize,
    pub(super) crowded_edges: usize,
    pub(super) folded_triangles: usize,
    pub(super) tolerance: Option<f64>,
    pub(super) gap: f64,
    pub(super) failed_faces: Vec<FailedFace>,
    /// What made it.
    pub(super) device: String,
    pub(super) is_cad: bool,
    pub(super) is_turned: bool,
}

impl Summary {
    pub(super) fn count(&mut self, mesh: &Mesh) {
        self.vertices += mesh.vertices().len();
        self.triangles += mesh.triangles().len();
        self.segments += mesh.segments().len();
    }

    fn flaws(&self) -> Vec<String> {
        let crowded = counted(
            self.crowded_edges,
            "edge of three or more surfaces",
            "edges of three or more surfaces",
        );
        let folded = counted(self.folded_triangles, "folded triangle", "folded triangles");
        [(self.crowded_edges, crowded), (self.folded_triangles, folded)]
            .into_iter()
            .filter(|flaw| flaw.0 > 0)
            .map(|flaw| flaw.1)
            .collect()
    }

    pub(super) fn with_bodies(mut self, lean: &LeanMesh, is_cad: bool) -> Self {
        let placed = lean.instances().iter().filter_map(|instance| instance.body);
        placed.for_each(|body| self.count(&lean.bodies()[body].mesh));
        Self {
            open_edges: lean.open_edge_count(),
            tolerance: Some(lean.tolerance()),
            gap: lean.gap(),
            failed_faces: lean.failed_faces().cloned().collect(),
            is_cad,
            ..self
        }
    }

    /// A line for each thing that is wrong with the mesh.
    pub(super) fn faults(&self) -> Vec<String> {
        let mut faults = failures(&self.failed_faces, self.is_cad);
        if !self.flaws().is_empty() {
            faults.push(format!(
                "the grid is not sound, with {}; --method lean sews rough models",
                self.flaws().join(" and ")
            ));
        }
        faults
    }

    pub(super) fn json(&self) -> Value {
        let failed =
            self.failed_faces.iter().map(|face| json!({"id": face.id, "reason": face.reason}));
        json!({
            "vertices": self.vertices,
            "triangles": self.triangles,
            "segments": self.segments,
            "tolerance": self.tolerance,
            "open_edges": self.open_edges,
            "gap": self.gap,
            "failed_faces": failed.collect::<Vec<_>>(),
        })
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = vec![counted(self.vertices, "vertex", "vertices")];
        if self.segments > 0 {
            parts.push(counted(self.segments, "segment", "segments"));
        }
        if self.triangles > 0 || self.segments == 0 {
            parts.push(counted(self.triangles, "triangle", "triangles"));
            // No open edge would pass for a sound mesh.
            if self.open_edges > 0 || self.flaws().is_empty() {
                parts.push(counted(self.open_edges, "open edge", "open edges"));
            }
            parts.extend(self.flaws());
        }
        if !self.failed_faces.is_empty() {
            parts.push(counted(self.failed_faces.len(), "failed face", "failed faces"));
        }
        let length = |value: f64| {
            let value: f64 = rounded(value, 3).parse().unwrap_or(value);
            let digits = if (1e-4..1e6).contains(&value) || value == 0.0 {
                value.to_string()
            } else {
                format!("{value:e}")
            };
            if self.is_cad { digits + " mm" } else { digits }
        };
        if let Some(tolerance) = self.tolerance {
            parts.push(format!("tolerance {}", length(tolerance)));
            parts.extend(
                (self.gap > LEAST_GAP * tolerance)
                    .then(|| format!("widest gap {}", length(self.gap))),
            );
        }
        write!(f, "{}, on {}", parts.join(", "), self.device)
    }
}
