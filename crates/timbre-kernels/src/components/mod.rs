//! The loops of principal and independent components.
