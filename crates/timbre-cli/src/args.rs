//! The flags that several commands share, and the library options that they stand for.

use std::fmt;
use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use anyhow::Result;
use clap::{Args, ValueEnum};
use timbre_models::attributes::mda;
use timbre_models::{ErrorKind, f0, io, ltf};

use crate::model::Level;

/// A mistake in the command line that is found after parsing. Its exit code is 2.
#[derive(Debug)]
pub(crate) struct Usage(pub(crate) String);

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// Options are checked once, before the work, so that a wrong flag is not blamed on every file.
impl From<timbre_models::Error> for Usage {
    fn from(error: timbre_models::Error) -> Self {
        Self(error.to_string())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub(crate) struct Common {
    /// Work on this many files at once [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,

    /// The seed of all random choices: the same seed gives the same result
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,

    /// Show no warnings and no progress
    #[arg(long, global = true)]
    pub(crate) quiet: bool,

    /// Read only this audio channel, counting from 1 [default: the mean of all]
    #[arg(long, global = true, value_name = "N", value_parser = channel)]
    channel: Option<usize>,
}

impl Common {
    pub(crate) fn read_options(&self) -> io::ReadOptions {
        let all = io::ReadOptions::default();
        self.channel.into_iter().fold(all, |options, number| options.channel(number - 1))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Pitch options")]
pub(crate) struct PitchArgs {
    /// The expected pitch, such as A4 or 440. Searches only half an octave each way, and accepts a
    /// less certain pitch
    #[arg(long, value_name = "PITCH", value_parser = pitch_hz)]
    #[arg(conflicts_with_all = ["min_f0", "max_f0"])]
    hint: Option<f64>,

    /// The lowest pitch to look for, in hertz or as a note name [default: 27]
    #[arg(long, value_name = "PITCH", value_parser = pitch_hz)]
    min_f0: Option<f64>,

    /// The highest pitch to look for, in hertz or as a note name [default: 4200]
    #[arg(long, value_name = "PITCH", value_parser = pitch_hz)]
    max_f0: Option<f64>,
}

impl PitchArgs {
    pub(crate) fn options(&self) -> Result<f0::Options, Usage> {
        let options = f0::Options::default();
        let options = self.hint.into_iter().fold(options, f0::Options::hint_hz);
        let options = self.min_f0.into_iter().fold(options, f0::Options::min_f0_hz);
        let options = self.max_f0.into_iter().fold(options, f0::Options::max_f0_hz);
        options.check()?;
        Ok(options)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Model options")]
pub(crate) struct LevelArgs {
    /// The kind of model, from the most faithful to the smallest
    #[arg(long, value_enum, default_value_t = Level::Partials)]
    pub(crate) level: Level,

    /// With --level mda: the most formants (resonance peaks) to keep in the spectrum, from 0 to 32
    /// [default: 4]
    #[arg(long, value_name = "N")]
    formants: Option<usize>,
}

impl LevelArgs {
    pub(crate) fn mda_options(&self) -> Result<mda::Options, Usage> {
        if self.formants.is_some() && self.level != Level::Mda {
            return Err(Usage("--formants applies only to an MDA; add --level mda".into()));
        }
        let options =
            self.formants.into_iter().fold(mda::Options::default(), mda::Options::max_formants);
        options.check()?;
        Ok(options)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Analysis options")]
pub(crate) struct AnalysisArgs {
    /// How to find the partials, the sine waves that a sound is made of
    #[arg(long, value_enum, default_value_t = Method::Auto)]
    method: Method,

    /// The order of the LTF filters. 1 lets a partial change within the window, so that it leaks
    /// less into its neighbours; 0 takes it as constant
    #[arg(long, value_name = "0|1", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u8).range(0..=1))]
    order: u8,

    /// The length of the LTF window, as a standard deviation from 0.3 to 2 periods of the pitch. A
    /// longer one gives smoother partials and keeps less noise [default: 0.38]
    #[arg(long, value_name = "PERIODS")]
    sigma_periods: Option<f64>,

    /// Cut the side lobes (rebounds) of the LTF filters, so that loud sound does not leak into weak
    /// partials. It steadies measurements, but harms resynthesis
    #[arg(long)]
    remove_rebounds: bool,

    #[command(flatten)]
    pitch: PitchArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Linear time/frequency (LTF) analysis, with a filter for each harmonic, for a note or a
    /// melody; fft for any other sound
    Auto,
    /// Follow the peaks of the spectrum from frame to frame, even in a pitched sound
    Fft,
}

impl AnalysisArgs {
    pub(crate) fn options(&self) -> Result<ltf::Options, Usage> {
        let options = ltf::Options::default()
            .method(match self.method {
                Method::Auto => ltf::Method::Auto,
                Method::Fft => ltf::Method::Fft,
            })
            .order(if self.order == 0 { ltf::Order::Zero } else { ltf::Order::One })
            .remove_rebounds(self.remove_rebounds)
            .pitch(self.pitch.options()?);
        let options = self.sigma_periods.into_iter().fold(options, ltf::Options::sigma_periods);
        options.check()?;
        Ok(options)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Synthesis options")]
pub(crate) struct SynthesisArgs {
    /// Where the oscillators take their phase from [default: auto for synth, exact for resynth and
    /// morph]
    #[arg(long, value_enum)]
    phase: Option<Phase>,

    #[command(flatten)]
    pub(crate) wav: WavArgs,
}

#[derive(Args)]
pub(crate) struct ChannelArgs {
    /// Process each channel separately, and write them all [default: mix down to mono]
    #[arg(long, conflicts_with = "channel")]
    pub(crate) keep_channels: bool,
}

#[derive(Args)]
pub(crate) struct WavArgs {
    /// The sample format of the output. FLAC has no floats, so it uses int24 for float32
    #[arg(long, value_enum, default_value_t = Encoding::Float32)]
    #[arg(default_value_if("dither", "true", "int16"))]
    encoding: Encoding,

    /// Add faint noise when rounding to integers, so that quiet sound is not distorted. The
    /// encoding is then int16 by default
    #[arg(long)]
    dither: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Phase {
    /// Use the stored phases, which gives back the recorded waveform
    Exact,
    /// Ignore the stored phases, and follow the frequencies
    Free,
    /// Like exact, unless the phases no longer fit the frequencies, as after an edit in another
    /// program
    Auto,
}

#[derive(Clone, Copy, ValueEnum)]
enum Encoding {
    Float32,
    Int16,
    Int24,
}

impl SynthesisArgs {
    pub(crate) fn phase_or(&self, default: ltf::Phase) -> ltf::Phase {
        match self.phase {
            Some(Phase::Exact) => ltf::Phase::Exact,
            Some(Phase::Free) => ltf::Phase::Free,
            Some(Phase::Auto) => ltf::Phase::Auto,
            None => default,
        }
    }
}

impl WavArgs {
    pub(crate) fn options(&self) -> io::WavOptions {
        io::WavOptions::default().dither(self.dither).encoding(match self.encoding {
            Encoding::Float32 => io::Encoding::Float32,
            Encoding::Int16 => io::Encoding::Int16,
            Encoding::Int24 => io::Encoding::Int24,
        })
    }
}

/// Checks a number that the library takes as an argument, before any file is read.
pub(crate) fn check_range(flag: &str, value: f64, range: RangeInclusive<f64>) -> Result<(), Usage> {
    if range.contains(&value) {
        return Ok(());
    }
    let (low, high) = range.into_inner();
    Err(Usage(format!("{flag} is {value}; it must lie between {low} and {high}")))
}

/// The rate of `--sample-rate`, once it is checked.
pub(crate) fn asked_rate_hz(flag: Option<u32>) -> Result<Option<f64>, Usage> {
    Ok(flag.map(|hz| io::output_rate_hz(Some(hz.into()), None)).transpose()?)
}

fn channel(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&number| number > 0).ok_or("channels are numbered from 1")
}

pub(crate) fn pitch_hz(text: &str) -> Result<f64, &'static str> {
    let hz = text.parse().ok().or_else(|| text.parse().ok().map(f0::NoteName::hz));
    hz.ok_or("expected hertz or a note name, such as 440, A4, F#2 or Bb3")
}

/// An option that the library refuses came from a flag, and is a mistake in the command line.
pub(crate) fn blame_flags(error: timbre_models::Error) -> anyhow::Error {
    match error.kind() {
        ErrorKind::InvalidOption => Usage::from(error).into(),
        _ => error.into(),
    }
}
