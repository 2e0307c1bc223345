//! Interpolated spectral peaks, without those that a stronger neighbour masks (Jensen §3.2).

use std::f64::consts::PI;
use std::ops::Range;

use timbre_core::{Error, ErrorKind, check};
use timbre_kernels::fft::{Complex32, RealFft, fast_len};
use timbre_kernels::{dot, fill_hann, peak};

/// A sinusoid found in a spectrum.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Peak {
    /// Its frequency.
    pub frequency_hz: f64,
    /// Its linear peak amplitude; 1 is full scale.
    pub amplitude: f32,
    /// Its phase as a cosine, at the middle sample (`len / 2`) of the frame.
    pub phase_rad: f32,
}

/// The windows of a [`PeakFinder`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Window {
    /// Its side lobes die away quickly, so weak peaks show far from strong ones.
    #[default]
    Hann,
    /// Jensen's choice. It leaks less into the very next peak, and more into distant ones.
    Hamming,
}

impl Window {
    fn samples(self, len: usize) -> Vec<f32> {
        let mut window = vec![0.0; len];
        fill_hann(&mut window);
        if self == Self::Hamming {
            let pedestal = 0.08 / 0.54;
            window
                .iter_mut()
                .for_each(|value| *value += pedestal * ((len as f32).recip() - *value));
        }
        window
    }

    /// About twice the height of the side lobes, at a distance in bins.
    fn leakage(self, bins: f64) -> f64 {
        match self {
            Self::Hann => 2.0 / (PI * bins.powi(3)),
            Self::Hamming => (0.1 / bins).min(0.015),
        }
    }
}

/// Options for a [`PeakFinder`].
#[derive(Debug, Clone)]
pub struct PeakOptions {
    window: Window,
    masking_hz: f64,
    floor_db: f64,
}

impl Default for PeakOptions {
    fn default() -> Self {
        Self { window: Window::default(), masking_hz: 0.0, floor_db: -80.0 }
    }
}

impl PeakOptions {
    /// The window; by default [`Window::Hann`].
    #[must_use]
    pub fn window(self, window: Window) -> Self {
        Self { window, ..self }
    }

    /// A peak hides other peaks under 0.9 of its amplitude within this distance; by default 0. The
    /// window's own side lobes are always hidden.
    #[must_use]
    pub fn masking_hz(self, masking_hz: f64) -> Self {
        Self { masking_hz, ..self }
    }

    /// Leaves out peaks below this level, relative to the frame's strongest: from −140 dB to 0 dB,
    /// and by default −80 dB.
    #[must_use]
    pub fn floor_db(self, floor_db: f64) -> Self {
        Self { floor_db, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("masking_hz", self.masking_hz, 0.0..=1e6)?;
        check::option("floor_db", self.floor_db, -140.0..=0.0)
    }
}

/// Finds the sinusoids in frames of one length.
///
/// A frame has its DC offset removed, and goes through a window and a zero-padded FFT. A parabola
/// through the log magnitudes around each maximum gives its frequency and amplitude. A peak is
/// dropped if a stronger one masks it: if it could be that peak's side lobe, or is weak and within
/// `masking_hz` of it.
///
/// ```
/// use std::f32::consts::TAU;
///
/// let frame: Vec<f32> = (0..2048).map(|n| 0.5 * (TAU * n as f32 / 48.0).cos()).collect();
/// let mut finder = timbre_f0::PeakFinder::new(48_000.0, frame.len(), &Default::default())?;
/// let [peak] = finder.find(&frame)? else { panic!("one sinusoid, one peak") };
/// assert!((peak.frequency_hz - 1000.0).abs() < 0.1 && (peak.amplitude - 0.5).abs() < 0.002);
/// # Ok::<(), timbre_f0::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PeakFinder {
    sample_rate_hz: f64,
    options: PeakOptions,
    window: Vec<f32>,
    fft: RealFft,
    /// The last spectrum's squared magnitudes, in units of `scale`.
    powers: Vec<f32>,
    scale: f32,
    peaks: Vec<Peak>,
}

impl PeakFinder {
    /// A finder for frames of `frame_samples` samples, from 8 to 2²².
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) if an argument or option is out of range.
    pub fn new(
        sample_rate_hz: f64,
        frame_samples: usize,
        options: &PeakOptions,
    ) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        check::option("frame_samples", frame_samples as f64, 8.0..=f64::from(1 << 22))?;
        options.check()?;

        let window = options.window.samples(frame_samples);
        // Padding by half brings the parabola's bias under 0.005 of a bin.
        let fft = RealFft::new(fast_len(frame_samples * 3 / 2));
        let (powers, peaks) = Default::default();
        let options = options.clone();
        Ok(Self { sample_rate_hz, options, window, fft, powers, scale: 0.0, peaks })
    }

    /// The peaks of one frame, by rising frequency.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) if the frame has the wrong length;
    /// [`NonFiniteInput`](ErrorKind::NonFiniteInput) or [`TooLarge`](ErrorKind::TooLarge) for a
    /// sample that is not finite or lies beyond ±10¹².
    pub fn find(&mut self, frame: &[f32]) -> Result<&[Peak], Error> {
        if frame.len() != self.window.len() {
            let message = format!(
                "the frame has {} samples; this finder needs {}",
                frame.len(),
                self.window.len()
            );
            return Err(Error::new(ErrorKind::InvalidOption, message));
        }
        check::sound(frame, self.sample_rate_hz)?;
        Ok(self.find_unchecked(frame))
    }

    /// Like `find`, without the checks. It is for frames cut from a checked sound, which filtering
    /// may have taken a little past the limit.
    #[doc(hidden)]
    pub fn find_unchecked(&mut self, frame: &[f32]) -> &[Peak] {
        self.pick(frame);
        let PeakOptions { window, masking_hz, .. } = self.options;
        let bins_per_hz = frame.len() as f64 / self.sample_rate_hz;
        // Side lobes go first, while the peaks that they belong to are all still there.
        self.mask(|distance_hz| window.leakage(distance_hz * bins_per_hz));
        if masking_hz > 0.0 {
            self.mask(|distance_hz| if distance_hz < masking_hz { 1.0 } else { 0.0 });
        }
        &self.peaks
    }

    /// The amplitude of the noise in one band of the last frame.
    pub(crate) fn noise_in(&self, band_hz: Range<f64>) -> f32 {
        const MOST_BINS: usize = 48;
        let bin = |hz: f64| (hz * self.fft.size() as f64 / self.sample_rate_hz) as usize;
        let last = self.powers.len() - 1;
        let band = &self.powers[bin(band_hz.start).min(last)..=bin(band_hz.end).min(last)];
        let mut powers = [0; MOST_BINS];
        let some = band.iter().step_by(band.len().div_ceil(MOST_BINS));
        // Positive floats sort as their bits do, and those sort faster.
        let count =
            powers.iter_mut().zip(some).map(|(bits, power)| *bits = power.to_bits()).count();
        // A low quantile finds the gaps even between the close partials of a bass note.
        f32::from_bits(*powers[..count].select_nth_unstable(count * 3 / 10).1).sqrt() * self.scale
    }

    fn pick(&mut self, frame: &[f32]) {
        // At unit level, squares neither overflow nor vanish.
        let level = peak(frame).max(f32::MIN_POSITIVE);
        let offset = dot(&self.window, frame);
        let bin_hz = self.sample_rate_hz / self.fft.size() as f64;
        let spectrum = self.fft.transform(|input| {
            // The middle sample goes first, so that phases refer to it.
            let (middle, size) = (frame.len() / 2, input.len());
            input.fill(0.0);
            for (from, to) in [(middle..frame.len(), 0), (0..middle, size - middle)] {
                let pairs = frame[from.clone()].iter().zip(&self.window[from]);
                for (out, (sample, weight)) in input[to..].iter_mut().zip(pairs) {
                    *out = (sample - offset) / level * weight;
                }
            }
        });
        self.scale = 2.0 * level;
        self.powers.clear();
        self.powers.extend(spectrum.iter().map(Complex32::norm_sqr));

        // Below this lies only the rounding of the frame's own samples.
        const ROUNDING: f32 = 1e-12;
        let floor =
            (peak(&self.powers) * 10f64.powf(self.options.floor_db / 10.0) as f32).max(ROUNDING);
        self.peaks.clear();
        for (bin, around) in (1..).zip(self.powers.windows(3)) {
            if (around[1] >= floor) & (around[1] > around[0]) & (around[1] >= around[2]) {
                // A neighbour that happens to lie in a null would bend the parabola without bound.
                let [below, above] = [0, 2].map(|i| (around[i] / around[1]).max(0.1).ln());
                let shift = 0.5 * (below - above) / (below + above).min(-1e-9);
                let gain = (-0.125 * (below - above) * shift).exp();
                let neighbour = spectrum[if shift < 0.0 { bin - 1 } else { bin + 1 }];
                self.peaks.push(Peak {
                    frequency_hz: (bin as f64 + f64::from(shift)) * bin_hz,
                    amplitude: self.scale * around[1].sqrt() * gain,
                    phase_rad: (spectrum[bin] + (neighbour - spectrum[bin]) * shift.abs()).arg(),
                });
            }
        }
    }

    /// Drops each peak that lies under another's masking line, which is that other's amplitude
    /// times `share(distance_hz)`. It sweeps up and then down the peaks, carrying the last that
    /// stood clear.
    fn mask(&mut self, share: impl Fn(f64) -> f64) {
        let line = |masker: &Peak, at: &Peak| {
            masker.amplitude * share((at.frequency_hz - masker.frequency_hz).abs()).min(0.9) as f32
        };
        for _ in 0..2 {
            self.peaks.dedup_by(|peak, masker| peak.amplitude < line(masker, peak));
            self.peaks.reverse();
        }
    }
}
