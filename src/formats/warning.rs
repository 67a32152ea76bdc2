use glam::DVec3;

/// Something a user should know about a file that was read or written all the same.
///
/// ```
/// use casteljau::formats::{self, Warning};
///
/// let document = formats::read(b"2\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 1\n")?;
/// assert!(matches!(document.warnings[..], [Warning::WrongCount { declared: 2, found: 1, .. }]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// The file's count differs from the number of whole records after it. All of them were read.
    #[non_exhaustive]
    WrongCount {
        /// The line of the count.
        line: usize,
        /// What is counted, in the plural.
        what: &'static str,
        /// The count in the file.
        declared: usize,
        /// How many there are.
        found: usize,
    },
    /// Records that were left out, because the model or the format has no place for them.
    #[non_exhaustive]
    Skipped {
        /// What they are, in the plural.
        what: &'static str,
        /// How many.
        count: usize,
    },
    /// Trimmed surfaces were read whole, without their trim loops.
    #[non_exhaustive]
    Trimmed {
        /// How many.
        count: usize,
    },
    /// The file leaves something open, and the likeliest reading was taken.
    #[non_exhaustive]
    Assumed {
        /// The first line it applies to.
        line: usize,
        /// The reading.
        reading: String,
    },
    /// A part is in another file, which is not in the model's own folder or below it.
    #[non_exhaustive]
    MissingFile {
        /// As the model names it.
        name: String,
    },
    /// Shapes were written in another form than they have in the model.
    #[non_exhaustive]
    Converted {
        /// What they are and what became of them.
        what: &'static str,
        /// How many.
        count: usize,
    },
    /// The format's numbers are too short for a mesh this far from zero, so vertices were rounded.
    #[non_exhaustive]
    Rounded {
        /// The farthest that a vertex moved.
        distance: f64,
    },
    /// Rounding would have ruined a mesh or a picture this far from zero, so it was written
    /// relative to its origin.
    #[non_exhaustive]
    Moved {
        /// What to add to the file's coordinates to get the model's.
        origin: DVec3,
    },
}

impl std::fmt::Display for Warning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const FAR: &str = "the model is too far from the origin for this format's precision";
        match self {
            Self::WrongCount { line, what, declared, found } => {
                write!(
                    f,
                    "line {line}: the count of {what} is {declared}, but the file holds {found}"
                )
            }
            Self::Skipped { what, count } => write!(f, "skipped {what}: {count}"),
            Self::Trimmed { count } => {
                write!(f, "trimmed surfaces read untrimmed, without their trim loops: {count}")
            }
            Self::Assumed { line, reading } => write!(f, "line {line}: {reading}"),
            Self::MissingFile { name } => write!(
                f,
                "the part in {name:?} is missing: no such file is in the model's folder or below"
            ),
            Self::Converted { what, count } => write!(f, "{what}: {count}"),
            Self::Rounded { distance } => write!(
                f,
                "{FAR}: rounding moved vertices by up to {distance:.1e}; \
                 OBJ, PLY and GLB keep the accuracy"
            ),
            Self::Moved { origin: DVec3 { x, y, z } } => write!(
                f,
                "{FAR}, so it was moved to keep its accuracy: \
                 add ({x}, {y}, {z}) to put it back, or write GLB for a mesh and JSON for a model"
            ),
        }
    }
}

/// Counts records that are left out, in one warning for each kind.
pub(super) fn count_skipped(warnings: &mut Vec<Warning>, kind: &'static str, more: usize) {
    for warning in warnings.iter_mut() {
        if let Warning::Skipped { what, count } = warning
            && *what == kind
        {
            return *count += more;
        }
    }
    if more > 0 {
        warnings.push(Warning::Skipped { what: kind, count: more });
    }
}

/// Readings that had to be assumed. Of each kind the first is told, and the rest are counted.
#[derive(Default)]
pub(super) struct Notes(Vec<Note>);

struct Note {
    kind: &'static str,
    place: usize,
    reading: String,
    more: usize,
}

impl Notes {
    pub(super) fn add(
        &mut self,
        kind: &'static str,
        place: usize,
        reading: impl FnOnce() -> String,
    ) {
        match self.0.iter_mut().find(|note| note.kind == kind) {
            Some(note) => note.more += 1,
            None => self.0.push(Note { kind, place, reading: reading(), more: 0 }),
        }
    }

    /// `line_of` gives the line of a place.
    pub(super) fn into_warnings(
        self,
        line_of: impl Fn(usize) -> usize,
    ) -> impl Iterator<Item = Warning> {
        self.0.into_iter().map(move |Note { place, mut reading, more, .. }| {
            if more > 0 {
                reading += &format!(" (and {more} more like it)");
            }
            Warning::Assumed { line: line_of(place), reading }
        })
    }
}
