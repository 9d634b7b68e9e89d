//! The NFC machine.
