//! Drawing and erasing activations (Buch, §4.4).

use std::ops::Range;

use timbre_core::{Error, check};
use timbre_kernels::sort_by_key;

use crate::{Activation, Activations};

/// A place in [`Activations`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cell {
    /// The frame of the mosaic.
    pub frame: usize,
    /// The template of the corpus.
    pub template: usize,
}

impl Cell {
    /// This `template` in this `frame`.
    pub fn new(frame: usize, template: usize) -> Self {
        Self { frame, template }
    }
}

/// A square brush. The default covers one cell at full strength.
#[derive(Debug, Clone, PartialEq)]
pub struct Brush {
    size: usize,
    strength: f32,
}

impl Default for Brush {
    fn default() -> Self {
        Self { size: 1, strength: 1.0 }
    }
}

impl Brush {
    /// The side of the square, from 1 to 1024 cells. An even size reaches further forward than
    /// back.
    #[must_use]
    pub fn size(mut self, cells: usize) -> Self {
        self.size = cells;
        self
    }

    /// The weight that it draws, or the share that it erases, from 0 to 1.
    #[must_use]
    pub fn strength(mut self, strength: f32) -> Self {
        self.strength = strength;
        self
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("size", self.size as f64, 1.0..=1024.0)?;
        check::option("strength", self.strength.into(), 0.0..=1.0)
    }
}

impl Activations {
    /// Sets every cell under a straight stroke to the brush's strength. A stroke that rises by one
    /// template in each frame plays the corpus as it was recorded.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) if an end lies outside the activations,
    /// or the brush outside its ranges. Nothing is changed then.
    pub fn draw(&mut self, from: Cell, to: Cell, brush: &Brush) -> Result<(), Error> {
        self.stroke(from, to, brush, |active, covered| {
            active.retain(|each| !covered.contains(&each.template));
            active.extend(covered.map(|template| Activation::new(template, brush.strength)));
            sort_by_key(active, |each| each.template as f64);
        })
    }

    /// Weakens every cell under a straight stroke by the brush's strength.
    ///
    /// # Errors
    ///
    /// As for [`draw`](Self::draw).
    pub fn erase(&mut self, from: Cell, to: Cell, brush: &Brush) -> Result<(), Error> {
        self.stroke(from, to, brush, |active, covered| {
            let under = active.iter_mut().filter(|each| covered.contains(&each.template));
            under.for_each(|each| each.weight *= 1.0 - brush.strength);
        })
    }

    /// Calls `paint` once for each frame that the stroke touches, with the templates that it covers.
    fn stroke(
        &mut self,
        from: Cell,
        to: Cell,
        brush: &Brush,
        paint: impl Fn(&mut Vec<Activation>, Range<usize>),
    ) -> Result<(), Error> {
        brush.check()?;
        let (frames, templates) = (self.frames.len(), self.template_count());
        check::shape("the matrix of activations", frames, templates)?;
        for end in [from, to] {
            check::option("frame", end.frame as f64, 0.0..=frames as f64 - 1.0)?;
            check::option("template", end.template as f64, 0.0..=templates as f64 - 1.0)?;
        }
        let (back, on) = ((brush.size - 1) / 2, brush.size / 2 + 1);
        let around = |at: usize, len: usize| at.saturating_sub(back)..len.min(at + on);
        let touched = around(from.frame.min(to.frame), frames).start
            ..around(from.frame.max(to.frame), frames).end;
        let mut covered = vec![[templates, 0]; touched.len()];
        for cell in line(from, to) {
            let Range { start, end } = around(cell.template, templates);
            for frame in around(cell.frame, frames) {
                let [low, high] = &mut covered[frame - touched.start];
                (*low, *high) = (start.min(*low), end.max(*high));
            }
        }
        for (active, [low, high]) in self.frames[touched].iter_mut().zip(covered) {
            paint(active, low..high);
            active.retain(|each| each.weight != 0.0);
        }
        Ok(())
    }
}

/// The cells from one end to the other, with no gap.
fn line(from: Cell, to: Cell) -> impl Iterator<Item = Cell> {
    let steps = from.frame.abs_diff(to.frame).max(from.template.abs_diff(to.template)).max(1);
    (0..=steps).map(move |step| {
        let along = step as f64 / steps as f64;
        let between =
            |a: usize, b: usize| (a as f64 + along * (b as f64 - a as f64)).round() as usize;
        Cell::new(between(from.frame, to.frame), between(from.template, to.template))
    })
}
