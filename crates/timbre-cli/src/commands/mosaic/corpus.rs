//! From files and flags to a corpus.

use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result};
use timbre_models::ErrorKind;
use timbre_models::nmf::{Corpus, CorpusOptions};

use crate::args::Usage;
use crate::batch::Job;

/// The share of the progress bar that reading takes.
pub(super) const READING: f64 = 0.1;

#[derive(clap::Args)]
#[command(next_help_heading = "Corpus options")]
pub(super) struct CorpusArgs {
    /// The length of a template, in samples. A longer one follows pitch better, and a shorter one
    /// rhythm [default: about 0.1 s, which is 4096 at 44.1 kHz]
    #[arg(long, value_name = "N")]
    window_size: Option<usize>,

    /// The step from one frame to the next, in samples [default: a quarter of the window]
    #[arg(long, value_name = "N")]
    hop: Option<usize>,

    /// Transpose each sound by these semitones, so that the corpus covers more pitches: a list such
    /// as -12,0,12, or a range such as -6..6 [default: 0]
    #[arg(long, value_name = "SEMITONES", allow_hyphen_values = true)]
    #[arg(value_delimiter = ',', value_parser = shifts)]
    shifts: Vec<Shifts>,

    /// Skip templates that are this far below the loudest of their file, from -120 to 0 [default:
    /// -50]
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    silence: Option<f64>,

    /// Leave out these templates, numbered from 0 as in the plot, such as 7,100..250. A range
    /// includes both ends
    #[arg(long, value_name = "TEMPLATES", value_delimiter = ',', value_parser = templates)]
    remove: Vec<RangeInclusive<usize>>,

    /// Leave out these seconds of a file, such as bees.wav:1.5..2. A corpus of one file needs no
    /// name
    #[arg(long, value_name = "[FILE:]START..END", value_parser = span)]
    remove_span: Vec<Span>,
}

#[derive(Clone)]
struct Shifts(Vec<f64>);

#[derive(Clone)]
struct Span {
    file: Option<PathBuf>,
    secs: Range<f64>,
}

/// The sample rate, window and hop that the target or saved activations set. Flags override them.
#[derive(Clone, Copy, Default)]
pub(super) struct Framing {
    /// Without it, the corpus has the rate of its first file.
    pub(super) sample_rate_hz: Option<f64>,
    pub(super) window_samples: Option<usize>,
    pub(super) hop_samples: Option<usize>,
}

/// A corpus that is yet to be read.
pub(super) struct Sources<'a> {
    pub(super) files: &'a [PathBuf],
    pub(super) flags: &'a CorpusArgs,
    /// Takes the error of each file that cannot be read.
    pub(super) skipped: Mutex<Vec<anyhow::Error>>,
}

impl CorpusArgs {
    pub(super) fn check(&self, files: &[PathBuf]) -> Result<(), Usage> {
        self.options(Framing::default()).check()?;
        for span in &self.remove_span {
            let problem = match &span.file {
                None if files.len() > 1 => "needs a file's name, as in bees.wav:1.5..2".to_owned(),
                Some(name) if !files.iter().any(|file| span.is_in(file)) => {
                    format!("names {}, which is not in the corpus", name.display())
                }
                _ => continue,
            };
            return Err(Usage(format!("--remove-span {problem}")));
        }
        Ok(())
    }

    fn options(&self, framing: Framing) -> CorpusOptions {
        type O = CorpusOptions;
        let window = self.window_size.or(framing.window_samples);
        let options = window.into_iter().fold(O::default(), O::window_samples);
        let options = self.hop.or(framing.hop_samples).into_iter().fold(options, O::hop_samples);
        let options = self.silence.into_iter().fold(options, O::silence_db);
        let shifts: Vec<f64> = self.shifts.iter().flat_map(|each| each.0.clone()).collect();
        if shifts.is_empty() { options } else { options.shifts_semitones(&shifts) }
    }

    fn remove(&self, corpus: &mut Corpus, files: &[&Path]) -> Result<()> {
        for templates in &self.remove {
            corpus.remove(templates.clone()).context("--remove")?;
        }
        for span in &self.remove_span {
            for (sound, file) in files.iter().enumerate().filter(|(_, file)| span.is_in(file)) {
                let removed = corpus.remove_span(sound, span.secs.clone());
                removed.with_context(|| file.display().to_string())?;
            }
        }
        Ok(())
    }
}

impl Span {
    /// The name may leave out the folders above the file.
    fn is_in(&self, file: &Path) -> bool {
        self.file.as_ref().is_none_or(|name| file.ends_with(name))
    }
}

impl<'a> Sources<'a> {
    /// The corpus, and the file of each of its sounds. Files are read one by one, so that a corpus
    /// past the limit is refused before the rest of it fills the memory.
    pub(super) fn read(
        &self,
        job: &mut Job<'a>,
        framing: Framing,
    ) -> Result<(Corpus, Vec<&'a Path>)> {
        let (mut corpus, mut files, mut longest_secs) = (None, Vec::new(), 0.0_f64);
        for (done, path) in (1..).zip(self.files) {
            let added = job.for_file(path, |job| {
                let audio = job.read_audio()?;
                let corpus = match &mut corpus {
                    Some(corpus) => corpus,
                    empty => {
                        let rate_hz = framing.sample_rate_hz.unwrap_or(audio.sample_rate_hz);
                        empty.insert(Corpus::new(rate_hz, &self.flags.options(framing))?)
                    }
                };
                job.named(corpus.add(&audio.samples, audio.sample_rate_hz))?;
                longest_secs = longest_secs.max(audio.samples.len() as f64 / audio.sample_rate_hz);
                Ok(())
            });
            match added {
                Ok(()) => files.push(path.as_path()),
                Err(error) if self.files.len() == 1 || ends_the_job(&error) => return Err(error),
                Err(error) => self.skipped.lock().expect("there is one job").push(error),
            }
            job.reach(READING * f64::from(done) / self.files.len() as f64);
        }
        let mut corpus = corpus.filter(|_| !files.is_empty()).context("the corpus has no sound")?;
        self.flags.remove(&mut corpus, &files)?;
        job.warn(Path::new("the corpus"), shortcoming(&corpus, longest_secs));
        Ok((corpus, files))
    }
}

/// Whether the next file would fare no better.
fn ends_the_job(error: &anyhow::Error) -> bool {
    let kind = error.downcast_ref::<timbre_models::Error>().map(timbre_models::Error::kind);
    matches!(kind, Some(ErrorKind::TooLarge | ErrorKind::InvalidOption))
}

fn shortcoming(corpus: &Corpus, longest_secs: f64) -> Option<String> {
    let window = corpus.window_samples();
    if !(0..).map_while(|index| corpus.template(index)).any(|template| template.usable) {
        return Some("every template is silent or removed".to_owned());
    }
    (longest_secs * corpus.sample_rate_hz() < window as f64).then(|| {
        format!("every sound is shorter than the window of {window} samples, so each is padded")
    })
}

/// Both ends of `A..B`, or a lone value as both.
fn ends<T: std::str::FromStr + PartialOrd>(text: &str) -> Option<(T, T)> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    first.parse().ok().zip(last.parse().ok()).filter(|(first, last)| first <= last)
}

fn shifts(text: &str) -> Result<Shifts, &'static str> {
    let run = ends::<i8>(text).map(|(first, last)| (first..=last).map(f64::from).collect());
    let shifts = run.or_else(|| text.parse().ok().map(|one| vec![one]));
    shifts.map(Shifts).ok_or("expected semitones, such as 0.5, or a rising range such as -6..6")
}

fn templates(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) =
        ends(text).ok_or("expected a number, or a rising range such as 100..250")?;
    Ok(first..=last)
}

fn span(text: &str) -> Result<Span, &'static str> {
    let (file, secs) = text.rsplit_once(':').map_or((None, text), |(f, s)| (Some(f.into()), s));
    let secs = ends(secs).filter(|(start, end)| start < end);
    let (start, end) = secs.ok_or("expected a span of seconds, such as 1.5..2")?;
    Ok(Span { file, secs: start..end })
}
