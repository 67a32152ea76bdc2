//! Where an open model comes from.

use super::edit::Starter;
use crate::render::{Layer, Layers, Shading};
use crate::source::{self, Source};
use anyhow::{Context, Result};
use casteljau::Model;
use casteljau::gallery::{self, Function};
use std::path::{Path, PathBuf};
use std::rc::Rc;

const APPROXIMATION: &str = "approximation";

#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    Gallery(&'static str),
    /// One function of the gallery's `approximation`, at one degree.
    Approximation(Function, usize),
    File(PathBuf),
    /// Standard input or a pipe, which can be read only once.
    Stream {
        name: String,
        model: Rc<Model>,
    },
    New(Starter),
}

impl Origin {
    pub const ALL_APPROXIMATIONS: Self = Self::Gallery(APPROXIMATION);

    pub fn of(source: &Source) -> Self {
        let entry = gallery::entries().iter().find(|entry| entry.name() == source.name);
        match (&source.path, entry) {
            (Some(path), _) if path.is_file() => Self::file(path),
            (None, Some(entry)) => Self::Gallery(entry.name()),
            _ => Self::Stream { name: source.name.clone(), model: Rc::new(source.model.clone()) },
        }
    }

    pub fn file(path: &Path) -> Self {
        Self::File(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
    }

    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Gallery(name) => (*name).to_owned(),
            Self::Approximation(..) => APPROXIMATION.to_owned(),
            Self::File(path) => file_name(path),
            Self::Stream { name, .. } => name.clone(),
            Self::New(_) => "untitled".to_owned(),
        }
    }

    /// Whether this is what `entry` in the list of models opens, or a variation of it.
    pub fn is_listed_as(&self, entry: &Self) -> bool {
        entry
            == if matches!(self, Self::Approximation(..)) {
                &Self::ALL_APPROXIMATIONS
            } else {
                self
            }
    }

    pub fn load(&self) -> Result<Source> {
        let model = match self {
            Self::File(path) => return source::open(path),
            Self::Gallery(name) => gallery::model(name).context("not in the gallery")?,
            Self::Approximation(function, degree) => approximation(*function, *degree),
            Self::Stream { model, .. } => Model::clone(model),
            Self::New(starter) => Model::from_iter([starter.shape()?]),
        };
        Ok(Source::built_in(model, self.name()))
    }

    /// The layers and the shading that make a model's point.
    pub fn suggested_look(&self, model: &Model) -> (Layers, Shading) {
        let (mut layers, mut shading) = (Layers::for_model(model), Shading::default());
        match self {
            Self::Gallery("convex-hull") => layers.set(Layer::Hull, true),
            Self::Gallery("intersection") => layers.set(Layer::Crossings, true),
            // The net of the function itself would hide the samples.
            Self::Gallery("basis" | APPROXIMATION) | Self::Approximation(..) => {
                layers.set(Layer::Net, false)
            }
            Self::Gallery("terrain") => shading = Shading::Height,
            Self::Gallery("continuity") => {
                layers.set(Layer::Net, false);
                shading = Shading::Zebra;
            }
            _ => {}
        }
        (layers, shading)
    }
}

pub fn file_name(path: &Path) -> String {
    crate::terminal::printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
}

fn approximation(function: Function, degree: usize) -> Model {
    let mut model = Model::new();
    model.push_named(format!("degree {degree}"), function.approximation(degree));
    for piece in function.graph() {
        model.push_named(function.name(), piece);
    }
    model
}
