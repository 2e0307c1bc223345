//! The product of two matrices.

/// A matrix in a borrowed slice.
#[derive(Debug, Clone, Copy)]
pub struct View<'a> {
    values: &'a [f32],
    shape: [usize; 2],
    /// From one row to the next, and from one column to the next.
    steps: [usize; 2],
}

impl<'a> View<'a> {
    /// `values` row by row.
    pub fn new(values: &'a [f32], rows: usize, columns: usize) -> Self {
        assert_eq!(Some(values.len()), rows.checked_mul(columns));
        Self { values, shape: [rows, columns], steps: [columns, 1] }
    }

    /// The numbers of rows and columns.
    pub fn shape(self) -> [usize; 2] {
        self.shape
    }

    /// The same values with rows and columns swapped. Nothing is copied.
    pub fn transposed(mut self) -> Self {
        self.shape.reverse();
        self.steps.reverse();
        self
    }
}

/// Writes `left · right + kept · out` to `out`, row by row. With `kept` 0, `out` is not read.
#[expect(unsafe_code, reason = "matrixmultiply takes pointers")]
pub fn multiply(left: View<'_>, right: View<'_>, kept: f32, out: &mut [f32]) {
    let ([rows, inner], [also_inner, columns]) = (left.shape, right.shape);
    assert!(inner == also_inner && Some(out.len()) == rows.checked_mul(columns));
    let ([left_row, left_column], [right_row, right_column]) = (left.steps, right.steps);
    // SAFETY: a view's shape and steps reach exactly its slice, which `View::new` asserts and
    // `transposed` keeps. The assertion above does the same for `out`, which is borrowed uniquely.
    unsafe {
        matrixmultiply::sgemm(
            rows,
            inner,
            columns,
            1.0,
            left.values.as_ptr(),
            left_row.cast_signed(),
            left_column.cast_signed(),
            right.values.as_ptr(),
            right_row.cast_signed(),
            right_column.cast_signed(),
            kept,
            out.as_mut_ptr(),
            columns.cast_signed(),
            1,
        );
    }
}

#[cfg(test)]
mod tests {
    use approx::abs_diff_eq;
    use proptest::prelude::*;

    use super::*;
    use crate::Random;

    proptest! {
        #![proptest_config(timbre_bench::seeded(128))]

        #[test]
        fn matches_plain_sums(rows in 0usize..20, inner in 0usize..20, columns in 0usize..20) {
            let mut random = Random::new(0, 0);
            let [left, right] = [rows, columns]
                .map(|count| (0..count * inner).map(|_| random.normal()).collect::<Vec<_>>());
            let mut out = vec![1.0; rows * columns];
            let turned = View::new(&right, columns, inner).transposed();
            multiply(View::new(&left, rows, inner), turned, 2.0, &mut out);
            for (at, found) in out.iter().enumerate() {
                let term = |k| left[at / columns * inner + k] * right[at % columns * inner + k];
                prop_assert!(abs_diff_eq!(found - 2.0, (0..inner).map(term).sum::<f32>(), epsilon = 1e-4));
            }
        }
    }
}
