//! The distances between many codes, on all cores and with a progress bar.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use timbre_models::Matrix;
use timbre_models::spike::{self, Code, DistanceOptions};

use crate::args::Common;
use crate::batch;
use crate::inputs::Inputs;

/// What [`spike::distance_matrix`] gives, with a job for each code and the file it came from.
pub(crate) fn distance_matrix(
    files: Vec<PathBuf>,
    codes: &[Code],
    options: &DistanceOptions,
    common: &Common,
) -> Result<Matrix> {
    let mut matrix = Matrix::zeros(codes.len(), codes.len())?;
    let (rows, _) = batch::collect(&Inputs { files, failures: Vec::new() }, common, |job| {
        let later = codes[job.index + 1..].iter();
        let row = later.map(|other| spike::distance(&codes[job.index], other, options));
        job.named(row.collect::<Result<Vec<_>, _>>())
    })?;
    ensure!(rows.len() == codes.len(), "some sounds could not be compared");
    for (row, distances) in rows.into_iter().enumerate() {
        for (column, distance) in (row + 1..).zip(distances) {
            (matrix[row][column], matrix[column][row]) = (distance as f32, distance as f32);
        }
    }
    Ok(matrix)
}
