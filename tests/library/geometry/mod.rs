//! The textbook's values as literals, and its laws on seeded random shapes.

mod bernstein;
mod bounds;
mod curves;
mod gallery;
mod intersections;
mod joins;
mod splines;
mod support;
mod surfaces;
