//! A whole song, played into a new buffer.

use timbre_core::{Action, Control, Cue, Error, ErrorKind, Song, check};
use timbre_kernels::sort_by_key;

use super::{Synth, controls};

/// Progress is reported, and the end of the last note looked for, after this many samples.
const BLOCK: usize = 4096;

impl Synth {
    /// [Resets](Self::reset) the synthesiser and plays `song`, with every cue at its nearest
    /// sample. The sound lasts for the song's duration, and then until the last release has ended.
    ///
    /// This allocates, so it is not for the audio thread.
    ///
    /// ```
    /// use timbre_attributes::{EnvelopeTrends, Mda, SpectralEnvelope};
    /// use timbre_play::live::{Options, Song, Synth};
    ///
    /// let spectrum = SpectralEnvelope::new(0.2, 4.0, 0.3, 0.4, 0.3, 0.2);
    /// let short = Mda::new(220.0, 20, spectrum, EnvelopeTrends::new(0.01, 0.3, 0.2));
    /// let mut synth = Synth::new(&short, 8_000.0, &Options::default())?;
    ///
    /// let long = synth.render_song(&Song::note(69.0, 1.0, 5.0))?;
    /// assert!(long[39_000..40_000].iter().any(|sample| sample.abs() > 0.1));
    /// # Ok::<(), timbre_play::Error>(())
    /// ```
    ///
    /// # Errors
    /// Before any sound is made: [`InvalidOption`](ErrorKind::InvalidOption), naming the cue, for a
    /// time or a value out of range, and [`TooLarge`](ErrorKind::TooLarge) if the sound could pass
    /// 2²⁸ samples. Later, [`Cancelled`](ErrorKind::Cancelled).
    pub fn render_song(&mut self, song: &Song) -> Result<Vec<f32>, Error> {
        self.render_sides(song).map(|[sound]| sound)
    }

    /// The same [in stereo](Self::render_stereo_into): the left side, and the right.
    ///
    /// # Errors
    /// Those of [`render_song`](Self::render_song).
    pub fn render_song_stereo(&mut self, song: &Song) -> Result<[Vec<f32>; 2], Error> {
        self.render_sides(song)
    }

    fn render_sides<const N: usize>(&mut self, song: &Song) -> Result<[Vec<f32>; N], Error> {
        let rate_hz = self.pool.rate_hz;
        let sample = |secs: f64| (secs * rate_hz).round() as usize;
        check_song(song)?;
        let longest_secs = song.duration_secs + self.longest_release_secs(song);
        if sample(longest_secs) > check::max_samples() {
            let limit_secs = check::max_samples() as f64 / rate_hz;
            let limit = format!("the limit at {rate_hz} Hz is {limit_secs:.0} s");
            let message = format!("the song lasts {longest_secs:.0} s; {limit}");
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let mut cues: Vec<&Cue> =
            song.cues.iter().filter(|cue| cue.time_secs <= song.duration_secs).collect();
        sort_by_key(&mut cues, |cue| cue.time_secs);

        self.reset();
        let (end, longest) = (sample(song.duration_secs), sample(longest_secs));
        let mut sound = [(); N].map(|()| Vec::with_capacity(end + 2 * BLOCK));
        for cue in cues {
            self.render_up_to(sample(cue.time_secs), longest, &mut sound)?;
            self.pool.apply(cue.event);
        }
        self.render_up_to(end, longest, &mut sound)?;
        self.pool.release_all();
        while !self.pool.is_silent() {
            self.render_up_to(sound[0].len() + BLOCK, longest, &mut sound)?;
        }
        let tail = |side: &Vec<f32>| side[end..].iter().rposition(|&sample| sample != 0.0);
        let len = end + sound.iter().filter_map(tail).max().map_or(0, |last| last + 1);
        sound.iter_mut().for_each(|side| side.truncate(len));
        self.options.progress.report(longest, longest)?;
        Ok(sound)
    }

    fn longest_release_secs(&self, song: &Song) -> f64 {
        let factor = |cue: &Cue| match cue.event.action {
            Action::Control { control: Control::Release, value, .. } => value,
            _ => 1.0,
        };
        let parts = self.pool.racks.iter().map(|rack| &rack.shared.part.content);
        parts.map(|part| part.longest_release_secs()).fold(0.0, f64::max)
            * song.cues.iter().map(factor).fold(1.0, f64::max)
    }

    fn render_up_to(
        &mut self,
        end: usize,
        total: usize,
        sides: &mut [Vec<f32>],
    ) -> Result<(), Error> {
        while let [left, right @ ..] = sides
            && left.len() < end
        {
            let (start, len) = (left.len(), end.min(left.len() + BLOCK));
            check::length(start)?;
            left.resize(len, 0.0);
            right.iter_mut().for_each(|right| right.resize(len, 0.0));
            self.pool
                .render(&mut left[start..], right.first_mut().map(|right| &mut right[start..]));
            self.options.progress.report(len, total)?;
        }
        Ok(())
    }
}

fn check_song(song: &Song) -> Result<(), Error> {
    check::option("duration_secs", song.duration_secs, 0.0..=f64::MAX)?;
    song.cues.iter().enumerate().try_for_each(|(i, cue)| {
        check::option("time_secs", cue.time_secs, 0.0..=f64::MAX)
            .and_then(|()| controls::check(cue.event))
            .map_err(|error| error.at(format!("cues[{i}]")))
    })
}
