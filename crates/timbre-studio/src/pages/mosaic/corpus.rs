//! A corpus that is cut into templates, with a picture of them.

use std::borrow::Cow;
use std::sync::Arc;

use anyhow::{Result, ensure};
use timbre_models::nmf::Corpus;

use super::settings::Cutting;
use super::{CELLS, SPECTROGRAM};
use crate::job::Job;
use crate::limits::CORPUS_SECS;
use crate::picture::{Painter, Picture, Size, TONE_WINDOW_SECS};
use crate::shelf::{self, File, Recording};

pub(super) struct Cut {
    pub(super) corpus: Corpus,
    /// The spectra of the templates, a column for each.
    pub(super) picture: Picture,
}

impl Cut {
    pub(super) fn new(
        files: &[Arc<File>],
        cutting: &Cutting,
        rate_hz: f64,
        job: &Job,
    ) -> Result<Self> {
        let (copies, mut secs) = (cutting.shifts().len() as f64, 0.0);
        let sounds = shelf::each_usable(files, &job.part(0.0, 0.3), |file, job| {
            // Past the limit, there is no need to read the rest.
            let sound = (secs <= CORPUS_SECS).then(|| file.recording(job)).transpose()?;
            secs += copies * sound.as_ref().map_or(0.0, Recording::secs);
            Ok(sound)
        })?;
        ensure!(
            secs <= CORPUS_SECS,
            "with its shifted copies, the corpus is longer than the limit of {} minutes",
            CORPUS_SECS / 60.0
        );
        let sounds: Vec<Recording> = sounds.into_iter().flatten().collect();
        let mut corpus = Corpus::new(rate_hz, &cutting.options(rate_hz))?;
        for (index, sound) in sounds.iter().enumerate() {
            job.part(0.3, 1.0).step(index, sounds.len())?;
            corpus.add(&sound.samples, sound.rate_hz)?;
        }
        Ok(Self { picture: picture(&corpus, &sounds)?, corpus })
    }

    pub(super) fn without(&self, removed: &[[usize; 2]]) -> Result<Cow<'_, Corpus>> {
        let mut corpus = Cow::Borrowed(&self.corpus);
        removed.iter().try_for_each(|&[low, high]| corpus.to_mut().remove(low..=high))?;
        Ok(corpus)
    }
}

fn picture(corpus: &Corpus, sounds: &[Recording]) -> Result<Picture> {
    let size = Size { columns: corpus.template_count().min(CELLS.rows), rows: SPECTROGRAM.rows };
    let mut picture = Picture::new(size)?;
    let mut painter = Painter::new(corpus.sample_rate_hz(), TONE_WINDOW_SECS, size.rows)?;
    for column in 0..size.columns {
        let index = column * corpus.template_count() / size.columns;
        if let Some(template) = corpus.template(index) {
            let Recording { samples, rate_hz } = &sounds[template.sound];
            let played_hz = rate_hz * (template.shift_semitones / 12.0).exp2();
            painter.paint(picture.column(column), samples, template.time_secs * rate_hz, played_hz);
        }
    }
    Ok(picture)
}
