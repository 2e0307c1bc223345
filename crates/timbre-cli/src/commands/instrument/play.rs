//! `timbre instrument play`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use timbre_models::play::live::{Options, Synth};
use timbre_models::{Action, Control, Song, f0, io};

use super::source;
use crate::args::{Common, Usage, WavArgs, asked_rate_hz, pitch_hz};
use crate::batch::{self, Job};
use crate::inputs::Inputs;
use crate::model::Loaded;
use crate::outputs::Protected;

/// The peak that a mix past full scale is brought down to: −1 dB.
const SAFE_PEAK: f32 = 0.891;

const HELP: &str = "A mix that would pass full scale is turned down as a whole, to a peak of -1 dB, with a warning.

Examples:
  timbre instrument play flute.json --note A4 --duration 3 --velocity 60 -o a4.wav
  timbre instrument play flute.json --midi song.mid -o song.wav --encoding int16
  timbre instrument play bass.json --midi song.mid --tracks 3 --stereo -o bass.wav";

/// Play a note or a MIDI file on an instrument
#[derive(clap::Args)]
#[command(after_help = HELP)]
#[command(group = clap::ArgGroup::new("music").required(true).args(["note", "midi"]))]
pub(crate) struct Args {
    /// An instrument from `instrument build`, or one note from `analyze` as an HLA (High Level
    /// Attributes) or MDA (Minimum Description Attributes)
    model: PathBuf,

    /// The WAV or FLAC file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,

    /// One note from C-1 to G9, by name or in hertz, such as A4 or 440
    #[arg(long, value_name = "PITCH", value_parser = key)]
    note: Option<f64>,

    /// How long the note is held; its release follows
    #[arg(long, value_name = "SECS", default_value_t = 1.0, conflicts_with = "midi")]
    #[arg(value_parser = held_secs, allow_negative_numbers = true)]
    duration: f64,

    /// How hard the note is played
    #[arg(long, value_name = "1..127", default_value_t = 100, conflicts_with = "midi")]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=127))]
    velocity: u8,

    /// A MIDI file of type 0 or 1. Every channel is played but 10, which is percussion
    #[arg(long, value_name = "SONG.mid")]
    midi: Option<PathBuf>,

    /// Play only these tracks of the MIDI file, counting from 1, such as 2,3
    #[arg(long, value_name = "N", value_delimiter = ',', conflicts_with = "note")]
    tracks: Vec<NonZeroUsize>,

    /// Play only these MIDI channels, from 1 to 16. Channel 10 is played if it is named
    #[arg(long, value_name = "N", value_delimiter = ',', conflicts_with = "note")]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=16))]
    midi_channels: Vec<u8>,

    /// Write two channels, with the song's pan
    #[arg(long)]
    stereo: bool,

    /// The tuning of A4, from 220 to 880. Every other note moves with it [default: 440]
    #[arg(long, value_name = "HZ")]
    a4: Option<f64>,

    /// The sample rate [default: that of the recordings, or else 44100]
    #[arg(long, value_name = "HZ")]
    sample_rate: Option<u32>,

    #[command(flatten)]
    wav: WavArgs,
}

pub(crate) fn run(args: &Args, common: &Common) -> Result<ExitCode> {
    let asked_hz = asked_rate_hz(args.sample_rate)?;
    let options = args.a4.into_iter().fold(Options::default().seed(common.seed), Options::a4_hz);
    options.check().map_err(Usage::from)?;
    let read: Vec<PathBuf> = [&args.model].into_iter().chain(&args.midi).cloned().collect();
    Protected::new(&read).check(&args.output)?;
    let song = match (&args.midi, args.note) {
        (Some(path), _) => read_song(path, args)?,
        (None, pitch) => {
            let pitch = pitch.context("there is neither --note nor --midi")?;
            Song::note(pitch, f64::from(args.velocity) / 127.0, args.duration)
        }
    };
    batch::run(&Inputs::single(&args.model), common, |job| {
        let options = options.clone().progress(job.progress(0.0, 1.0));
        let loaded = Loaded::stored(job)?;
        let (source, rate_hz) = source(job, &loaded, asked_hz)?;
        let mut synth = job.named(Synth::new(source, rate_hz, &options))?;
        let place = args.midi.as_ref().unwrap_or(&args.model);
        check_audible(job, place, &song, rate_hz)?;
        let sides = if args.stereo {
            synth.render_song_stereo(&song).map(Vec::from)
        } else {
            job.warn(place, is_panned(&song).then_some("the song is panned only with --stereo"));
            synth.render_song(&song).map(|sound| vec![sound])
        };
        let mut sides = sides.with_context(|| place.display().to_string())?;
        job.warn(&args.output, turn_down(&mut sides));
        job.write_channels(&args.output, sides, rate_hz, &args.wav.options())?;
        Ok(String::new())
    })
}

fn read_song(path: &Path, args: &Args) -> Result<Song> {
    let mut options = io::MidiOptions::default();
    if !args.tracks.is_empty() {
        options = options.tracks(args.tracks.iter().map(|number| number.get() - 1));
    }
    if !args.midi_channels.is_empty() {
        options = options.channels(args.midi_channels.iter().map(|number| number - 1));
    }
    let song = io::decode_midi_parts(&io::read_file(path)?, &options);
    let song = song.with_context(|| path.display().to_string())?;
    let problem = if args.tracks.is_empty() && args.midi_channels.is_empty() {
        "the song has no notes, unless on percussion channel 10, which is not played"
    } else {
        "the chosen tracks and channels have no notes"
    };
    ensure!(pitches(&song).next().is_some(), "{}: {problem}", path.display());
    Ok(song)
}

fn is_panned(song: &Song) -> bool {
    let mut actions = song.cues.iter().map(|cue| cue.event.action);
    actions
        .any(|a| matches!(a, Action::Control { control: Control::Pan, value, .. } if value != 0.0))
}

fn pitches(song: &Song) -> impl Iterator<Item = f64> {
    song.cues.iter().filter_map(|cue| match cue.event.action {
        Action::NoteOn { pitch, .. } => Some(pitch),
        _ => None,
    })
}

/// Warns of notes above the Nyquist frequency, and fails if there are no others.
fn check_audible(job: &mut Job<'_>, place: &Path, song: &Song, rate_hz: f64) -> Result<()> {
    let lost = pitches(song).filter(|&pitch| f0::midi_to_hz(pitch) >= 0.5 * rate_hz).count();
    let problem = format!("too high for a rate of {rate_hz} Hz; raise --sample-rate");
    ensure!(lost < pitches(song).count(), "{}: every note is {problem}", place.display());
    job.warn(place, (lost > 0).then(|| format!("{lost} of the notes are {problem}")));
    Ok(())
}

/// Scales a sound that passes full scale, and says so.
fn turn_down(sides: &mut [Vec<f32>]) -> Option<String> {
    let peak = sides.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak));
    (peak > 1.0).then(|| {
        sides.iter_mut().flatten().for_each(|sample| *sample *= SAFE_PEAK / peak);
        let db = 20.0 * (peak / SAFE_PEAK).log10();
        format!("the mix peaks at {peak:.2}, so it was turned down by {db:.1} dB")
    })
}

/// A pitch as a MIDI note number.
fn key(text: &str) -> Result<f64, &'static str> {
    // Rounding removes the error that converting a note name to hertz and back has added.
    let key = (1e6 * f0::hz_to_midi(pitch_hz(text)?)).round() / 1e6;
    let known = (0.0..=127.0).contains(&key);
    known.then_some(key).ok_or("notes run from C-1 to G9, which is from 8.2 to 12543 Hz")
}

fn held_secs(text: &str) -> Result<f64, &'static str> {
    let secs = text.parse().ok().filter(|secs| (0.001..f64::INFINITY).contains(secs));
    secs.ok_or("expected a number of seconds, from 0.001 up")
}
