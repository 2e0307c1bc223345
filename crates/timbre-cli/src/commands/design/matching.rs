//! `timbre design match`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::ValueEnum;
use serde_json::{Map, Value, json};
use timbre_models::design::matching::{self, Match, Options};
use timbre_models::design::{Contact, Parameter, Patch};
use timbre_models::io::{self, Audio};
use timbre_models::{Error, Progress, f0};

use super::{play, source};
use crate::args::{Common, Usage};
use crate::inputs::Inputs;
use crate::outputs::plot_format;
use crate::outputs::{Protected, check_model_name};
use crate::{batch, plot};

const EXAMPLES: &str = "Examples:
  timbre design match knock.wav -o knock.json --plot knock.png
  timbre design match door.wav --from creak --vary frequency_hz,roughness -o door.json";

/// Find the patch that sounds most like a recording of one struck or rubbed object
///
/// A patch is the settings of a physical model: an object that rings at a few frequencies (its
/// modes), and the gesture that plays it, either blows or a rubbing stroke. The patch is
/// measured from the recording, and then improved by trial. The distance that is printed is
/// lower for a closer match. `timbre design render` plays the result.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = format!("{}\n{EXAMPLES}", source::help()))]
pub(super) struct Args {
    /// A recording
    file: PathBuf,

    /// The patch to write, as JSON
    #[arg(short, long, value_name = "PATCH")]
    output: PathBuf,

    /// How the object is played [default: impact if the sound starts at its loudest and dies away,
    /// otherwise friction]
    #[arg(long, value_enum, conflicts_with = "from")]
    contact: Option<Kind>,

    /// Start from this patch and keep its modes [default: the recording's own modes and noise]
    #[arg(long, value_name = "PATCH|PRESET")]
    from: Option<PathBuf>,

    /// With --from: the parameters to search, separated by commas [default: the main ones]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "from")]
    vary: Vec<Parameter>,

    /// With --from: keep that patch's gesture, instead of following the recording's envelope
    #[arg(long, requires = "from")]
    keep_gesture: bool,

    /// The most sounds to try, from 1 to 10000 [default: 40, or 200 with --from]
    #[arg(long, value_name = "N")]
    evaluations: Option<usize>,

    /// Also write every trial as JSON, which plot draws
    #[arg(long, value_name = "SEARCH")]
    save_search: Option<PathBuf>,

    /// Also draw the patch against the recording, and the progress of the search
    #[arg(long, value_name = "OUT.svg|OUT.png")]
    plot: Option<PathBuf>,

    /// Print the summary as one line of JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// It is struck
    Impact,
    /// It is rubbed
    Friction,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let format = args.plot.as_deref().map(plot_format).transpose()?;
    args.check_outputs()?;
    let start = args.from.as_deref().map(source::load).transpose()?;
    let options = args.options(start.as_ref(), common.seed)?;
    batch::run(&Inputs::single(&args.file), common, |job| {
        let audio = job.read_audio()?;
        let options = options.clone().progress(job.progress(0.0, 1.0));
        let found = job.named(args.search(&audio, start.clone(), &options))?;
        io::write_model(&args.output, &found.patch)?;
        args.save_search.as_ref().map(|path| io::write_model(path, &found.history)).transpose()?;
        if let Some((path, format)) = args.plot.as_ref().zip(format) {
            let title = job.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let asked_hz = Some(audio.sample_rate_hz);
            let (played, rate_hz) = play(&found.patch, common.seed, asked_hz, Progress::default())?;
            let figure = plot::design::matched(title, &found, [&audio.samples, &played], rate_hz)?;
            io::write_file(path, &format.encode(&figure)?)?;
        }
        if [*Parameter::Gain.range().start(), *Parameter::Gain.range().end()]
            .contains(&found.patch.gain)
        {
            job.warn(job.path, ["the gain is at its limit, so the patch's level is not matched"]);
        }
        let track = || f0::track(&audio.samples, audio.sample_rate_hz, &Default::default());
        let is_poor = start.is_none() && found.is_poor(track().is_ok_and(|f| f0::is_melody(&f)));
        let advice =
            "poor match: a patch imitates one struck or rubbed object, and no melody or voice";
        job.warn(job.path, is_poor.then_some(advice));
        Ok(summary(job.path, &found, args))
    })
}

impl Args {
    fn check_outputs(&self) -> Result<()> {
        let models = || self.save_search.iter().chain([&self.output]);
        let inputs: Vec<_> = self.from.iter().chain([&self.file]).cloned().collect();
        let (protected, mut seen) = (Protected::new(&inputs), HashSet::new());
        for path in models().chain(&self.plot) {
            protected.check(path)?;
            if !seen.insert(path) {
                let advice = "the patch, the search and the plot need different names";
                return Err(Usage(format!("{}: {advice}", path.display())).into());
            }
        }
        Ok(models().try_for_each(|path| check_model_name(path))?)
    }

    fn options(&self, start: Option<&Patch>, seed: u64) -> Result<Options> {
        let contact = self.contact.map(|kind| match kind {
            Kind::Impact => Contact::Impact(Default::default()),
            Kind::Friction => Contact::Friction(Default::default()),
        });
        let options = contact.into_iter().fold(Options::default().seed(seed), Options::contact);
        let options = self.evaluations.into_iter().fold(options, Options::evaluations);
        let checked =
            start.map_or_else(|| options.check(), |start| options.check_for(start, &self.vary));
        checked.map_err(Usage::from)?;
        Ok(options)
    }

    fn search(
        &self,
        audio: &Audio,
        start: Option<Patch>,
        options: &Options,
    ) -> Result<Match, Error> {
        let (samples, rate_hz) = (&audio.samples, audio.sample_rate_hz);
        let Some(mut start) = start else { return matching::analyze(samples, rate_hz, options) };
        if !self.keep_gesture {
            start.gesture = matching::gesture(samples, rate_hz, &start.contact)?;
        }
        matching::tune(samples, rate_hz, &start, &self.vary, options)
    }
}

/// The distance and the parameters. With `--from`, only the gain and the searched ones are listed.
fn summary(file: &Path, found: &Match, args: &Args) -> String {
    let Match { patch, distance, history, .. } = found;
    let contact = if matches!(patch.contact, Contact::Impact(_)) { "impact" } else { "friction" };
    let (file, evaluations) = (file.to_string_lossy(), history.trials.len());
    let changed = patch.parameters().filter(|&parameter| {
        args.from.is_none()
            || parameter == Parameter::Gain
            || history.names.iter().any(|name| name == parameter.name())
    });
    let values = changed.filter_map(|parameter| Some((parameter, patch.get(parameter)?)));
    if args.json {
        let parameters: Map<String, Value> =
            values.map(|(parameter, value)| (parameter.to_string(), value.into())).collect();
        let object = json!({
            "file": file,
            "contact": contact,
            "distance": distance,
            "evaluations": evaluations,
            "parameters": parameters,
        });
        return format!("{object}\n");
    }
    let lines: String = values.map(|(name, value)| format!("  {name:30}{value:.4}\n")).collect();
    format!("{file}: {contact} at a distance of {distance:.2} after {evaluations} trials\n{lines}")
}
