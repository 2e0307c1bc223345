//! `timbre instrument build`.

mod files;
mod labels;
mod notes;
mod summary;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use timbre_models::attributes::ida::{self, Note};
use timbre_models::io;
use timbre_models::play::library::{Recording, Recordings};

use crate::args::{AnalysisArgs, Common, Usage};
use crate::console;
use crate::outputs::{Protected, check_model_name};
use files::Files;
use labels::Label;
use notes::Found;
use summary::Summary;

/// Make an instrument from an SFZ sample library, or from recordings of single notes
///
/// The recordings need no labels: their pitches and velocity layers are found from the sound.
/// By default the result is an IDA (Instrument Definition Attributes), a small model that keeps
/// one typical note for each half octave and layer, and sounds even across the keys. With
/// --keep-recordings it is larger, and each recorded key sounds like its recording.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "Examples:
  timbre instrument build flute/ -o flute.json
  timbre instrument build accordion.sfz --keep-recordings -o accordion.json
  timbre instrument build cello/legato cello/staccato --labels class -o cello.json")]
pub(crate) struct Args {
    /// An SFZ file or its folder; or recordings of one note each, folders of them, or their models
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The instrument to write, as JSON
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,

    /// Keep every note in full detail, in a file no larger than 16-bit WAV files of the notes
    #[arg(long, conflicts_with = "keep_hlas")]
    keep_recordings: bool,

    /// Store each typical note as an HLA (High Level Attributes), with an envelope for every
    /// partial, and not as trends across the harmonics. The file is far larger
    #[arg(long)]
    keep_hlas: bool,

    /// Read labels from the names of the folders above each note, outermost first: class,loudness
    /// suits legato/ff/a4.wav
    #[arg(long, value_enum, value_delimiter = ',', value_name = "LABEL")]
    labels: Vec<Label>,

    /// The most velocity layers to find among unlabelled notes, from 1 to 8
    #[arg(long, value_name = "N", default_value_t = 3)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=8))]
    max_layers: u8,

    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let one_class = "--keep-recordings takes only one class; build an instrument for each class";
    ensure!(
        !(args.keep_recordings && args.labels.contains(&Label::Class)),
        Usage(one_class.into())
    );
    args.analysis.options()?;
    check_model_name(&args.output)?;
    let mut summary = Summary::default();
    let files = Files::gather(&args.paths, args.labels.is_empty(), &mut summary)?;
    Protected::new(&[&files.inputs.files[..], &files.others].concat()).check(&args.output)?;
    let (mut found, failed) = notes::read(&files, args, common, &mut summary)?;
    drop_outliers(&mut found, &files, &mut summary);
    if args.keep_recordings {
        keep_one_class(&mut found, &files, &mut summary);
    }
    let used: Vec<Option<f64>> = found.iter().map(Found::f0_hz).collect();
    let name = args.output.display();
    let layers = if used.iter().all(Option::is_none) {
        Err(anyhow::anyhow!("{name}: not written, as no file holds a single pitched note"))
    } else if args.keep_recordings {
        write_recordings(found, args)
    } else {
        write_ida(found, args)
    };
    if !common.quiet {
        summary.warnings().for_each(|warning| console::warning(&warning));
    }
    let layers = layers?;
    let text = summary.text(&used, failed, layers.lines().count());
    console::print(&(layers + &text))
        .map(|_| if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Skips notes that are far from the rest, except those that an SFZ file gives a velocity range.
fn drop_outliers(found: &mut Vec<Found>, files: &Files, summary: &mut Summary) {
    let judged = found.iter().filter(|file| files.zones[file.index].velocities.is_none());
    let (indexes, notes): (Vec<usize>, Vec<Note>) =
        judged.filter_map(|file| Some((file.index, file.note.clone()?))).unzip();
    for outlier in ida::outliers(&notes) {
        let index = indexes[outlier.index];
        found.retain(|file| file.index != index);
        summary.skip(&files.inputs.files[index], outlier);
    }
}

/// Keeps the notes of the first key switch, and those that need none.
fn keep_one_class(found: &mut Vec<Found>, files: &Files, summary: &mut Summary) {
    let first = found.iter().find_map(|file| file.class.clone());
    for other in found.extract_if(.., |file| file.class.is_some() && file.class != first) {
        summary.skip(&files.inputs.files[other.index], "only the first key switch is kept");
    }
}

fn write_ida(found: Vec<Found>, args: &Args) -> Result<String> {
    let options =
        ida::Options::default().keep_hlas(args.keep_hlas).max_layers(args.max_layers.into());
    let notes: Vec<Note> = found.into_iter().filter_map(|file| file.note).collect();
    let instrument =
        ida::analyze(&notes, &options).with_context(|| args.output.display().to_string())?;
    io::write_model(&args.output, &instrument)?;
    Ok(summary::of_ida(&instrument))
}

fn write_recordings(mut found: Vec<Found>, args: &Args) -> Result<String> {
    let unlabelled =
        found.iter_mut().filter_map(|file| file.note.take().zip(file.recording.as_mut()));
    let (notes, recordings): (Vec<Note>, Vec<&mut Recording>) = unlabelled.unzip();
    for (recording, loudness) in
        recordings.into_iter().zip(ida::loudnesses(&notes, args.max_layers.into()))
    {
        recording.loudness = loudness;
    }
    let rate_hz = found.iter().filter_map(|file| file.rate_hz).reduce(f64::max);
    let mut instrument =
        Recordings::new(found.into_iter().filter_map(|file| file.recording).collect());
    instrument.sample_rate_hz = rate_hz;
    // Loudness and pitch are never negative, so their bits sort in the same order as their values.
    instrument
        .recordings
        .sort_by_key(|own| (own.key_off, own.loudness.to_bits(), own.pitch.to_bits()));
    io::write_model(&args.output, &instrument)?;
    Ok(summary::of_recordings(&instrument))
}
