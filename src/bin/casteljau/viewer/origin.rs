//! Where an open model comes from.

use super::edit::Starter;
use crate::exhibit::Exhibit;
use crate::render::{Layer, Layers, Shading};
use crate::source::{self, Source};
use anyhow::{Context, Result};
use casteljau::Model;
use casteljau::gallery::Function;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const APPROXIMATION: &str = "approximation";

#[derive(Clone, PartialEq)]
pub enum Origin {
    Gallery(&'static str),
    /// One function of the gallery's `approximation`, at one degree.
    Approximation(Function, usize),
    File(PathBuf),
    /// What cannot be read again: standard input, a pipe, or shapes that were fitted here.
    Stream(Kept),
    /// A file that a browser has handed over.
    #[cfg_attr(not(target_arch = "wasm32"), expect(dead_code))]
    Upload {
        name: String,
        bytes: Arc<[u8]>,
    },
    New(Starter),
    /// Before the first model has opened.
    Nothing,
}

#[derive(Clone)]
pub struct Kept(Arc<Source>);

impl PartialEq for Kept {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Origin {
    pub const ALL_APPROXIMATIONS: Self = Self::Gallery(APPROXIMATION);

    pub fn of(source: &Source) -> Self {
        match (&source.path, source::gallery().find(|(name, _)| *name == source.name)) {
            (Some(path), _) if path.is_file() => Self::file(path),
            (None, Some((name, _))) => Self::Gallery(name),
            _ => Self::kept(source),
        }
    }

    pub fn kept(source: &Source) -> Self {
        Self::Stream(Kept(Arc::new(source.clone())))
    }

    pub fn file(path: &Path) -> Self {
        Self::File(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
    }

    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    /// Whether it is one of the user's files.
    pub fn is_file(&self) -> bool {
        matches!(self, Self::File(_) | Self::Upload { .. })
    }

    pub fn name(&self) -> String {
        match self {
            Self::Gallery(name) => (*name).to_owned(),
            Self::Approximation(..) => APPROXIMATION.to_owned(),
            Self::File(path) => file_name(path),
            Self::Stream(Kept(source)) => source.name.clone(),
            Self::Upload { name, .. } => crate::terminal::printable(name),
            Self::New(_) | Self::Nothing => "untitled".to_owned(),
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

    /// What a gallery entry shows.
    pub fn description(&self) -> Option<&'static str> {
        source::gallery()
            .find(|&(name, _)| *self == Self::Gallery(name))
            .map(|(_, description)| description)
    }

    pub fn load(&self) -> Result<Source> {
        let model = match self {
            Self::File(path) => return source::read(path),
            Self::Gallery(name) => return source::from_gallery(name).context("not in the gallery"),
            Self::Approximation(function, degree) => approximation(*function, *degree),
            Self::Stream(Kept(source)) => return Ok(Source::clone(source)),
            Self::Upload { name, bytes } => return source::read_from(&bytes[..], name),
            Self::Nothing => Model::new(),
            Self::New(starter) => Model::from_iter([starter.shape()?]),
        };
        Ok(Source::built_in(model, self.name()))
    }

    /// The layers and the shading that make a model's point.
    pub fn suggested_look(&self, exhibit: &Exhibit) -> (Layers, Shading) {
        let (mut layers, mut shading) = (exhibit.usual_layers(), Shading::default());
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
                layers.set(Layer::Joins, true);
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
