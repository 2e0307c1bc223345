//! The shapes that the continuity restriction encourages.

use timbre_core::{Error, ErrorKind, Matrix, check};
use timbre_kernels::peak;

/// Each weight costs a pass over the activations in every iteration.
const MAX_WEIGHTS: usize = 1024;

/// The shape that [`Restrictions::continuity`](crate::Restrictions::continuity) spreads each
/// activation into. It has from 1 to 1024 weights.
///
/// A kernel is centred on the activation. One of even length reaches further forward than back.
#[derive(Debug, Clone, PartialEq)]
pub struct Kernel(Shape);

#[derive(Debug, Clone, PartialEq)]
enum Shape {
    /// A line of `len` cells. `step` is the move from one to the next, in frames and templates.
    Line {
        len: usize,
        step: [isize; 2],
    },
    Square {
        side: usize,
    },
    Custom(Matrix),
}

/// One weight of a kernel, and how far it moves an activation.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tap {
    pub(crate) frames: isize,
    pub(crate) templates: isize,
    pub(crate) weight: f32,
}

impl Kernel {
    /// Plays `len` templates in their order.
    pub fn diagonal(len: usize) -> Self {
        Self(Shape::Line { len, step: [1, 1] })
    }

    /// Plays `len` templates from the last to the first.
    pub fn reverse(len: usize) -> Self {
        Self(Shape::Line { len, step: [1, -1] })
    }

    /// Plays `len` neighbouring templates at once.
    pub fn vertical(len: usize) -> Self {
        Self(Shape::Line { len, step: [0, 1] })
    }

    /// Holds a template for `len` frames.
    pub fn horizontal(len: usize) -> Self {
        Self(Shape::Line { len, step: [1, 0] })
    }

    /// Holds `side` neighbouring templates for `side` frames.
    pub fn blur(side: usize) -> Self {
        Self(Shape::Square { side })
    }

    /// Weights of your own, with a row for each frame and a column for each template. None is
    /// negative and one at least is positive. Only their ratios matter.
    pub fn custom(weights: Matrix) -> Self {
        Self(Shape::Custom(weights))
    }

    pub(crate) fn taps(&self) -> Result<Vec<Tap>, Error> {
        match &self.0 {
            &Shape::Line { len, step } => {
                check_count(len)?;
                let tap = |at| Tap { frames: at * step[0], templates: at * step[1], weight: 1.0 };
                Ok(centred(len).map(tap).collect())
            }
            &Shape::Square { side } => {
                check_count(side.saturating_mul(side))?;
                Ok(cells(side, side).collect())
            }
            Shape::Custom(weights) => {
                weights
                    .check("kernel", 0.0..=f32::MAX)
                    .map_err(|error| Error::new(ErrorKind::InvalidOption, error.to_string()))?;
                let values = weights.values();
                check_count(values.iter().filter(|&&weight| weight > 0.0).count())?;
                let largest = peak(values);
                let taps = cells(weights.row_count(), weights.column_count()).zip(values);
                let weighed = taps.map(|(tap, weight)| Tap { weight: weight / largest, ..tap });
                Ok(weighed.filter(|tap| tap.weight > 0.0).collect())
            }
        }
    }
}

fn check_count(count: usize) -> Result<(), Error> {
    check::option("the number of weights in the kernel", count as f64, 1.0..=MAX_WEIGHTS as f64)
}

fn centred(len: usize) -> impl Iterator<Item = isize> {
    (0..len).map(move |at| at.cast_signed() - ((len - 1) / 2).cast_signed())
}

fn cells(rows: usize, columns: usize) -> impl Iterator<Item = Tap> {
    centred(rows).flat_map(move |frames| {
        centred(columns).map(move |templates| Tap { frames, templates, weight: 1.0 })
    })
}
