//! A table of numbers.

use std::ops::{Index, IndexMut, RangeInclusive};

use timbre_kernels::{View, multiply};

use crate::{Error, ErrorKind, check};

/// A table of numbers, stored row by row. A row is one observation, such as a frame of a
/// spectrogram. With `serde` it is a list of rows.
///
/// `matrix[row]` is a slice, and panics as a slice does if there is no such row.
///
/// ```
/// let matrix = timbre_core::Matrix::new(2, 3, vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0])?;
/// assert_eq!(matrix[1], [4.0, 5.0, 6.0]);
/// assert_eq!(matrix.transposed()[2], [3.0, 6.0]);
/// # Ok::<(), timbre_core::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Matrix {
    row_count: usize,
    column_count: usize,
    values: Vec<f32>,
}

impl Matrix {
    /// A matrix of `values`, given row by row.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidModel`] if the values do not fill the shape, and
    /// [`ErrorKind::TooLarge`] past 2²⁹ of them.
    pub fn new(row_count: usize, column_count: usize, values: Vec<f32>) -> Result<Self, Error> {
        check::shape("the matrix", row_count, column_count)?;
        if values.len() != row_count * column_count {
            let message =
                format!("{} values do not fill {row_count} rows of {column_count}", values.len());
            return Err(Error::new(ErrorKind::InvalidModel, message));
        }
        Ok(Self { row_count, column_count, values })
    }

    /// A matrix of zeros.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TooLarge`] past 2²⁹ values.
    pub fn zeros(row_count: usize, column_count: usize) -> Result<Self, Error> {
        check::shape("the matrix", row_count, column_count)?;
        Ok(Self { row_count, column_count, values: vec![0.0; row_count * column_count] })
    }

    /// A matrix of these rows.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidModel`] if they differ in length, and [`ErrorKind::TooLarge`] past 2²⁹
    /// values.
    pub fn from_rows(rows: &[impl AsRef<[f32]>]) -> Result<Self, Error> {
        let columns = rows.first().map_or(0, |row| row.as_ref().len());
        check::shape("the matrix", rows.len(), columns)?;
        if let Some(i) = rows.iter().position(|row| row.as_ref().len() != columns) {
            let message =
                format!("row {i} has {} values, and row 0 has {columns}", rows[i].as_ref().len());
            return Err(Error::new(ErrorKind::InvalidModel, message));
        }
        Self::new(rows.len(), columns, rows.iter().flat_map(AsRef::as_ref).copied().collect())
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.row_count
    }

    /// The number of values in a row.
    pub fn column_count(&self) -> usize {
        self.column_count
    }

    /// Every value, row by row.
    pub fn values(&self) -> &[f32] {
        &self.values
    }

    /// Every value, row by row, to change.
    pub fn values_mut(&mut self) -> &mut [f32] {
        &mut self.values
    }

    /// The rows, from the first.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f32]> + DoubleEndedIterator + Clone {
        (0..self.row_count).map(|row| &self[row])
    }

    /// The rows, to change.
    pub fn rows_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [f32]> {
        let (mut rest, columns) = (&mut self.values[..], self.column_count);
        (0..self.row_count).map(move |_| rest.split_off_mut(..columns).unwrap_or_default())
    }

    /// A copy with rows and columns swapped.
    #[must_use]
    pub fn transposed(&self) -> Self {
        // A strip of rows at a time, so that both sides stay in the cache.
        const STRIP: usize = 16;
        let (rows, columns) = (self.row_count, self.column_count);
        let mut values = vec![0.0; self.values.len()];
        for first in (0..rows).step_by(STRIP) {
            for column in 0..columns {
                for row in first..rows.min(first + STRIP) {
                    values[column * rows + row] = self.values[row * columns + column];
                }
            }
        }
        Self { row_count: columns, column_count: rows, values }
    }

    #[doc(hidden)]
    pub fn view(&self) -> View<'_> {
        View::new(&self.values, self.row_count, self.column_count)
    }

    /// `left · right`, whose shapes must agree.
    #[doc(hidden)]
    pub fn product(left: View<'_>, right: View<'_>) -> Result<Self, Error> {
        let mut product = Self::zeros(left.shape()[0], right.shape()[1])?;
        multiply(left, right, 0.0, &mut product.values);
        Ok(product)
    }

    /// Checks that every value of the matrix `name` lies in `range`, which NaN never does.
    #[doc(hidden)]
    pub fn check(&self, name: &str, range: RangeInclusive<f32>) -> Result<(), Error> {
        let (low, high) = range.into_inner();
        let failing = check::first_failing(&self.values, |value| (value >= low) & (value <= high));
        let Some(at) = failing else { return Ok(()) };
        let place = format!("{name}[{}][{}]", at / self.column_count, at % self.column_count);
        check::field(&place, self.values[at].into(), low.into()..=high.into())
    }
}

impl Index<usize> for Matrix {
    type Output = [f32];

    fn index(&self, row: usize) -> &[f32] {
        &self.values[row * self.column_count..][..self.column_count]
    }
}

impl IndexMut<usize> for Matrix {
    fn index_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.values[row * self.column_count..][..self.column_count]
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Matrix {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.rows())
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Matrix {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let rows = Vec::<Vec<f32>>::deserialize(deserializer)?;
        Self::from_rows(&rows).map_err(serde::de::Error::custom)
    }
}
