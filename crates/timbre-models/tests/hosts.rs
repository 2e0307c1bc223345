//! What a host relies on in every crate: checks that do no work, and errors that travel well.

use std::error::Error as _;
use std::panic::{RefUnwindSafe, UnwindSafe};

use approx::assert_abs_diff_eq;
use timbre_models::attributes::{EnvelopeTrends, Mda, SpectralEnvelope, ida, mda};
use timbre_models::design::{Parameter, Patch, landscape, matching, search};
use timbre_models::{Error, ErrorKind, Model, Partial, Partials};
use timbre_models::{f0, io, ltf, nmf, noise, pca, play, specenv, spike};

/// Each type's default passes, and with the one change is refused by the name that follows it.
macro_rules! assert_checked {
    ($($options:ty, $setter:ident($($value:expr),+), $name:literal;)+) => {$(
        <$options>::default().check().unwrap();
        let error = <$options>::default().$setter($($value),+).check().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidOption);
        assert!(error.to_string().contains(concat!($name, " is ")), "{error}");
    )+};
}

#[test]
fn options_are_checked_with_no_sound() {
    let wrong_pitch = || f0::Options::default().hint_hz(f64::NAN);
    let wrong_kernel = || nmf::Restrictions::none().continuity(nmf::Kernel::diagonal(0));
    assert_checked! {
        f0::Options, max_f0_hz(1.0), "max_f0_hz";
        f0::PeakOptions, floor_db(1.0), "floor_db";
        ltf::Options, pitch(wrong_pitch()), "hint_hz";
        specenv::Options, max_formants(33), "max_formants";
        noise::Options, drift_points(1), "drift_points";
        mda::Options, max_formants(33), "max_formants";
        mda::SynthOptions, variation(f64::NAN), "variation";
        ida::Options, max_layers(0), "max_layers";
        ida::SynthOptions, loudness(2.0), "loudness";
        play::Options, partials(ltf::Options::default().floor_db(1.0)), "floor_db";
        play::SynthOptions, variation(3.0), "variation";
        play::Amounts, pitch(2.0), "pitch";
        play::live::Options, voices(0), "voices";
        pca::PcaOptions, components(0), "components";
        pca::IcaOptions, tolerance(0.0), "tolerance";
        pca::envelopes::Options, harmonics(0), "harmonics";
        pca::impacts::Options, temporal_bases(0), "temporal_bases";
        pca::impacts::SampleOptions, variation(3.0), "variation";
        pca::modal::Options, count(0), "count";
        nmf::Options, restrictions(wrong_kernel()), "kernel";
        nmf::CorpusOptions, hop_samples(0), "hop_samples";
        nmf::FindOptions, max_matches(0), "max_matches";
        nmf::SynthOptions, max_peak(0.0), "max_peak";
        nmf::Brush, size(0), "size";
        spike::Options, filter_count(0), "filter_count";
        spike::DistanceOptions, time_weight(2.0), "time_weight";
        search::Options, evaluations(0), "evaluations";
        matching::Options, evaluations(0), "evaluations";
        landscape::Options, count(0), "count";
    }
}

#[test]
fn the_parameters_of_a_match_are_checked_with_no_sound() {
    let wood = Patch::preset("wood").unwrap();
    let check = |parameters: &[Parameter]| {
        matching::Options::default().check_for(&wood, parameters).map_err(|e| e.to_string())
    };
    assert_eq!([check(&[]), check(&[Parameter::Stiffness])], [Ok(()), Ok(())]);
    assert!(check(&[Parameter::Roughness]).unwrap_err().contains("a parameter of friction"));
    assert!(check(&[Parameter::Gain]).unwrap_err().contains("besides the gain"));
}

#[test]
fn an_edited_model_is_checked_without_being_played() {
    let spectrum = SpectralEnvelope::from_brightness(3.0, 20).unwrap();
    let mut model = Mda::new(220.0, 20, spectrum, EnvelopeTrends::new(0.05, 1.0, 0.2));
    model.check().unwrap();
    model.spectrum.odd = f64::NAN;
    let error = model.check().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidModel);
    assert!(error.to_string().starts_with("spectrum.odd is NaN"), "{error}");
}

#[test]
fn a_spectrum_from_any_brightness_is_played_as_it_is() {
    for (brightness, count) in [(1.0, 1), (1.0, 30), (1.5, 2), (6.0, 40), (29.0, 30), (30.0, 30)] {
        let envelope = SpectralEnvelope::from_brightness(brightness, count).unwrap();
        let amplitudes = specenv::synthesize(&envelope, count).unwrap().amplitudes;
        let moment: f64 = (1..).zip(&amplitudes).map(|(k, a)| f64::from(k) * a).sum();
        let sum: f64 = amplitudes.iter().sum();
        assert_abs_diff_eq!(moment / sum, brightness, epsilon = 1e-4);
    }
    let refusal = SpectralEnvelope::from_brightness(31.0, 30).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::InvalidOption);
}

#[test]
fn bytes_in_memory_are_those_of_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let written = |name: &str| std::fs::read(folder.path().join(name)).unwrap();
    let partial = Partial::new(vec![0.0, 0.5], vec![220.0, 330.0], vec![0.5, 0.25]).unwrap();
    let partials = Partials::new(vec![partial]);
    for name in ["a.sdif", "a.txt"] {
        io::write_partials(folder.path().join(name), &partials).unwrap();
    }
    assert_eq!(io::encode_sdif(&partials).unwrap(), written("a.sdif"));
    assert_eq!(io::encode_spear(&partials).unwrap(), written("a.txt"));

    let (sound, options) = ([0.5, -2.0], io::WavOptions::default().encoding(io::Encoding::Int16));
    io::write_wav(folder.path().join("a.wav"), &sound, 8000.0, &options).unwrap();
    assert_eq!(io::encode_wav(&sound, 8000.0, &options).unwrap().bytes, written("a.wav"));
}

#[test]
fn an_error_keeps_its_source_and_crosses_threads_and_panics() {
    fn travel<T: Send + Sync + UnwindSafe + RefUnwindSafe + 'static>(value: T) -> T {
        value
    }
    let missing = tempfile::tempdir().unwrap().path().join("missing.wav");
    let error: Error = travel(io::read_audio(missing, &Default::default()).unwrap_err());
    let source = error.source().and_then(|source| source.downcast_ref::<std::io::Error>());
    assert_eq!(source.map(std::io::Error::kind), Some(std::io::ErrorKind::NotFound));
}
