//! Parts that are in files of their own.

use super::{Walker, read_file};
use crate::formats::step::{Entity, Reading, external};
use crate::formats::tree::Child;
use crate::formats::{Cause, Warning, read::load_step};
use std::path::PathBuf;

impl<'a> Walker<'a, '_> {
    pub(super) fn add_files(
        &mut self,
        product: &Entity<'a>,
        children: &mut Vec<Child>,
    ) -> Reading<()> {
        for document in self.links.documents.get(&product.id).into_iter().flatten() {
            let document = document.entity()?;
            let [id, name] = document.part("DOCUMENT").as_ref().unwrap_or(&document).fields()?;
            let names = self
                .links
                .file_names
                .get(&document.id)
                .cloned()
                .into_iter()
                .chain([id.string(), name.string()]);
            let Some(name) = names.into_iter().find(|name| external::is_part_file(name)) else {
                continue;
            };
            let path = self
                .whole
                .root
                .as_ref()
                .zip(self.folder)
                .and_then(|(root, folder)| external::locate(root, folder, &name));
            match path {
                Some(path) => children.extend(self.file(product, path)?),
                None => self.whole.tree.warn(Warning::MissingFile { name }),
            }
        }
        Ok(())
    }

    fn file(&mut self, product: &Entity, path: PathBuf) -> Reading<Vec<Child>> {
        match self.whole.files.get(&path) {
            Some(Some(roots)) => return Ok(roots.clone()),
            Some(None) => return Err(product.damage(Cause::Circular { id: product.id })),
            None => self.whole.files.insert(path.clone(), None),
        };
        let read = load_step(&path, |text| {
            self.scope.work.add_file(text)?;
            read_file(text, path.parent(), self.whole, self.scope.work)
        });
        let roots = read.map_err(|error| error.in_file(&path))?;
        // The file's one product is the product that names it.
        let roots = self.whole.tree.unwrapped(roots);
        self.whole.files.insert(path, Some(roots.clone()));
        Ok(roots)
    }
}
