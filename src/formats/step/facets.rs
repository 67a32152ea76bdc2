//! Solids and shells that are triangles already.

use super::placement::coordinates;
use super::shell::BodyReader;
use super::{Entity, Reading, Value, tolerated};
use crate::brep::body::{Body, Color, Facets};
use crate::formats::ReadError;
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

impl<'a> BodyReader<'a> {
    /// `faces` are the items of a tessellated solid or shell; edges and vertices among them add nothing.
    pub(super) fn facets(
        &self,
        faces: Vec<(Entity<'a>, Option<Color>)>,
    ) -> Result<Body, ReadError> {
        let (mut body, mut lists) = (Body::default(), FxHashMap::default());
        for (face, color) in faces
            .iter()
            .filter(|(face, _)| !face.name.ends_with("EDGE") && !face.name.ends_with("VERTEX"))
        {
            let label = self.label(face, *color);
            match tolerated(self.triangles(face, &mut lists))? {
                Ok(facets) => body.facets.push(Facets { label, ..facets }),
                Err(reason) => body.lost_faces.push((label, reason)),
            }
        }
        Ok(body)
    }

    /// `lists` keeps the coordinates, which faces share.
    fn triangles(
        &self,
        face: &Entity<'a>,
        lists: &mut FxHashMap<u64, Vec<DVec3>>,
    ) -> Reading<Facets> {
        let (list, normals, picks, runs, fans) = match &*face.name {
            "TRIANGULATED_FACE" => {
                face.fields().map(|[_, list, _, normals, _, picks, plain]| {
                    (list, normals, picks, plain, None)
                })?
            }
            "TRIANGULATED_SURFACE_SET" => face
                .fields()
                .map(|[_, list, _, normals, picks, plain]| (list, normals, picks, plain, None))?,
            "COMPLEX_TRIANGULATED_FACE" => {
                face.fields().map(|[_, list, _, normals, _, picks, strips, fans]| {
                    (list, normals, picks, strips, Some(fans))
                })?
            }
            "COMPLEX_TRIANGULATED_SURFACE_SET" => {
                face.fields().map(|[_, list, _, normals, picks, strips, fans]| {
                    (list, normals, picks, strips, Some(fans))
                })?
            }
            _ => return Err(face.unknown("triangles")),
        };
        let list = list.entity()?;
        if let Entry::Vacant(place) = lists.entry(list.id) {
            let [_, _, points] = list.fields()?;
            let points = points.list(|point| Ok(coordinates(point)? * self.scope.units.length))?;
            self.scope.count_points(&list, place.insert(points).len())?;
        }
        let (all, picks, normals) =
            (&lists[&list.id], picks.list(Value::count)?, normals.list(coordinates)?);
        let (mut facets, mut places) = (Facets::default(), FxHashMap::default());
        let mut place = |index: Value| {
            let index = index.count()?.wrapping_sub(1);
            let picked = if picks.is_empty() {
                Some(index)
            } else {
                picks.get(index).map(|pick| pick.wrapping_sub(1))
            };
            let point = picked
                .and_then(|picked| all.get(picked))
                .ok_or_else(|| face.unusable("refers to a point that it does not have"))?;
            Ok(*places.entry(index).or_insert_with(|| {
                facets.points.push(*point);
                facets.normals.push(
                    normals
                        .get(if normals.len() == 1 { 0 } else { index })
                        .copied()
                        .unwrap_or_default(),
                );
                facets.points.len() as u32 - 1
            }))
        };
        let mut triangles = Vec::new();
        // A plain triangle is a strip of three.
        for strip in runs.list(|strip| strip.list(&mut place))? {
            let wound = |(k, &[a, b, c]): (usize, &[u32; 3])| {
                if k % 2 == 0 { [a, b, c] } else { [b, a, c] }
            };
            triangles.extend(strip.array_windows().enumerate().map(wound));
        }
        for fan in
            fans.map(|fans| fans.list(|fan| fan.list(&mut place))).transpose()?.unwrap_or_default()
        {
            triangles.extend(fan.array_windows().skip(1).map(|&[b, c]| [fan[0], b, c]));
        }
        self.scope.count_points(face, triangles.len())?;
        Ok(Facets { triangles, ..facets })
    }
}
