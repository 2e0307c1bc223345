//! Notes to start from, for a host that must sound before it has been given a file.

use timbre_attributes::Attribute::{self, *};
use timbre_attributes::{EnvelopeTrends, Formant, Hla, Mda, SpectralEnvelope, Trend, mda};
use timbre_core::{Error, ErrorKind};

use crate::set;

type Preset = (&'static str, fn() -> Result<Hla, Error>);

const PRESETS: [Preset; 5] = [
    ("voice", voice),
    ("brass", brass),
    ("flute", flute),
    ("plucked string", string),
    ("bowed string", bowed),
];

/// A built-in note of about 2 s: `voice`, `brass`, `flute`, `plucked string` or `bowed string`.
/// Each is synthetic, and uses no recording.
///
/// ```
/// use timbre_play::{f0_hz, preset};
///
/// assert!((f0_hz(&preset("voice")?)?.unwrap() - 220.0).abs() < 0.01);
/// assert!(preset("kazoo").is_err());
/// # Ok::<(), timbre_play::Error>(())
/// ```
///
/// # Errors
/// [`InvalidOption`](ErrorKind::InvalidOption) for any other name.
pub fn preset(name: &str) -> Result<Hla, Error> {
    let Some((_, make)) = PRESETS.iter().find(|preset| preset.0 == name) else {
        let names = PRESETS.map(|preset| preset.0).join(", ");
        let message = format!("no preset is named {name:?}; there are {names}");
        return Err(Error::new(ErrorKind::InvalidOption, message));
    };
    make()
}

/// Every note starts after a moment of silence, peaks at one level, and is a little unsteady.
fn note(mut model: Mda, settings: &[(Attribute, f64)]) -> Result<Hla, Error> {
    model.envelope.start_secs = Trend::new(0.04, 0.004, 0.0);
    model.duration_secs += 0.1;
    let hla = mda::synthesize(&model, &Default::default())?;
    set(&hla, &[&[(Shimmer, 0.02), (Jitter, 0.0008)], settings, &[(LevelDb, -14.0)]].concat())
}

fn voice() -> Result<Hla, Error> {
    let mut spectrum = SpectralEnvelope::new(0.2, 4.6, 0.22, 0.5, 0.33, 0.15);
    spectrum.formants = [(3.3, 0.3, 7.0), (12.5, 0.2, 15.0), (16.5, 0.12, 8.0)]
        .map(|(harmonic, octaves, db)| Formant::new(harmonic, octaves, db))
        .into();
    let mut envelope = EnvelopeTrends::new(0.16, 1.4, 0.34);
    envelope.attack_secs.per_octave = 0.03;
    envelope.end_of_attack_db = Trend::new(0.0, -1.5, 0.0);
    envelope.start_of_release_db = Trend::new(-3.0, 0.8, 0.0);
    envelope.release_form = Trend::new(-2.0, -0.6, 0.0);
    let vibrato = [(VibratoRateHz, 5.4), (VibratoDepthCents, 45.0), (VibratoDelaySecs, 0.6)];
    note(Mda::new(220.0, 40, spectrum, envelope), &[&vibrato[..], &[(NoiseDb, -42.0)]].concat())
}

fn brass() -> Result<Hla, Error> {
    let mut envelope = EnvelopeTrends::new(0.04, 1.2, 0.16);
    envelope.attack_secs.per_octave = 0.025;
    envelope.start_of_release_db = Trend::new(-2.0, -2.5, 0.0);
    envelope.release_form = Trend::new(-1.0, -1.0, 0.0);
    let spectrum = SpectralEnvelope::new(0.2, 5.2, 0.11, 0.43, 0.42, 0.05);
    note(Mda::new(293.66, 30, spectrum, envelope), &[(NoiseDb, -48.0)])
}

fn flute() -> Result<Hla, Error> {
    let mut envelope = EnvelopeTrends::new(0.09, 1.3, 0.2);
    envelope.end_of_attack_db = Trend::new(-5.0, -2.0, 0.0);
    let spectrum = SpectralEnvelope::new(0.2, 1.8, 0.6, 0.35, 0.16, 0.3);
    let settings = [(TremoloRateHz, 4.8), (TremoloDepthDb, 1.5), (NoiseDb, -28.0)];
    note(Mda::new(523.25, 14, spectrum, envelope), &settings)
}

fn string() -> Result<Hla, Error> {
    let mut envelope = EnvelopeTrends::new(0.005, 1.7, 0.15);
    envelope.start_of_release_db = Trend::new(-20.0, -9.0, 0.0);
    envelope.sustain_form = Trend::new(-2.3, -1.0, 0.0);
    let spectrum = SpectralEnvelope::new(0.2, 4.5, 0.26, 0.4, 0.3, 0.3);
    note(Mda::new(164.81, 36, spectrum, envelope), &[(Inharmonicity, 1e-4), (Shimmer, 0.005)])
}

fn bowed() -> Result<Hla, Error> {
    let mut envelope = EnvelopeTrends::new(0.35, 1.0, 0.45);
    envelope.end_of_attack_db = Trend::new(-4.0, -1.0, 0.0);
    envelope.release_form = Trend::new(-3.0, -0.5, 0.0);
    let spectrum = SpectralEnvelope::new(0.2, 7.0, 0.2, 0.32, 0.35, 0.25);
    let settings = [(VibratoRateHz, 6.0), (VibratoDepthCents, 14.0), (NoiseDb, -36.0)];
    note(Mda::new(110.0, 60, spectrum, envelope), &settings)
}
