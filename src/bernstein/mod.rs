//! The Bernstein basis, and polynomials in it.
