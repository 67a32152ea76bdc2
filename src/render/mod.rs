//! Draws models into a texture.
