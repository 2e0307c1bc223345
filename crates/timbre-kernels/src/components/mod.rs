//! The loops of principal and independent components.

mod contrast;
mod eigen;
mod gram;
mod tridiagonal;

pub use contrast::{Contrast, Signals};
pub use eigen::Eigen;
pub use gram::{column_sums, gram};
