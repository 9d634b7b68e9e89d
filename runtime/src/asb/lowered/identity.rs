//! Tells the specialised code of one machine from that of every other, its clones included.

use crate::asb::Shared;

/// Equal only to another identity of the same code. It keeps an allocation alive, so that no later
/// code can get the same address.
#[derive(Debug)]
pub struct Identity(Shared<()>);

impl PartialEq for Identity {
    fn eq(&self, other: &Self) -> bool {
        Shared::ptr_eq(&self.0, &other.0)
    }
}

/// The source of an [`Identity`].
#[derive(Debug, Default)]
pub(super) struct Origin(Shared<()>);

impl Origin {
    pub fn identity(&self) -> Identity {
        Identity(self.0.clone())
    }
}

/// A clone of a machine specialises by itself, so it is another origin.
impl Clone for Origin {
    fn clone(&self) -> Self {
        Self::default()
    }
}
