//! The vectorised loops of principal and independent components.

mod contrast;
mod eigen;
mod gram;
mod tridiagonal;

pub(crate) use contrast::Signals;
pub(crate) use eigen::Eigen;
pub(crate) use gram::{column_sums, gram};
