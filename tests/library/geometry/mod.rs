//! The textbook's values as literals, and its laws on seeded random shapes.

mod bernstein;
mod bounds;
mod curves;
mod exact;
mod gallery;
mod ill_conditioned;
mod intersections;
mod joins;
mod splines;
mod support;
mod surfaces;
