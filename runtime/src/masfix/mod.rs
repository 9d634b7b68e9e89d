//! The Masfix machine.
