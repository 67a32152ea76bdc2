//! An assembly in binary glTF: a node for each instance, and each body's triangles once.

use super::Stream;
use super::glb::{Buffer, LINES, Scene, TRIANGLES, UPRIGHT, plain_material};
use crate::brep::body::Color;
use crate::formats::WriteError;
use crate::{LeanMesh, Mesh};
use glam::{DAffine3, DMat4};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const METRES_PER_MILLIMETRE: f64 = 1e-3;

/// The bits of a colour, if there is one.
type Paint = Option<[u32; 4]>;

fn paint(color: Option<Color>) -> Paint {
    color.map(|color| color.map(f32::to_bits))
}

pub fn write(lean: &LeanMesh, is_z_up: bool, stream: &mut Stream) -> Result<(), WriteError> {
    let mut buffer = Buffer::default();
    let primitives: Vec<Vec<(Paint, Value)>> =
        lean.bodies().iter().map(|body| primitives(&body.mesh, &mut buffer)).collect();
    let mut scene = Scene {
        roots: vec![lean.instances().len()],
        nodes: Vec::new(),
        meshes: Vec::new(),
        materials: Vec::new(),
    };
    let (mut materials, mut meshes) = (FxHashMap::default(), FxHashMap::default());
    let mut children = vec![Vec::new(); lean.instances().len() + 1];
    for (index, instance) in lean.instances().iter().enumerate() {
        children[instance.parent.unwrap_or(lean.instances().len())].push(index);
        let parent_name = instance.parent.map_or("", |parent| &lean.instances()[parent].name);
        let name = if instance.name.is_empty() { parent_name } else { &instance.name };
        let (mut node, mut transform) = (json!({"name": name}), instance.transform);
        if let Some(body) = instance.body.filter(|&body| !primitives[body].is_empty()) {
            let mut painted = |(own, primitive): &(Paint, Value)| {
                let (paint, mut primitive) = (paint(instance.color).or(*own), primitive.clone());
                let index = *materials.entry(paint).or_insert(scene.materials.len());
                scene.materials.extend((index == scene.materials.len()).then(|| material(paint)));
                primitive["material"] = index.into();
                primitive
            };
            let mesh = *meshes.entry((body, paint(instance.color))).or_insert(scene.meshes.len());
            if mesh == scene.meshes.len() {
                scene.meshes.push(json!({"name": name, "primitives": primitives[body].iter().map(&mut painted).collect::<Vec<_>>()}));
            }
            node["mesh"] = mesh.into();
            transform *= DAffine3::from_translation(lean.bodies()[body].mesh.origin());
        }
        if transform != DAffine3::IDENTITY {
            node["matrix"] = json!(DMat4::from(transform).to_cols_array());
        }
        scene.nodes.push(node);
    }
    let mut root = json!({"scale": ([METRES_PER_MILLIMETRE; 3])});
    if is_z_up {
        root["rotation"] = json!(UPRIGHT);
    }
    scene.nodes.push(root);
    for (node, children) in
        scene.nodes.iter_mut().zip(children).filter(|(_, children)| !children.is_empty())
    {
        node["children"] = children.into();
    }
    buffer.write(scene, stream)
}

/// One for the triangles of each colour, and one for the segments.
fn primitives<'a>(mesh: &'a Mesh, buffer: &mut Buffer<'a>) -> Vec<(Paint, Value)> {
    let mut runs: BTreeMap<(Paint, u32), Vec<u32>> = BTreeMap::new();
    for part in mesh.parts() {
        let triangles = mesh.triangles()[part.triangles.clone()].as_flattened();
        let segments = mesh.segments()[part.segments.clone()].as_flattened();
        for (mode, indices) in
            [(TRIANGLES, triangles), (LINES, segments)].into_iter().filter(|run| !run.1.is_empty())
        {
            runs.entry((paint(part.color), mode)).or_default().extend(indices);
        }
    }
    buffer.add_vertices(mesh.vertices());
    runs.into_iter()
        .map(|((paint, mode), indices)| (paint, buffer.primitive(mode, indices.into())))
        .collect()
}

fn material(paint: Paint) -> Value {
    let mut material = plain_material();
    if let Some([red, green, blue, opacity]) =
        paint.map(|bits| bits.map(f32::from_bits).map(f64::from))
    {
        // The inverse of sRGB's transfer function (IEC 61966-2-1).
        let linear = |part: f64| {
            if part <= 0.04045 { part / 12.92 } else { ((part + 0.055) / 1.055).powf(2.4).min(1.0) }
        };
        material["pbrMetallicRoughness"]["baseColorFactor"] =
            json!([linear(red), linear(green), linear(blue), opacity]);
        if opacity < 1.0 {
            material["alphaMode"] = "BLEND".into();
        }
    }
    material
}
