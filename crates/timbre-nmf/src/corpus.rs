//! The sounds that a mosaic is made of.

use std::ops::{Range, RangeBounds};

use timbre_core::{Error, ErrorKind, check};
use timbre_kernels::fft::fast_len;

use crate::grid::Grid;
use crate::sound::{Sound, checked_len};

/// Just under 4096 samples at 44.1 kHz.
const WINDOW_SECS: f64 = 0.0928;

/// A frame is not used if its DC offset exceeds this many times its RMS. Raising it to the target's
/// level would raise the offset too.
const MAX_OFFSET: f32 = 3.0;

/// How a [`Corpus`] cuts its sounds into templates.
#[derive(Debug, Clone)]
pub struct CorpusOptions {
    window_samples: Option<usize>,
    hop_samples: Option<usize>,
    shifts_semitones: Vec<f64>,
    silence_db: f64,
}

impl Default for CorpusOptions {
    fn default() -> Self {
        let shifts_semitones = vec![0.0];
        Self { window_samples: None, hop_samples: None, shifts_semitones, silence_db: -50.0 }
    }
}

impl CorpusOptions {
    /// The length of a template: even, and from 16 to 262,144. The default is about 0.1 s, which
    /// is 4096 at 44.1 kHz. A longer one follows pitch better, and a shorter one rhythm.
    #[must_use]
    pub fn window_samples(mut self, samples: usize) -> Self {
        self.window_samples = Some(samples);
        self
    }

    /// The distance from one frame to the next: from 1 to half the window, and by default a quarter
    /// of it.
    #[must_use]
    pub fn hop_samples(mut self, samples: usize) -> Self {
        self.hop_samples = Some(samples);
        self
    }

    /// Adds each sound once at each of these pitches, to widen its range (Buch, §5.6.1). Give from
    /// 1 to 256 shifts, each within ±48. The default is a single shift of 0.
    ///
    /// A copy is resampled, so a higher one is also shorter.
    #[must_use]
    pub fn shifts_semitones(mut self, shifts: &[f64]) -> Self {
        self.shifts_semitones = shifts.to_vec();
        self
    }

    /// Frames this far below the loudest of their sound are never used: from −120 to 0, and by
    /// default −50.
    #[must_use]
    pub fn silence_db(mut self, db: f64) -> Self {
        self.silence_db = db;
        self
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        // The highest rate has the longest default window, which allows every hop that any does.
        self.checked_grid(768_000.0).map(drop)
    }

    fn checked_grid(&self, sample_rate_hz: f64) -> Result<Grid, Error> {
        check::option("silence_db", self.silence_db, -120.0..=0.0)?;
        check::option("the number of shifts", self.shifts_semitones.len() as f64, 1.0..=256.0)?;
        for &shift in &self.shifts_semitones {
            check::option("a shift in semitones", shift, -48.0..=48.0)?;
        }
        let usual = fast_len((WINDOW_SECS * sample_rate_hz) as usize);
        let window = self.window_samples.unwrap_or(usual);
        Grid::new(window, self.hop_samples.unwrap_or(window / 4))
    }
}

/// Sounds at one sample rate, whose frames are the templates of a mosaic.
///
/// Templates are numbered through the sounds in the order in which they were added, and within a
/// sound through its shifted copies. A sound's gain and DC offset make no difference.
#[derive(Debug, Clone)]
pub struct Corpus {
    sample_rate_hz: f64,
    options: CorpusOptions,
    pub(crate) grid: Grid,
    pub(crate) takes: Vec<Take>,
}

/// One sound at one pitch.
#[derive(Debug, Clone)]
pub(crate) struct Take {
    pub(crate) number: usize,
    pub(crate) shift_semitones: f64,
    pub(crate) templates: Range<usize>,
    pub(crate) sound: Sound,
}

/// Where a template of a [`Corpus`] comes from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Template {
    /// Which of the sounds that were added, from 0.
    pub sound: usize,
    /// How far that sound was moved in pitch.
    pub shift_semitones: f64,
    /// The time of its centre in the original sound, before any pitch shift.
    pub time_secs: f64,
    /// False if it is silent or was removed.
    pub usable: bool,
}

impl Corpus {
    /// An empty corpus. Its mosaics have this sample rate.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidOption`] if the rate or an option lies outside its range.
    pub fn new(sample_rate_hz: f64, options: &CorpusOptions) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        let grid = options.checked_grid(sample_rate_hz)?;
        Ok(Self { sample_rate_hz, options: options.clone(), grid, takes: Vec::new() })
    }

    /// Adds a sound of any sample rate. One that is shorter than the window is padded with silence.
    ///
    /// # Errors
    ///
    /// If the sound is empty or a sample is not finite, and [`ErrorKind::TooLarge`] if the corpus
    /// would pass 2²⁸ samples.
    pub fn add(&mut self, samples: &[f32], sample_rate_hz: f64) -> Result<(), Error> {
        check::sound(samples, sample_rate_hz)?;
        let ratio = |shift: f64| self.sample_rate_hz / sample_rate_hz / (shift / 12.0).exp2();
        let shifts = &self.options.shifts_semitones;
        let lens = shifts.iter().map(|&shift| checked_len(samples.len(), ratio(shift)));
        lens.sum::<Result<usize, _>>()
            .and_then(|added| check::length(self.sample_count() + added))
            .map_err(|error| error.at("the corpus is too long"))?;
        let number = self.takes.last().map_or(0, |take| take.number + 1);
        let silence = 10f64.powf(self.options.silence_db / 20.0) as f32;
        for &shift_semitones in shifts {
            let sound =
                Sound::new(samples, ratio(shift_semitones), &self.grid, silence, MAX_OFFSET);
            let first = self.takes.last().map_or(0, |take| take.templates.end);
            let templates = first..first + sound.levels.len();
            self.takes.push(Take { number, shift_semitones, templates, sound });
        }
        Ok(())
    }

    /// Keeps these templates out of every mosaic. The others keep their numbers.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidOption`] if the corpus has none of them.
    pub fn remove(&mut self, templates: impl RangeBounds<usize>) -> Result<(), Error> {
        if self.remove_where(|index, _| templates.contains(&index)) {
            return Ok(());
        }
        let message =
            format!("no such template; there are {}, numbered from 0", self.template_count());
        Err(Error::new(ErrorKind::InvalidOption, message))
    }

    /// Removes the templates that overlap a span of one sound, in all its shifted copies. Nothing
    /// of that span is then played.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidOption`] if there is no such sound, or the span is empty or misses it.
    pub fn remove_span(&mut self, sound: usize, span_secs: Range<f64>) -> Result<(), Error> {
        let Range { start, end } = span_secs;
        let half_secs = 0.5 * self.grid.window() as f64 / self.sample_rate_hz;
        let overlaps = |_, at: Template| {
            let reach = half_secs * (at.shift_semitones / 12.0).exp2();
            at.sound == sound && start < at.time_secs + reach && at.time_secs - reach < end
        };
        if start < end && self.remove_where(overlaps) {
            return Ok(());
        }
        let message = format!("the corpus has nothing from {start} to {end} s of that sound");
        Err(Error::new(ErrorKind::InvalidOption, message))
    }

    /// The rate of the templates and of every mosaic.
    pub fn sample_rate_hz(&self) -> f64 {
        self.sample_rate_hz
    }

    /// The length of a template.
    pub fn window_samples(&self) -> usize {
        self.grid.window()
    }

    /// The distance from one frame to the next.
    pub fn hop_samples(&self) -> usize {
        self.grid.hop()
    }

    /// The number of templates, usable or not.
    pub fn template_count(&self) -> usize {
        self.takes.last().map_or(0, |take| take.templates.end)
    }

    /// Template number `index`, if there is one.
    pub fn template(&self, index: usize) -> Option<Template> {
        let (take, frame) = self.locate(index)?;
        let secs = (frame * self.grid.hop()) as f64 / self.sample_rate_hz;
        Some(Template {
            sound: take.number,
            shift_semitones: take.shift_semitones,
            time_secs: secs * (take.shift_semitones / 12.0).exp2(),
            usable: take.sound.levels[frame] > 0.0,
        })
    }

    /// The take that holds a template, and the frame within it.
    pub(crate) fn locate(&self, template: usize) -> Option<(&Take, usize)> {
        let take = self.takes.get(self.takes.partition_point(|t| t.templates.end <= template))?;
        Some((take, template - take.templates.start))
    }

    pub(crate) fn sample_count(&self) -> usize {
        self.takes.iter().map(|take| take.sound.samples.len()).sum()
    }

    pub(crate) fn sounds(&self) -> Vec<&Sound> {
        self.takes.iter().map(|take| &take.sound).collect()
    }

    pub(crate) fn template_counts(&self) -> Vec<usize> {
        self.takes.iter().map(|take| take.templates.len()).collect()
    }

    /// Silences the `chosen` templates, and returns whether there were any.
    fn remove_where(&mut self, chosen: impl Fn(usize, Template) -> bool) -> bool {
        let is_chosen = |index| self.template(index).is_some_and(|at| chosen(index, at));
        let marks: Vec<bool> = (0..self.template_count()).map(is_chosen).collect();
        let levels = self.takes.iter_mut().flat_map(|take| &mut take.sound.levels);
        levels.zip(&marks).filter(|(_, marked)| **marked).for_each(|(level, _)| *level = 0.0);
        marks.contains(&true)
    }
}
