//! `timbre synth`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use timbre_models::Limits;
use timbre_models::attributes::{Attribute, ida};
use timbre_models::io;
use timbre_models::ltf;

use super::{design, impacts, spikes};
use crate::args::{Common, SynthesisArgs};
use crate::args::{Usage, asked_rate_hz};
use crate::batch::Job;
use crate::inputs::Inputs;
use crate::model::{Chain, Loaded, Model};
use crate::outputs::Protected;
use crate::playing::Playing;
use crate::{batch, setting};

/// The note that an instrument plays unless it is given another.
const DEFAULT_PITCH_HZ: f64 = 440.0;

const EXAMPLES: &str = "Examples:
  timbre synth flute.sdif -o flute.wav --encoding int16
  timbre synth flute.json --set brightness=6 --set attack_secs=0.2 -o bright.wav
  timbre synth flute.json --pitch C5 --duration 4 -o long.wav
  timbre synth flute.json --variation 1 --seed 7 -o again.wav";

/// Turn a model into sound, as it is or edited
///
/// `timbre analyze` makes models at three levels: partials (the sine waves that a sound is made
/// of), HLA (High Level Attributes: an envelope for each partial of one note) and MDA (Minimum
/// Description Attributes: trends across its harmonics). --set, --pitch and --duration change
/// these, an instrument from `timbre instrument build`, and the average note of `timbre
/// envelopes learn`. Other models play as they are.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = format!("{}\n{EXAMPLES}", setting::help()))]
pub(crate) struct Args {
    /// The model to play: partials (.sdif or .txt), or any JSON model that holds sound
    model: PathBuf,

    /// The WAV or FLAC file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,

    /// Change an attribute from the list below. Repeat it for several, which are applied in order
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting::parse)]
    settings: Vec<(Attribute, f64)>,

    #[command(flatten)]
    playing: Playing,

    /// Play a random variation of an MDA, from 0 to 2. At 1 its partials differ from their trends
    /// as much as they did in the recording
    #[arg(long, value_name = "AMOUNT", allow_negative_numbers = true)]
    variation: Option<f64>,

    /// The sample rate [default: that of the recording, or else 44100]
    #[arg(long, value_name = "HZ")]
    sample_rate: Option<u32>,

    #[command(flatten)]
    synthesis: SynthesisArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let chain = Chain::seeded(common.seed).phased(args.synthesis.phase_or(ltf::Phase::Auto));
    let chain = chain.varied(args.variation.unwrap_or(0.0));
    chain.to_sound.check().map_err(Usage::from)?;
    let asked_hz = asked_rate_hz(args.sample_rate)?;
    args.playing.check()?;
    let inputs = Inputs::single(&args.model);
    Protected::new(&inputs.files).check(&args.output)?;
    batch::run(&inputs, common, |job| {
        let (chain, name) = (chain.watched(job), job.path.display());
        let mut playing = args.playing.clone();
        let model = match Loaded::stored(job)? {
            Loaded::Sound(model) => model,
            Loaded::Instrument(instrument) => {
                let f0_hz = args.playing.pitch.unwrap_or(DEFAULT_PITCH_HZ);
                let note = job.named(ida::synthesize(&instrument, f0_hz, &Default::default()))?;
                // A bell was just synthesised at that pitch, and has no fundamental to transpose
                // from.
                playing.pitch.take_if(|_| note.partials.iter().all(|p| p.harmonic.is_none()));
                note.into()
            }
            kept @ Loaded::Recordings(_) => {
                return Err(kept.refusal(job, "that keeps its recordings is played from keys"));
            }
            Loaded::Envelopes(bases) => {
                Model::Partials(job.named(bases.synthesize(bases.mean_note()))?)
            }
            other => {
                let (sound, rate_hz) = as_it_is(&other, job, args, common.seed)?;
                return write(job, args, &sound, rate_hz);
            }
        };
        ensure!(
            args.variation.is_none() || matches!(model, Model::Mda(_)),
            "{name}: --variation needs an MDA; analyze --level mda makes one"
        );
        let rate_hz = io::output_rate_hz(asked_hz, model.sample_rate_hz())?;
        job.named(Limits::check_sound(args.playing.duration.unwrap_or(0.0), rate_hz))?;
        let edited = job.named(chain.edit(model, &args.settings))?;
        let played = playing.apply(edited, &chain).with_context(|| name.to_string())?;
        let sound = job.named(chain.play(played, rate_hz))?;
        write(job, args, &sound, rate_hz)
    })
}

/// The sound of a model that has no partials to change, and its rate.
fn as_it_is(model: &Loaded, job: &Job<'_>, args: &Args, seed: u64) -> Result<(Vec<f32>, f64)> {
    if args.playing.is_asked() || args.variation.is_some() || !args.settings.is_empty() {
        return Err(model.refusal(job, "takes no --set, --pitch, --duration or --variation here"));
    }
    let (asked_hz, progress) = (args.sample_rate.map(f64::from), job.progress(0.0, 1.0));
    job.named(match model {
        Loaded::Impacts(model) => impacts::play(model, seed, asked_hz, progress),
        Loaded::CompactImpacts(model) => impacts::play_compact(model, seed, asked_hz),
        Loaded::Modes(modes) => impacts::play_modes(modes, asked_hz, progress),
        Loaded::Spikes(code) => spikes::play(code, asked_hz, progress),
        Loaded::Patch(patch) => design::play(patch, seed, asked_hz, progress),
        Loaded::Landscape(map) => design::landscape::play(map, seed, asked_hz, progress),
        _ => return Err(model.refusal(job, "holds no sound")),
    })
}

fn write(job: &mut Job<'_>, args: &Args, sound: &[f32], rate_hz: f64) -> Result<String> {
    ensure!(!sound.is_empty(), "{}: the model holds no sound", job.path.display());
    job.write_sound(&args.output, sound, rate_hz, &args.synthesis.wav.options())?;
    Ok(String::new())
}
