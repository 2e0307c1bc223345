//! `timbre resynth`.

use std::process::ExitCode;

use anyhow::Result;
use timbre_models::ltf;

use crate::args::{AnalysisArgs, ChannelArgs, Common, LevelArgs, SynthesisArgs};
use crate::model::{Chain, Level};
use crate::recordings::Recordings;

/// Turn recordings into models and straight back into sound, to hear what a model keeps
///
/// This is `timbre analyze` and `timbre synth` in one step. The output has the sample rate,
/// level, length and timing of the recording.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(
    after_help = "Examples:\n  timbre resynth flute.mp3 -o out.wav\n  timbre resynth notes/ --level mda --out-dir again/"
)]
pub(crate) struct Args {
    #[command(flatten)]
    recordings: Recordings,

    #[command(flatten)]
    channels: ChannelArgs,

    #[command(flatten)]
    model: LevelArgs,

    #[command(flatten)]
    analysis: AnalysisArgs,

    #[command(flatten)]
    synthesis: SynthesisArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let phase = args.synthesis.phase_or(ltf::Phase::Exact);
    let chain = Chain {
        to_partials: args.analysis.options()?,
        to_mda: args.model.mda_options()?,
        ..Chain::seeded(common.seed).phased(phase)
    };
    let (keep_channels, wav) = (args.channels.keep_channels, &args.synthesis.wav);
    args.recordings.change(common, keep_channels, wav, |job, channels, rate_hz| {
        job.each_channel(channels, |job, mut samples| {
            if args.model.level != Level::Partials {
                return job.named(chain.watched(job).round_trip(
                    &samples,
                    rate_hz,
                    args.model.level,
                ));
            }
            let options = chain.to_partials.clone().constant_as_silence(true);
            let options = options.progress(job.progress(0.0, 1.0));
            let synthesis = ltf::SynthOptions::default().phase(phase);
            job.named(ltf::resynthesize(&mut samples, rate_hz, &options, &synthesis))?;
            Ok(samples)
        })
    })
}
