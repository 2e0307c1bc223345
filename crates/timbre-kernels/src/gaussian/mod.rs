//! The loops of Gaussian processes.
