//! Analysis: from samples to partials, by whichever method suits the sound.

use timbre_core::{Error, Partials, Progress, check};
use timbre_kernels::Level;

use crate::guide::Guide;
use crate::job::{Job, Plan};
use crate::{Method, Options, fft_tracks, ltf};

/// The share of the time that finding the pitch takes.
pub(crate) const PITCH_SHARE: f64 = 0.25;

/// Analyses a sound into partials and a low band.
///
/// **A note or a melody** goes through linear time/frequency (LTF) analysis (Guillemain and
/// Kronland-Martinet, 1996). Twice in every period, or four times for a piano, it fits by least
/// squares under a short Gaussian window
///
/// ```text
/// x(t) ≈ Σₖ (aₖ + bₖt) · e^{iωₖt}
/// ```
///
/// where the ωₖ are 0 and ± the note's stretched harmonic series, and bₖ = 0 for
/// [`Order::Zero`](crate::Order::Zero). Each aₖ gives a point of the partial with [harmonic
/// number](timbre_core::Partial::harmonic) k, and a₀ gives a point of the low band. Unlike
/// Jensen's, the analysis keeps phase, and follows a moving pitch by resampling the sound so that
/// every period has the same length. Strong spurious partials (those between the harmonics) are
/// measured first. They are listed after the harmonics, and have no number. In a melody, a harmonic
/// that leaves the frequency range and returns is several partials.
///
/// **Any other sound** goes through FFT peak tracking (McAulay and Quatieri, 1986). A second
/// pass with a short window picks up the attacks that the first one blurs. These partials have no
/// numbers.
///
/// Time and memory grow in proportion to the sound's length; the result takes 1 to 2 MB a second,
/// and about 5 MB for noise. [`resynthesize`](fn@crate::resynthesize) holds only a piece at a time.
///
/// # Errors
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) if an option is out of range or the rate lies
/// outside 1 kHz to 768 kHz; [`TooShort`](crate::ErrorKind::TooShort) for no samples;
/// [`NonFiniteInput`](crate::ErrorKind::NonFiniteInput) for a NaN or an infinity;
/// [`TooLarge`](crate::ErrorKind::TooLarge) for over 2²⁸ samples, or one beyond ±10¹²;
/// [`Cancelled`](crate::ErrorKind::Cancelled).
pub fn analyze(samples: &[f32], sample_rate_hz: f64, options: &Options) -> Result<Partials, Error> {
    options.check()?;
    check::sound(samples, sample_rate_hz)?;
    let guide =
        find_guide(samples, sample_rate_hz, options, options.progress.stage(0.0, PITCH_SHARE))?;
    let plan =
        guide.map_or_else(|| Plan::unpitched(samples, sample_rate_hz, options), Plan::Pitched);
    let progress = options.progress.stage(PITCH_SHARE, 1.0);
    measure(samples, sample_rate_hz, options, &Whole::of(samples), &plan, progress)
}

/// Facts about the whole sound, which are the same for each piece of it.
pub(crate) struct Whole {
    level: Level,
    is_constant: bool,
}

impl Whole {
    pub(crate) fn of(samples: &[f32]) -> Self {
        // A lone sample is a click, not a constant.
        let is_constant = samples.len() > 1 && samples.iter().all(|&sample| sample == samples[0]);
        Self { level: Level::of(samples), is_constant }
    }
}

/// The pitch to follow in a checked sound, if it has one and the options allow it.
pub(crate) fn find_guide(
    samples: &[f32],
    rate_hz: f64,
    options: &Options,
    progress: Progress,
) -> Result<Option<Guide>, Error> {
    match (options.method, options.note_hz) {
        (Method::Inharmonic, _) => Ok(None),
        // A note that is too high for the sample rate cannot be in the sound.
        (_, Some(hz)) => Ok((hz < 0.45 * rate_hz).then(|| Guide::steady(hz))),
        _ => Guide::find(samples, rate_hz, &options.pitch_options().progress(progress)),
    }
}

/// The partials of a checked sound, which is the `whole` or a part of it.
pub(crate) fn measure(
    samples: &[f32],
    sample_rate_hz: f64,
    options: &Options,
    whole: &Whole,
    plan: &Plan,
    progress: Progress,
) -> Result<Partials, Error> {
    let job = Job::new(samples, sample_rate_hz, whole.level, options, progress);
    let mut partials = match (options.method, plan) {
        (Method::Auto, Plan::Pitched(guide)) => ltf::analyze(&job, guide)?,
        _ => fft_tracks::analyze(&job, plan)?,
    };
    if options.constant_as_silence && whole.is_constant {
        partials.set_low_band(None);
    }
    partials.set_duration_secs(samples.len() as f64 / sample_rate_hz)?;
    partials.set_sample_rate_hz(sample_rate_hz)?;
    Ok(partials)
}
