//! Interpolated spectral peaks and the masking line (Jensen §3.2).

use std::f64::consts::PI;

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

/// Options for a [`PeakFinder`].
#[derive(Debug, Clone)]
pub struct PeakOptions {
    masking_hz: f64,
    floor_db: f64,
}

impl Default for PeakOptions {
    fn default() -> Self {
        Self { masking_hz: 0.0, floor_db: -80.0 }
    }
}

impl PeakOptions {
    /// A peak hides those under 0.9 of its amplitude within this distance; by default 0. The
    /// window's own side lobes are always hidden.
    #[must_use]
    pub fn masking_hz(self, masking_hz: f64) -> Self {
        Self { masking_hz, ..self }
    }

    /// Leaves out peaks this far below the frame's strongest, from −140 to 0; by default −80.
    #[must_use]
    pub fn floor_db(self, floor_db: f64) -> Self {
        Self { floor_db, ..self }
    }
}

/// Finds the sinusoids in frames of one length.
///
/// A frame loses its offset, and goes through a Hann window and a zero-padded FFT. A parabola
/// through the log magnitudes around each maximum gives its frequency and amplitude. Peaks under
/// the masking line of a stronger one are dropped.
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
    masked: Vec<bool>,
}

impl PeakFinder {
    /// The shortest frame.
    pub(crate) const MIN_SAMPLES: usize = 8;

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
        let lengths = Self::MIN_SAMPLES as f64..=f64::from(1 << 22);
        check::option("frame_samples", frame_samples as f64, lengths)?;
        check::option("masking_hz", options.masking_hz, 0.0..=1e6)?;
        check::option("floor_db", options.floor_db, -140.0..=0.0)?;

        let mut window = vec![0.0; frame_samples];
        fill_hann(&mut window);
        // Padding by half brings the parabola's bias under 0.005 of a bin.
        let fft = RealFft::new(fast_len(frame_samples * 3 / 2));
        let (powers, peaks, masked) = Default::default();
        let options = options.clone();
        Ok(Self { sample_rate_hz, options, window, fft, powers, scale: 0.0, peaks, masked })
    }

    /// The peaks of one frame, by rising frequency.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) if the frame has the wrong length;
    /// [`NonFiniteInput`](ErrorKind::NonFiniteInput) or [`TooLarge`](ErrorKind::TooLarge) for a
    /// sample that is not finite or lies beyond ±10¹².
    pub fn find(&mut self, frame: &[f32]) -> Result<&[Peak], Error> {
        if frame.len() != self.window.len() {
            let message =
                format!("the frame has {} samples, not {}", frame.len(), self.window.len());
            return Err(Error::new(ErrorKind::InvalidOption, message));
        }
        check::sound(frame, self.sample_rate_hz)?;
        self.pick(frame);
        self.mask();
        Ok(&self.peaks)
    }

    /// The amplitude of the noise in the last frame, in bands of `band_hz` from 0 Hz.
    pub(crate) fn noise_floor(&self, band_hz: f64) -> Vec<f32> {
        const MOST_BINS: usize = 64;
        let bins = band_hz * self.fft.size() as f64 / self.sample_rate_hz;
        let mut band = Vec::new();
        let floor_at = |i: usize| {
            let from = (i as f64 * bins) as usize;
            let powers = self.powers.get(from..).filter(|rest| !rest.is_empty())?;
            band.clear();
            band.extend(
                powers.iter().take(bins as usize + 1).step_by(bins as usize / MOST_BINS + 1),
            );
            // A low quantile finds the gaps even between the close partials of a bass note.
            let rank = band.len() * 3 / 10;
            Some(band.select_nth_unstable_by(rank, f32::total_cmp).1.sqrt() * self.scale)
        };
        (0..).map_while(floor_at).collect()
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

    /// Sweeps up and then down the peaks, carrying the one whose line lies highest.
    fn mask(&mut self) {
        let bins_per_hz = self.window.len() as f64 / self.sample_rate_hz;
        let line = |masker: &Peak, at: &Peak| {
            let distance_hz = (at.frequency_hz - masker.frequency_hz).abs();
            let side_lobe = 2.0 / (PI * (distance_hz * bins_per_hz).powi(3));
            let share =
                if distance_hz < self.options.masking_hz { 0.9 } else { side_lobe.min(0.9) };
            masker.amplitude * share as f32
        };
        let count = self.peaks.len();
        self.masked.clear();
        self.masked.resize(count, false);
        for downwards in [false, true] {
            let mut masker = None;
            for i in (0..count).map(|i| if downwards { count - 1 - i } else { i }) {
                let peak = &self.peaks[i];
                if masker.is_some_and(|masker| peak.amplitude < line(masker, peak)) {
                    self.masked[i] = true;
                } else {
                    masker = Some(peak);
                }
            }
        }
        let mut masked = self.masked.iter();
        self.peaks.retain(|_| masked.next() == Some(&false));
    }
}
