//! From the inputs to activations, and from those to the outputs.

use std::collections::HashSet;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use serde_json::json;
use timbre_models::io::{self, Audio};
use timbre_models::nmf::{self, Activations, Cell, Corpus, Options, SynthOptions};

use super::Args;
use super::corpus::{Framing, READING, Sources};
use super::picture::BLANK_LEVEL;
use super::stored::{self, Stored};
use crate::args::{Common, DEFAULT_RATE_HZ, Usage, WavArgs, as_usage};
use crate::batch::Job;
use crate::outputs::{Protected, check_wav_name};
use crate::plot::{self, Format};

/// Where the progress bar stands once the activations are found.
const FACTORISED: f64 = 0.8;

#[derive(clap::Args)]
#[command(next_help_heading = "Output options")]
#[group(id = "written", args = ["output", "save_activations", "plot", "synthesis", "phase_iterations", "max_peak", "encoding"])]
pub(super) struct OutputArgs {
    /// The WAV file to write
    #[arg(short, long, value_name = "OUT.wav")]
    #[arg(required_unless_present_any = ["find", "save_activations", "plot"])]
    output: Option<PathBuf>,

    /// Save the activations as JSON, or as a greyscale picture to paint in: time runs to the right
    /// and the corpus upwards, and darker is louder
    #[arg(long, value_name = "OUT.json|OUT.png")]
    save_activations: Option<PathBuf>,

    /// Draw the activations, and the cost after each iteration
    #[arg(long, value_name = "OUT.svg|OUT.png")]
    plot: Option<PathBuf>,

    /// How the templates are joined
    #[arg(long, value_enum, default_value_t = Synthesis::GriffinLim)]
    synthesis: Synthesis,

    /// The iterations of Griffin-Lim [default: 4]
    #[arg(long, value_name = "N")]
    phase_iterations: Option<usize>,

    /// Turn the gain down around peaks that would pass this; inf leaves them [default: 1, unless the
    /// target's level is past full scale]
    #[arg(long, value_name = "AMPLITUDE")]
    max_peak: Option<f32>,

    #[command(flatten)]
    wav: WavArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Synthesis {
    /// Adds their magnitudes and recovers a phase, so that no partial cancels
    GriffinLim,
    /// Adds their complex spectra
    InverseStft,
    /// Adds their windowed waveforms
    TemplateAddition,
}

impl OutputArgs {
    /// Refuses a wrong name before the work, not after it.
    pub(super) fn check(&self, inputs: &Protected) -> Result<()> {
        self.output.as_deref().map(check_wav_name).transpose()?;
        self.save_activations.as_deref().map(stored::check_name).transpose()?;
        self.plot.as_deref().map(Format::of).transpose()?;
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

    fn options(&self) -> SynthOptions {
        let options = SynthOptions::default().synthesis(match self.synthesis {
            Synthesis::GriffinLim => nmf::Synthesis::GriffinLim,
            Synthesis::InverseStft => nmf::Synthesis::InverseStft,
            Synthesis::TemplateAddition => nmf::Synthesis::TemplateAddition,
        });
        let options = self.max_peak.into_iter().fold(options, SynthOptions::max_peak);
        self.phase_iterations.into_iter().fold(options, SynthOptions::phase_iterations)
    }
}

/// The flags of a mosaic, once they are checked.
pub(super) struct Maker<'a> {
    args: &'a Args,
    fit: Options,
    synthesis: SynthOptions,
}

impl<'a> Maker<'a> {
    pub(super) fn new(args: &'a Args, common: &Common) -> Result<Self> {
        let fit = args.fit.options()?.seed(common.seed).memory_limit_bytes(args.memory_limit);
        let synthesis = args.outputs.options().memory_limit_bytes(args.memory_limit);
        let mut trial = Corpus::new(DEFAULT_RATE_HZ, &Default::default())?;
        trial.add(&[0.0], DEFAULT_RATE_HZ)?;
        let (mut silence, corner) = (Activations::new(&trial, 1, 0.0)?, Cell::new(0, 0));
        as_usage(silence.draw(corner, corner, &args.sketch.brush()))?;
        as_usage(nmf::synthesize(&trial, &silence, &synthesis))?;
        if args.duration.is_some_and(|secs| !(secs > 0.0 && secs.is_finite())) {
            bail!(Usage("--duration must be a positive number of seconds".into()));
        }
        Ok(Self { args, fit, synthesis })
    }

    /// The job's file is the target, if there is one.
    pub(super) fn run(&self, job: &mut Job<'a>, sources: &Sources<'a>) -> Result<String> {
        let args = self.args;
        let target = args.target.is_some().then(|| job.read_audio()).transpose()?;
        let read = |path| Stored::read(path, args.memory_limit);
        let stored = args.activations.as_deref().map(read).transpose()?;
        let mut framing = stored.as_ref().map_or_else(Framing::default, Stored::framing);
        let target_rate_hz = target.as_ref().map(|audio| audio.sample_rate_hz);
        framing.sample_rate_hz = framing.sample_rate_hz.or(target_rate_hz);
        let (corpus, _) = sources.read(job, framing)?;

        let mut activations = match (stored, target) {
            (Some(stored), target) => {
                let like = |target: Audio| {
                    Activations::for_target(&corpus, &target.samples, target.sample_rate_hz)
                };
                stored.activations(&corpus, job.named(target.map(like).transpose())?)?
            }
            (None, Some(target)) => {
                let options = self.fit.clone().progress(job.progress(READING, FACTORISED));
                job.named(nmf::analyze(&corpus, &target.samples, target.sample_rate_hz, &options))?
            }
            (None, None) => {
                let len = args.duration.unwrap_or_default() * corpus.sample_rate_hz();
                let len = (len.round() as usize).max(1);
                Activations::new(&corpus, len, BLANK_LEVEL).context("--duration")?
            }
        };
        args.sketch.apply(&mut activations)?;
        self.write(job, &corpus, &activations)?;
        Ok(summary(job.path, &activations, args.json))
    }

    /// The sound comes last, so that the factorisation is kept even if synthesis is refused.
    fn write(&self, job: &mut Job<'_>, corpus: &Corpus, activations: &Activations) -> Result<()> {
        let outputs = &self.args.outputs;
        if let Some(path) = &outputs.save_activations {
            stored::write(path, activations, self.args.memory_limit)?;
        }
        if let Some(path) = &outputs.plot {
            let title = job.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let figure = plot::mosaic::figure(title, activations);
            io::write_file(path, &Format::of(path)?.encode(&figure)?)?;
        }
        if let Some(path) = &outputs.output {
            let options = self.synthesis.clone().progress(job.progress(FACTORISED, 1.0));
            let full_scale =
                (outputs.max_peak.is_none() && activations.level <= 1.0).then_some(1.0);
            let options = full_scale.into_iter().fold(options, SynthOptions::max_peak);
            let sound = job.named(nmf::synthesize(corpus, activations, &options))?;
            job.write_wav(path, &sound, corpus.sample_rate_hz(), &outputs.wav.options())?;
        }
        Ok(())
    }
}

fn summary(file: &Path, activations: &Activations, json: bool) -> String {
    let (file, costs) = (file.to_string_lossy(), &activations.costs);
    let (frames, templates) = (activations.frames.len(), activations.template_count());
    let used: HashSet<_> = activations.frames.iter().flatten().map(|each| each.template).collect();
    if !json {
        return format!("{file}: {frames} frames from {} of {templates} templates\n", used.len());
    }
    let object = json!({
        "file": file,
        "frame_count": frames,
        "template_count": templates,
        "used_template_count": used.len(),
        "costs": costs,
    });
    format!("{object}\n")
}
