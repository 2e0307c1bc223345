//! `timbre instrument export`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use timbre_models::f0::NoteName;
use timbre_models::io::{self, Region};
use timbre_models::play::library::{ExportOptions, Exported, export};

use super::source;
use crate::args::{Common, Usage, asked_rate_hz};
use crate::batch;
use crate::inputs::Inputs;
use crate::model::Loaded;
use crate::outputs::{Protected, create_folder};

/// Write an instrument as WAV samples and an SFZ file, for any sampler that reads SFZ
#[derive(clap::Args)]
#[command(after_help = "Examples:
  timbre instrument export flute.json --out-dir flute-sfz
  timbre instrument export piano.json --key-step 1 --layers 6 --out-dir piano-sfz")]
pub(crate) struct Args {
    /// An instrument from `instrument build`, or one note from `analyze` as an HLA (High Level
    /// Attributes) or MDA (Minimum Description Attributes)
    model: PathBuf,

    /// The folder for NAME.sfz and NAME-samples, which are named after the model
    #[arg(long, value_name = "DIR")]
    out_dir: PathBuf,

    /// The semitones from one sampled key to the next, from 1 to 12 [default: 3]
    #[arg(long, value_name = "N")]
    key_step: Option<u8>,

    /// The number of velocity layers, from 1 to 16 [default: 3 for an instrument built without
    /// --keep-recordings, otherwise as many as the model has]
    #[arg(long, value_name = "N")]
    layers: Option<u8>,

    /// The sample rate [default: that of the recordings, or else 44100]
    #[arg(long, value_name = "HZ")]
    sample_rate: Option<u32>,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let asked_hz = asked_rate_hz(args.sample_rate)?;
    let options = ExportOptions::default().seed(common.seed);
    let options = args.key_step.into_iter().fold(options, ExportOptions::key_step);
    let options = args.layers.into_iter().fold(options, ExportOptions::layers);
    options.check().map_err(Usage::from)?;
    let (inputs, name) = (Inputs::single(&args.model), plain_name(&args.model));
    let (sfz, folder) =
        (args.out_dir.join(format!("{name}.sfz")), PathBuf::from(format!("{name}-samples")));
    let protected = Protected::new(&inputs.files);
    protected.check(&sfz)?;
    batch::run(&inputs, common, |job| {
        let loaded = Loaded::stored(job)?;
        let (source, rate_hz) = source(job, &loaded, asked_hz)?;
        let samples =
            job.named(export(source, rate_hz, &options.clone().progress(job.progress(0.0, 0.9))))?;
        let regions: Vec<Region> = samples
            .iter()
            .map(|sample| Region::new(folder.join(file_name(sample)), sample.zone.clone()))
            .collect();
        let text = job.named(io::encode_sfz(&regions))?;
        create_folder(&args.out_dir.join(&folder))?;
        let wav = io::WavOptions::default().encoding(io::Encoding::Int24);
        for (region, sample) in regions.iter().zip(&samples) {
            let path = args.out_dir.join(&region.path);
            protected.check(&path)?;
            job.write_sound(&path, &sample.samples, rate_hz, &wav)?;
        }
        // The SFZ file is written last, so that it never names a sample that is not there.
        io::write_file(&sfz, text.as_bytes())?;
        let looped = samples.iter().filter(|sample| sample.zone.looped.is_some()).count();
        Ok(format!("{}: {} samples, {looped} looped\n", sfz.display(), samples.len()))
    })
}

/// The model's name in letters that every sampler reads in a path.
fn plain_name(model: &Path) -> String {
    let stem = model.file_stem().unwrap_or_default().to_string_lossy();
    let name = stem.replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "-");
    Some(name.trim_matches('-')).filter(|name| !name.is_empty()).unwrap_or("instrument").to_owned()
}

fn file_name(Exported { zone, .. }: &Exported) -> String {
    let key = zone.pitch.unwrap_or_default().round() as i32;
    let note = NoteName::from_midi(key).to_string().replace('#', "s");
    format!(
        "{key:03}-{note}-v{:03}.wav",
        zone.velocities.as_ref().map_or(127, |range| *range.end())
    )
}
