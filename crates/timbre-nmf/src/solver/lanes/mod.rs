//! The loops of non-negative factorisation.
//!
//! They are our own, not a general matrix product. They work on [`LANES`] frames at once, one in
//! each SIMD lane, and take the templates as a list of rows. So templates that those frames do not
//! use cost nothing, and the rest need not be copied into a packed matrix.

mod divergence;
mod frame;
mod products;

use fearless_simd::{f32x16, prelude::*};

pub(crate) use divergence::divide;
pub(crate) use frame::{mix_frame, project_frame};
pub(crate) use products::{mix, project};

/// The number of frames that are worked on together. Such a group is called a tile.
pub(crate) const LANES: usize = 16;

/// One value for each frame, in one cache line.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f32; LANES]);

impl Lanes {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::from_slice(simd, &self.0)
    }
}

#[cfg(test)]
fn random_lanes(count: usize, stream: u64) -> Vec<Lanes> {
    let mut random = timbre_kernels::Random::new(0, stream);
    (0..count).map(|_| Lanes(std::array::from_fn(|_| random.uniform() as f32))).collect()
}
