//! Marks and labels the crossings of curves.

use super::Artist;
use crate::render::sketch::{Label, Pen, Sketch};
use crate::render::ticks::Step;
use casteljau::glam::dvec2;

impl Artist<'_> {
    pub(super) fn crossings(&self, sketch: &mut Sketch) {
        for &point in self.scene.crossings() {
            sketch.dot(point, Pen::new(self.palette().highlight, 11.0));
        }
    }

    pub(super) fn crossing_labels(&self, labels: &mut Vec<Label>) {
        const MOST: usize = 12;
        let crossings = self.scene.crossings();
        let step = Step::at_least(self.scene.size() * 1e-4);
        for &point in crossings.iter().filter(|_| crossings.len() <= MOST) {
            let text = format!("({}, {})", step.label(point.x), step.label(point.y));
            labels.push(Label::new(text, self.palette().highlight, point, dvec2(14.0, 0.0)));
        }
    }
}
