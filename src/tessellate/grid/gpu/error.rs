/// Why the GPU could not tessellate.
///
/// On a device of your own, what wgpu reports (a failed allocation, a lost device) goes to your
/// error scopes and handlers as usual.
///
/// ```
/// use casteljau::gpu::{AdaptiveMesh, AdaptiveOptions, Error, Headless};
///
/// # let gpu = Headless::new()?;
/// # let tessellator = gpu.tessellator();
/// let bicubic = casteljau::gallery::model("bicubic").unwrap();
/// let refused = AdaptiveMesh::new(tessellator, &bicubic, AdaptiveOptions::new().with_budget(1));
/// assert!(matches!(refused, Err(Error::Budget { least: 100.., .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model cannot be tessellated on any device.
    #[error(transparent)]
    Tessellate(#[from] crate::tessellate::Error),
    /// A buffer of the mesh would be larger than the device allows.
    #[error(
        "the mesh needs a buffer of {} MiB and the device allows {} MiB; choose a coarser detail",
        needed.div_ceil(1 << 20),
        limit >> 20
    )]
    #[non_exhaustive]
    BufferSize {
        /// The size in bytes.
        needed: u64,
        /// The device's limit in bytes.
        limit: u64,
    },
    /// A buffer of a [`Target`](super::Target) does not suit the mesh.
    #[error(
        "the {buffer} buffer needs STORAGE usage, an offset that is a multiple of {alignment}, and {needed} bytes"
    )]
    #[non_exhaustive]
    Target {
        /// `vertex`, `index` or `parameter`.
        buffer: &'static str,
        /// The least size in bytes.
        needed: u64,
        /// What the offset must be a multiple of.
        alignment: u32,
    },
    /// Not even the coarsest mesh fits the budget.
    #[error(
        "a budget of {budget} bytes is too small; the coarsest mesh of this model takes {least}"
    )]
    #[non_exhaustive]
    Budget {
        /// The budget in bytes.
        budget: u64,
        /// The least that works.
        least: u64,
    },
    /// The model has more shapes than the device can plan in one pass.
    #[error(
        "the model has {shapes} shapes and pixel detail takes {limit}; use a tolerance or a grid"
    )]
    #[non_exhaustive]
    ShapeCount {
        /// The number in the model.
        shapes: usize,
        /// The most that this device's limits allow.
        limit: usize,
    },
    /// The view's matrix has no inverse, its viewport is empty, or its pixel tolerance is not a
    /// positive number.
    #[error("a view needs an invertible matrix, a viewport and a positive tolerance, not {view:?}")]
    #[non_exhaustive]
    View {
        /// What was given.
        view: Box<super::View>,
    },
    /// An update changed more than positions and weights.
    #[error("shape {shape} is new, gone, or of another kind or degree; build a new mesh")]
    #[non_exhaustive]
    ShapeChanged {
        /// The index of the shape.
        shape: usize,
    },
    /// An update moved a shape away from an edge or a corner that it shared.
    #[error(
        "shape {shape} has come {gap:.1e} apart from a neighbour; move both, or build a new mesh"
    )]
    #[non_exhaustive]
    EdgeOpened {
        /// The index of the shape.
        shape: usize,
        /// The width of the gap, in model units.
        gap: f64,
    },
    /// There is no adapter, or none that suits an [`AdapterChoice`](super::AdapterChoice).
    #[error("found no graphics adapter {cause}")]
    #[non_exhaustive]
    NoAdapter {
        /// What was looked for, what was wrong with each adapter, and what to do.
        cause: String,
    },
    /// The device was lost or ran out of memory.
    #[error("the graphics device failed: {cause}")]
    #[non_exhaustive]
    Device {
        /// What wgpu reported.
        cause: String,
    },
}

impl Error {
    pub(super) fn device(cause: impl ToString) -> Self {
        Self::Device { cause: cause.to_string() }
    }
}
