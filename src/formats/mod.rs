//! Model files and mesh files.
