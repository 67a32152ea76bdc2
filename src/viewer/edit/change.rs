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
        let old = std::mem::take(model);
        let named =
            |index: usize| (old.name(index).map(str::to_owned), old.shapes()[index].clone());
        let mut reverse = BTreeMap::new();
        let mut next = 0;
        for (start, Splice { removed, inserted }) in self.0 {
            extend(model, (next..start).map(named));
            next = start + removed;
            let splice =
                Splice { removed: inserted.len(), inserted: (start..next).map(named).collect() };
            reverse.insert(model.shapes().len(), splice);
            extend(model, inserted);
        }
        extend(model, (next..old.shapes().len()).map(named));
        Self(reverse)
    }
}

fn extend(model: &mut Model, shapes: impl IntoIterator<Item = Named>) {
    for (name, shape) in shapes {
        match name {
            Some(name) => model.push_named(name, shape),
            None => model.push(shape),
        }
    }
}
