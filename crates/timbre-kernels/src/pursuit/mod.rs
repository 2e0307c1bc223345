//! The loops of matching pursuit, and of the assignment between two of its results.

mod bank;
mod project;
mod relax;

pub use bank::{BLOCK, Bank, Filter, LANES, Peak};
pub use project::{inner_product, subtract};
pub use relax::relax;
