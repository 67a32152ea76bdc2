use glam::DVec3;

/// Something a user should know about a file that was read or written all the same.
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
    /// Rounding would have ruined a mesh this far from zero, so it was written relative to its
    /// origin.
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
            Self::Converted { what, count } => write!(f, "{what}: {count}"),
            Self::Rounded { distance } => write!(
                f,
                "{FAR}: rounding moved vertices by up to {distance:.1e}; \
                 OBJ, PLY and GLB keep the accuracy"
            ),
            Self::Moved { origin: DVec3 { x, y, z } } => write!(
                f,
                "{FAR}, so it was moved to keep its accuracy: \
                 add ({x}, {y}, {z}) to put it back, or write GLB"
            ),
        }
    }
}
