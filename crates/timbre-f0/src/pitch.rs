//! A note's pitch, and the stretched series that it stands for.

use timbre_core::{Error, check};

use crate::Peak;

/// The pitch of one note: the stretched harmonic series that best fits its spectrum.
///
/// ```text
/// fₖ = k · f₀ · √(1 + β k²)
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Pitch {
    /// The fundamental f₀. The first partial of a stiff string lies a little above it.
    pub f0_hz: f64,
    /// The inharmonicity β: about 4·10⁻⁴ in the middle of a piano, and 0 where the partials show
    /// no stretch.
    pub inharmonicity: f64,
    /// How well the series explains the spectrum, from 0 to 1.
    pub confidence: f64,
    /// Every harmonic up to the highest that was found, in order, with missing ones filled in.
    pub harmonics: Vec<Harmonic>,
    /// The strong peaks that are not in the series, strongest first.
    pub spurious: Vec<Peak>,
}

/// One member of a note's series.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Harmonic {
    /// Its place k in the series, from 1.
    pub number: u32,
    /// Where it was found, or where the series puts it if it is missing.
    pub frequency_hz: f64,
    /// Its linear amplitude in the strongest part of the note, or `None` if it is missing.
    pub amplitude: Option<f32>,
}

impl Pitch {
    /// A series with full confidence and no measured partials.
    pub fn new(f0_hz: f64, inharmonicity: f64) -> Self {
        Self { f0_hz, inharmonicity, confidence: 1.0, harmonics: Vec::new(), spurious: Vec::new() }
    }

    /// Where the series puts its member `number`, which is 0 Hz for 0.
    #[doc(hidden)]
    pub fn series_hz(&self, number: u32) -> f64 {
        Series { f0_hz: self.f0_hz, inharmonicity: self.inharmonicity }.hz(number)
    }
}

/// The inverse of [`analyze`](crate::analyze): the frequencies in Hz of the pitch's stretched
/// series, from the first partial up to `max_frequency_hz`.
///
/// # Errors
/// [`InvalidModel`](crate::ErrorKind::InvalidModel) unless `f0_hz` lies between 1 Hz and 1 MHz
/// and `inharmonicity` between 0 and 1; [`InvalidOption`](crate::ErrorKind::InvalidOption) unless
/// `max_frequency_hz` lies between 0 and 1 MHz.
///
/// ```
/// let string = timbre_f0::Pitch::new(100.0, 4e-4);
/// let series_hz = timbre_f0::synthesize(&string, 1100.0)?;
/// assert_eq!(series_hz.len(), 10);
/// assert_eq!(series_hz[9].round(), 1020.0);
/// # Ok::<(), timbre_f0::Error>(())
/// ```
pub fn synthesize(pitch: &Pitch, max_frequency_hz: f64) -> Result<Vec<f64>, Error> {
    check::field("f0_hz", pitch.f0_hz, 1.0..=1e6)?;
    check::field("inharmonicity", pitch.inharmonicity, 0.0..=1.0)?;
    check::option("max_frequency_hz", max_frequency_hz, 0.0..=1e6)?;
    Ok((1..).map(|k| pitch.series_hz(k)).take_while(|&hz| hz <= max_frequency_hz).collect())
}

/// The two numbers of a stretched series.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Series {
    pub(crate) f0_hz: f64,
    pub(crate) inharmonicity: f64,
}

impl Series {
    pub(crate) fn hz(self, number: u32) -> f64 {
        let k = f64::from(number);
        k * self.f0_hz * (1.0 + self.inharmonicity * k * k).sqrt()
    }

    /// The number of the member nearest to a frequency; 0 far below the first.
    pub(crate) fn nearest(self, frequency_hz: f64) -> u32 {
        let square = (frequency_hz / self.f0_hz).powi(2);
        let k = (2.0 * square / (1.0 + (1.0 + 4.0 * self.inharmonicity * square).sqrt())).sqrt();
        (k + 0.5) as u32
    }
}
