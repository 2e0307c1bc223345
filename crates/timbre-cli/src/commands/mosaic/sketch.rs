//! Strokes that are given on the command line.

use anyhow::{Context, Result};
use timbre_models::nmf::{Activations, Brush, Cell};

#[derive(clap::Args)]
#[command(next_help_heading = "Sketching options")]
#[group(id = "sketch")]
pub(super) struct SketchArgs {
    /// Draw a straight line of activations between two points of the plot, each given as
    /// FRAME,TEMPLATE: 0,50:40,90 plays 41 templates as they were recorded. Repeat it for several
    #[arg(long, value_name = "FROM:TO", value_parser = stroke)]
    draw: Vec<[Cell; 2]>,

    /// Erase along a line, given as for --draw. All erasing comes before any drawing
    #[arg(long, value_name = "FROM:TO", value_parser = stroke)]
    erase: Vec<[Cell; 2]>,

    /// The side of the square brush, from 1 to 1024 cells [default: 1]
    #[arg(long, value_name = "CELLS")]
    brush_size: Option<usize>,

    /// The activation that the brush draws, or the fraction that it erases, from 0 to 1 [default:
    /// 1]
    #[arg(long, value_name = "STRENGTH")]
    brush_strength: Option<f32>,
}

impl SketchArgs {
    pub(super) fn brush(&self) -> Brush {
        let brush = self.brush_size.into_iter().fold(Brush::default(), Brush::size);
        self.brush_strength.into_iter().fold(brush, Brush::strength)
    }

    pub(super) fn apply(&self, activations: &mut Activations) -> Result<()> {
        let brush = self.brush();
        for &[from, to] in &self.erase {
            activations.erase(from, to, &brush).context("--erase")?;
        }
        for &[from, to] in &self.draw {
            activations.draw(from, to, &brush).context("--draw")?;
        }
        Ok(())
    }
}

/// A single cell, with no colon, is a stroke of no length.
fn stroke(text: &str) -> Result<[Cell; 2], &'static str> {
    let cell = |text: &str| {
        let (frame, template) = text.split_once(',')?;
        Some(Cell::new(frame.parse().ok()?, template.parse().ok()?))
    };
    let (from, to) = text.split_once(':').unwrap_or((text, text));
    let ends = cell(from).zip(cell(to)).map(Into::into);
    ends.ok_or("expected FRAME,TEMPLATE:FRAME,TEMPLATE, such as 0,50:40,90")
}
