//! A reversible change to a model. Every edit is one of these, so undo covers them all.

use casteljau::{Model, Shape};
use std::collections::BTreeMap;

type Named = (Option<String>, Shape);

/// Runs of shapes to replace, keyed by the index where each starts.
#[derive(Default)]
pub struct Change(BTreeMap<usize, Splice>);

struct Splice {
    removed: usize,
    inserted: Vec<Named>,
}

impl Change {
    /// Puts `shapes` in place of shape `index`, each under that shape's name.
    pub fn replace(
        mut self,
        model: &Model,
        index: usize,
        shapes: impl IntoIterator<Item = Shape>,
    ) -> Self {
        let name = model.name(index).map(str::to_owned);
        let inserted = shapes.into_iter().map(|shape| (name.clone(), shape)).collect();
        self.0.insert(index, Splice { removed: 1, inserted });
        self
    }

    pub fn append(model: &Model, shape: Shape) -> Self {
        let splice = Splice { removed: 0, inserted: vec![(None, shape)] };
        Self(BTreeMap::from([(model.shapes().len(), splice)]))
    }

    pub fn remove(index: usize) -> Self {
        Self(BTreeMap::from([(index, Splice { removed: 1, inserted: Vec::new() })]))
    }

    /// The shapes that change, if all shapes keep their indices.
    pub fn in_place(&self) -> Option<impl Iterator<Item = usize>> {
        let one_for_one = |splice: &Splice| splice.removed == 1 && splice.inserted.len() == 1;
        self.0.values().all(one_for_one).then(|| self.0.keys().copied())
    }

    /// Where shape `index`, or the first of its replacements, will be afterwards.
    pub fn index_after(&self, index: usize) -> usize {
        self.0
            .range(..index)
            .fold(index, |index, (_, splice)| index + splice.inserted.len() - splice.removed)
    }

    /// Carries out the change and returns the one that reverses it.
    pub fn apply(mut self, model: &mut Model) -> Self {
        if self.in_place().is_none() {
            return self.rebuild(model);
        }
        for (&index, splice) in &mut self.0 {
            std::mem::swap(&mut model.shapes_mut()[index], &mut splice.inserted[0].1);
        }
        self
    }

    fn rebuild(self, model: &mut Model) -> Self {
        const IN_RANGE: &str = "a change is made for the model that it is applied to";
        let starts: Vec<usize> = self.0.keys().map(|&start| self.index_after(start)).collect();
        let splice = |(start, Splice { removed, inserted }): (usize, Splice)| {
            let taken = (0..removed).map(|_| model.remove(start).expect(IN_RANGE));
            let taken = taken.map(|(shape, name)| (name, shape)).collect();
            let reverse = Splice { removed: inserted.len(), inserted: taken };
            for (index, (name, shape)) in (start..).zip(inserted) {
                model
                    .insert(index, shape)
                    .and_then(|()| model.set_name(index, name))
                    .expect(IN_RANGE);
            }
            (start, reverse)
        };
        Self(starts.into_iter().zip(self.0.into_values()).map(splice).collect())
    }
}
