use crate::geometry;
use std::path::{Path, PathBuf};
use std::{fmt, io};

/// Why a model could not be read, and where. It prints as `file: line 7: cause`.
///
/// ```
/// use casteljau::formats::{self, Cause};
///
/// let error = formats::read_file("no such file.bpt").unwrap_err();
/// assert!(matches!(error.cause(), Cause::Io(_)));
/// assert_eq!(error.line(), None);
/// ```
#[derive(Debug)]
pub struct ReadError {
    path: Option<PathBuf>,
    line: Option<usize>,
    /// Its number, and what the format puts before that.
    entity: Option<(u64, &'static str)>,
    cause: Box<Cause>,
}

impl ReadError {
    /// The file, if the model was read from a path.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line, counted from 1, unless the fault is with the file as a whole.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The number of the entity at fault in a CAD file: in IGES, that of its directory entry.
    pub fn entity(&self) -> Option<u64> {
        self.entity.map(|(id, _)| id)
    }

    pub(super) fn in_entity(self, id: u64) -> Self {
        Self { entity: Some((id, "")), ..self }
    }

    pub(super) fn in_directory_entry(self, id: u64) -> Self {
        Self { entity: Some((id, "directory entry ")), ..self }
    }

    /// What is wrong.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }

    /// An error in a part's own file keeps that file.
    pub(super) fn in_file(self, path: &Path) -> Self {
        Self { path: self.path.or_else(|| Some(path.to_owned())), ..self }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        if let Some((id, what)) = self.entity {
            write!(f, "{what}#{id}: ")?;
        }
        self.cause.fmt(f)
    }
}

impl std::error::Error for ReadError {}

impl From<Cause> for ReadError {
    fn from(cause: Cause) -> Self {
        Self { path: None, line: None, entity: None, cause: Box::new(cause) }
    }
}

/// What is wrong with a model file. The wording of the texts it holds may change.
///
/// ```
/// use casteljau::formats::{self, Cause};
///
/// let error = formats::read(b"1\n3 3\n0 0 0\n").unwrap_err();
/// assert!(matches!(error.cause(), Cause::CutShort { .. }));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The bytes could not be read.
    #[error(transparent)]
    Io(io::Error),
    /// The content is in no known format.
    #[error(
        "not a model file: expected JSON, bpt, Newell, .bez, Geomview, BezierView, OBJ free-form, \
         SVG, a list of points, STEP or IGES"
    )]
    UnknownFormat,
    /// A format, or a feature of one, that is known and not read.
    #[error("{what} is not supported; {advice}")]
    #[non_exhaustive]
    Unsupported {
        /// Its name, such as `STL`.
        what: String,
        /// What to do instead.
        advice: &'static str,
    },
    /// There is no curve or patch in the file.
    #[error("no curves or patches: {reason}")]
    #[non_exhaustive]
    NoShapes {
        /// What the file holds instead.
        reason: String,
    },
    /// The file ends in the middle of a record.
    #[error("the file is cut short: expected {expected}")]
    #[non_exhaustive]
    CutShort {
        /// What should have come next.
        expected: String,
    },
    /// Something stands where the format calls for something else.
    #[error("expected {expected}, found {found}")]
    #[non_exhaustive]
    Unexpected {
        /// What the format calls for.
        expected: String,
        /// What is there.
        found: String,
    },
    /// A number is NaN, infinite or too large for `f64`.
    #[error("{found} is not a finite number")]
    #[non_exhaustive]
    NotFinite {
        /// The number as it is written.
        found: String,
    },
    /// An index refers to no vertex.
    #[error("index {index} is out of range: there are {count} vertices")]
    #[non_exhaustive]
    Index {
        /// The index as it is written.
        index: i64,
        /// How many vertices there are.
        count: usize,
    },
    /// An entity refers to one that the file does not have.
    #[error("it refers to #{id}, which is missing")]
    #[non_exhaustive]
    Missing {
        /// The number that is referred to.
        id: u64,
    },
    /// An entity is made from itself, or from others more deeply than any real file's.
    #[error("a circular reference, or one nested too deeply, passes through #{id}")]
    #[non_exhaustive]
    Circular {
        /// An entity on the way.
        id: u64,
    },
    /// A row is longer or shorter than it should be.
    #[error("ragged rows: expected {expected} {what}, found {found}")]
    #[non_exhaustive]
    Ragged {
        /// What the row holds.
        what: &'static str,
        /// The length it should have.
        expected: usize,
        /// The length it has.
        found: usize,
    },
    /// The file has two readings, and nothing in it tells which is meant.
    #[error("ambiguous: this can be read two ways, {readings}")]
    #[non_exhaustive]
    Ambiguous {
        /// The readings, and how to tell them apart.
        readings: String,
    },
    /// The numbers make no valid shape.
    #[error("shape {shape}: {error}")]
    #[non_exhaustive]
    Shape {
        /// The index the shape would have in the model.
        shape: usize,
        /// What is wrong with it.
        error: geometry::Error,
    },
    /// The file is past one of the readers' limits.
    #[error("{what} is {found}, over the limit of {limit}")]
    #[non_exhaustive]
    Limit {
        /// What is limited.
        what: &'static str,
        /// How much there is, or how much had been seen when reading stopped.
        found: u64,
        /// The most that is read.
        limit: u64,
    },
    /// The model file is from a later release.
    #[error("format version {found} is newer than this release reads; update casteljau")]
    #[non_exhaustive]
    Version {
        /// The file's version.
        found: u64,
    },
    /// Any other break of the format's grammar.
    #[error("{message}")]
    #[non_exhaustive]
    Syntax {
        /// What is wrong.
        message: String,
    },
}

impl Cause {
    pub(super) fn at(self, line: usize) -> ReadError {
        ReadError { line: Some(line), ..self.into() }
    }

    pub(super) fn unexpected(expected: impl ToString, found: impl ToString) -> Self {
        Self::Unexpected { expected: expected.to_string(), found: found.to_string() }
    }

    pub(super) fn cut_short(expected: impl ToString) -> Self {
        Self::CutShort { expected: expected.to_string() }
    }

    /// A parser's message may quote any amount of the file, with any characters.
    pub(super) fn syntax(message: impl ToString) -> Self {
        let harmless =
            |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.into() };
        Self::Syntax { message: message.to_string().chars().take(300).map(harmless).collect() }
    }
}

/// Why a model or a mesh could not be written. Nothing has been written unless it is [`Self::Io`].
///
/// ```
/// use casteljau::formats::{ModelFormat, WriteError, write_model};
///
/// let circle = casteljau::gallery::model("circle").unwrap();
/// let error = write_model(&circle, ModelFormat::Bpt, Vec::new()).unwrap_err();
/// assert!(matches!(error, WriteError::Inexact { shape: 0, .. }));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The destination failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// An extension or a name that stands for no format.
    #[error("cannot tell the format from {found:?}: expected {expected}")]
    #[non_exhaustive]
    UnknownFormat {
        /// The path or the name.
        found: String,
        /// The extensions that are known.
        expected: String,
    },
    /// The format cannot hold a shape exactly.
    #[error("{format} cannot hold shape {shape} exactly: {reason}")]
    #[non_exhaustive]
    Inexact {
        /// The format's name.
        format: &'static str,
        /// The index of the first such shape.
        shape: usize,
        /// What about the shape is in the way.
        reason: String,
    },
    /// There is nothing that the format holds.
    #[error("nothing to write: {format} needs at least one {needed}")]
    #[non_exhaustive]
    Empty {
        /// The format's name.
        format: &'static str,
        /// What it holds.
        needed: &'static str,
    },
    /// The file would be larger than the format allows.
    #[error("too large for {format}: {found} {what}, over its limit of {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// The format's name.
        format: &'static str,
        /// What is limited.
        what: &'static str,
        /// How many there would be.
        found: u64,
        /// The most the format allows.
        limit: u64,
    },
}
