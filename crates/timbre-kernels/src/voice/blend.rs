//! Weighted sums of the rows of tables.

use super::Lanes;
use crate::vectorised;

/// Writes the sum of `terms`, each a weight and a row, to `out`. A row that is too short counts as
/// zero from its end on.
pub fn blend<'a, const N: usize>(
    out: &mut [[Lanes; N]],
    terms: impl Iterator<Item = (f32, &'a [[Lanes; N]])>,
) {
    vectorised!(blend_with(out, terms));
}

/// Plain enough for the compiler to vectorise, with whichever instructions it is inlined among.
#[inline(always)]
fn blend_with<'a, S, const N: usize>(
    _: S,
    out: &mut [[Lanes; N]],
    terms: impl Iterator<Item = (f32, &'a [[Lanes; N]])>,
) {
    let out = out.as_flattened_mut().as_flattened_mut();
    out.fill(0.0);
    for (weight, row) in terms {
        for (sum, value) in out.iter_mut().zip(row.as_flattened().as_flattened()) {
            *sum += weight * value;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_rows_of_any_length() {
        let (short, long) = ([[[4.0; 8], [8.0; 8]]], [[[1.0; 8], [2.0; 8]]; 3]);
        crate::on_every_backend!(simd => {
            let mut out = [[[f32::NAN; 8]; 2]; 2];
            blend_with(simd, &mut out, [(0.25, &short[..]), (3.0, &long[..])].into_iter());
            assert_eq!(out, [[[4.0; 8], [8.0; 8]], [[3.0; 8], [6.0; 8]]]);
        });
    }
}
