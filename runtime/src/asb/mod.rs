//! The ASB machine.
