//! The flags that say what is written, and how the sound is made.

use std::collections::HashSet;
use std::path::{self, PathBuf};

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use timbre_models::nmf::{self, SynthOptions};

use super::stored;
use crate::args::{Usage, WavArgs};
use crate::outputs::Protected;
use crate::outputs::plot_format;

#[derive(clap::Args)]
#[command(next_help_heading = "Output options")]
#[group(id = "written", args = ["output", "save_activations", "plot", "synthesis", "phase_iterations", "max_peak", "encoding"])]
pub(super) struct OutputArgs {
    /// The WAV or FLAC file to write
    #[arg(short, long, value_name = "OUT.wav")]
    #[arg(required_unless_present_any = ["find", "save_activations", "plot"])]
    pub(super) output: Option<PathBuf>,

    /// Save the activations as JSON, or as a greyscale picture to paint in: time runs to the right
    /// and the corpus upwards, and darker is louder
    #[arg(long, value_name = "OUT.json|OUT.png")]
    pub(super) save_activations: Option<PathBuf>,

    /// Draw the activations, and the cost after each iteration
    #[arg(long, value_name = "OUT.svg|OUT.png")]
    pub(super) plot: Option<PathBuf>,

    /// How the templates are joined
    #[arg(long, value_enum, default_value_t = Synthesis::GriffinLim)]
    synthesis: Synthesis,

    /// The iterations of phase recovery for --synthesis griffin-lim [default: 4]
    #[arg(long, value_name = "N")]
    phase_iterations: Option<usize>,

    /// Limit peaks to this amplitude; inf turns the limiter off [default: 1, unless the target's
    /// RMS level is past full scale]
    #[arg(long, value_name = "AMPLITUDE")]
    pub(super) max_peak: Option<f32>,

    #[command(flatten)]
    pub(super) wav: WavArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Synthesis {
    /// Adds their magnitude spectra and estimates the phases, so that nothing cancels
    GriffinLim,
    /// Adds their complex spectra
    InverseStft,
    /// Adds their windowed waveforms
    TemplateAddition,
}

impl OutputArgs {
    /// Refuses a wrong name before the work, not after it.
    pub(super) fn check(&self, inputs: &Protected) -> Result<()> {
        self.save_activations.as_deref().map(stored::check_name).transpose()?;
        self.plot.as_deref().map(plot_format).transpose()?;
        let mut seen = HashSet::new();
        for path in [&self.output, &self.save_activations, &self.plot].into_iter().flatten() {
            inputs.check(path)?;
            let whole = path::absolute(path)?;
            let folder = whole.parent().unwrap_or(&whole).canonicalize();
            let folder = folder.with_context(|| path.display().to_string())?;
            if !seen.insert((folder, path.file_name())) {
                bail!(Usage(format!("{}: each output needs a name of its own", path.display())));
            }
        }
        Ok(())
    }

    pub(super) fn options(&self) -> SynthOptions {
        let options = SynthOptions::default().synthesis(match self.synthesis {
            Synthesis::GriffinLim => nmf::Synthesis::GriffinLim,
            Synthesis::InverseStft => nmf::Synthesis::InverseStft,
            Synthesis::TemplateAddition => nmf::Synthesis::TemplateAddition,
        });
        let options = self.max_peak.into_iter().fold(options, SynthOptions::max_peak);
        self.phase_iterations.into_iter().fold(options, SynthOptions::phase_iterations)
    }
}
