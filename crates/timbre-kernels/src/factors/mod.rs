//! The loops of non-negative factorisation.
