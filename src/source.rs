//! Opens what a user names as MODEL.
