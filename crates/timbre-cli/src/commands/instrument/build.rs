//! `timbre instrument build`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use timbre_models::attributes::ida::{self, Ida, Note};
use timbre_models::f0::NoteName;
use timbre_models::{ErrorKind, io};

use crate::args::{AnalysisArgs, Common};
use crate::batch::{self, Job};
use crate::console;
use crate::inputs::Inputs;
use crate::model::{self, Chain};
use crate::outputs::{Protected, check_model_name};

/// The dynamic marks, with the MIDI velocities that notation programs give them.
const DYNAMICS: [(&str, u8); 8] = [
    ("ppp", 16),
    ("pp", 33),
    ("p", 49),
    ("mp", 64),
    ("mf", 80),
    ("f", 96),
    ("ff", 112),
    ("fff", 127),
];

/// Make an instrument from recordings of single notes, which need no labels
#[derive(clap::Args)]
#[command(after_help = "Examples:
  timbre instrument build flute/ -o flute.json
  timbre instrument build cello/legato cello/staccato --labels class -o cello.json")]
pub(crate) struct Args {
    /// Recordings of one note each, folders of them, or their stored models
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The instrument to write, as JSON
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,

    /// Keep the detail of every partial, in a far larger file
    #[arg(long)]
    keep_hlas: bool,

    /// What the folders above each note say of it, outermost first, such as class,loudness
    #[arg(long, value_enum, value_delimiter = ',', value_name = "LABEL")]
    labels: Vec<Label>,

    /// The most layers of loudness to find among unlabelled notes, from 1 to 8 [default: 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=8))]
    max_layers: Option<u8>,

    #[command(flatten)]
    analysis: AnalysisArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Label {
    /// A style, a tempo or another way of playing, by any name
    Class,
    /// A dynamic from ppp to fff, or a MIDI velocity from 1 to 127
    Loudness,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let chain = Chain { to_partials: args.analysis.options()?, ..Chain::seeded(common.seed) };
    let options = ida::Options::default().keep_hlas(args.keep_hlas);
    let options =
        args.max_layers.map(usize::from).into_iter().fold(options, |o, n| o.max_layers(n));
    let inputs = Inputs::gather(&args.paths);
    check_model_name(&args.output)?;
    Protected::new(&inputs.files).check(&args.output)?;
    let (found, code) = batch::collect(&inputs, common, |job| {
        Ok(read_note(job, &chain, &args.labels)?.map(|note| (job.index, note)))
    })?;
    let (files, mut notes): (Vec<usize>, Vec<Note>) = found.into_iter().flatten().unzip();
    for (removed, outlier) in ida::outliers(&notes).iter().enumerate() {
        notes.remove(outlier.index - removed);
        if !common.quiet {
            let file = inputs.files[files[outlier.index]].display();
            console::warning(&format!("{file}: skipped, as {outlier}"));
        }
    }
    let name = args.output.display();
    ensure!(!notes.is_empty(), "{name}: not written, as no file holds a single pitched note");
    let instrument = ida::analyze(&notes, &options).with_context(|| name.to_string())?;
    io::write_model(&args.output, &instrument)?;
    console::print(&summary(&instrument)).map(|_| code)
}

/// `None`, with a warning, for a sound that is no note.
fn read_note(job: &mut Job<'_>, chain: &Chain, labels: &[Label]) -> Result<Option<Note>> {
    let chain = chain.watched(job);
    let model = model::load_any(job, &chain)?;
    let note = match chain.hla(model).and_then(|hla| Note::new(&hla)) {
        Err(error) if matches!(error.kind(), ErrorKind::NoPitch | ErrorKind::TooShort) => {
            job.warn(job.path, [format!("skipped, as {error}")]);
            return Ok(None);
        }
        note => job.named(note)?,
    };
    label(note, job.path, labels).map(Some).with_context(|| job.path.display().to_string())
}

fn label(mut note: Note, file: &Path, labels: &[Label]) -> Result<Note> {
    let file = std::path::absolute(file)?;
    let mut folders = file.ancestors().skip(1).map(Path::file_name);
    let mut class = Vec::new();
    for label in labels.iter().rev() {
        let name =
            folders.next().flatten().context("its path names too few folders for --labels")?;
        let name = name.to_string_lossy();
        match label {
            Label::Class => class.insert(0, name),
            Label::Loudness => note = note.loudness(loudness(&name)?),
        }
    }
    Ok(if class.is_empty() { note } else { note.class(class.join("/")) })
}

fn loudness(folder: &str) -> Result<f64> {
    let mark = DYNAMICS.iter().find(|(mark, _)| mark.eq_ignore_ascii_case(folder));
    let velocity =
        mark.map(|mark| mark.1).or(folder.parse().ok().filter(|v| (1..=127).contains(v)));
    let advice = "name it ppp, pp, p, mp, mf, f, ff or fff, or with a velocity from 1 to 127";
    let velocity =
        velocity.with_context(|| format!("the folder {folder:?} is no loudness; {advice}"))?;
    Ok(f64::from(velocity) / 127.0)
}

/// A line for each layer.
fn summary(instrument: &Ida) -> String {
    let line = |layer: &ida::Layer| {
        let bands: Vec<_> = layer
            .bands
            .iter()
            .filter_map(|band| Some(NoteName::nearest(band.f0_hz)?.to_string()))
            .collect();
        let velocity = 127.0 * layer.loudness;
        format!("{}, velocity {velocity:.0}: bands at {}\n", layer.class, bands.join(" "))
    };
    instrument.layers.iter().map(line).collect()
}
