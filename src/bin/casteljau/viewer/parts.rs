//! Selecting, hiding and isolating the parts of an assembly.

use super::workbench::{Framing, Workbench, cycle};
use crate::assembly::Assembly;
use crate::render::Detail;
use std::rc::Rc;
use std::sync::Arc;

impl Workbench {
    pub fn set_assembly(&mut self, assembly: Option<Arc<Assembly>>) {
        // An assembly is meshed as it opens, so it has the detail of the command line or follows the view.
        if assembly.is_some()
            && (self.preferences.detail.is_some()
                || matches!(self.settings.detail, Detail::Fixed(_)))
        {
            self.settings.detail =
                self.preferences.detail.map_or_else(Detail::default, Detail::Fixed);
        }
        self.panel.tree = assembly.as_deref().map(super::panel::Tree::new).unwrap_or_default();
        (self.assembly, self.settings.hidden_parts) = (assembly, Rc::default());
        self.select_part(None);
    }

    pub fn select_part(&mut self, instance: Option<usize>) {
        (self.settings.selected_part, self.settings.selected_shape) = (instance, None);
    }

    pub fn set_part_shown(&mut self, instance: usize, is_shown: bool) {
        let hidden = Rc::make_mut(&mut self.settings.hidden_parts);
        for placed in self.assembly.iter().flat_map(|assembly| assembly.placed_within(instance)) {
            if is_shown {
                hidden.remove(&placed.instance)
            } else {
                hidden.insert(placed.instance)
            };
        }
    }

    pub fn hide_selected_part(&mut self) {
        if let Some(part) = self.settings.selected_part.take() {
            self.set_part_shown(part, false);
        }
    }

    /// Shows only the selected part. With none, or if that is so already, it shows all.
    pub fn isolate_or_show_all(&mut self) {
        let Some(assembly) = &self.assembly else { return };
        let kept = self.settings.selected_part.map_or(0..usize::MAX, |part| assembly.subtree(part));
        let others = assembly
            .placed
            .iter()
            .map(|placed| placed.instance)
            .filter(|instance| !kept.contains(instance));
        let others = Rc::new(others.collect());
        self.settings.hidden_parts =
            if others == self.settings.hidden_parts { Rc::default() } else { others };
        (self.settings.selected_part, self.framing) = (None, Framing::Fitting);
    }

    pub fn step_part(&mut self, step: isize) {
        let Some(assembly) = self.assembly.clone() else { return };
        let place = self
            .settings
            .selected_part
            .map(|part| assembly.placed.partition_point(|placed| placed.instance < part));
        let placed = &assembly.placed[cycle(place, step, assembly.placed.len())];
        self.select_part(Some(assembly.part_of(placed.instance)));
    }
}
