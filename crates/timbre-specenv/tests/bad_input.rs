//! Errors that name their cause, and the stored form.

use timbre_specenv::{
    Attribute, Error, ErrorKind, Formant, Frame, Options, Oscillator, SpectralEnvelope, Spectrum,
    analyze, krimphoff_irregularity_db, synthesize,
};

fn envelope() -> SpectralEnvelope {
    let mut envelope = SpectralEnvelope::new(1.0, 5.0, 0.25, 0.5, 0.3, 0.4);
    envelope.formants.push(Formant::new(9.0, 0.3, 6.0));
    envelope
}

fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, name: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(name), "{error}");
}

#[test]
fn a_nonsense_field_is_named() {
    type Field = fn(&mut SpectralEnvelope) -> &mut f64;
    let fields: [(&str, Field); 11] = [
        ("amplitude", |e| &mut e.amplitude),
        ("brightness", |e| &mut e.brightness),
        ("tristimulus1", |e| &mut e.tristimulus1),
        ("tristimulus2", |e| &mut e.tristimulus2),
        ("odd", |e| &mut e.odd),
        ("irregularity", |e| &mut e.irregularity),
        ("third_db", |e| &mut e.third_db),
        ("fourth_db", |e| &mut e.fourth_db),
        ("formants[0]: harmonic", |e| &mut e.formants[0].harmonic),
        ("formants[0]: width_octaves", |e| &mut e.formants[0].width_octaves),
        ("formants[0]: gain_db", |e| &mut e.formants[0].gain_db),
    ];
    for (name, field) in fields {
        for value in [f64::NAN, f64::INFINITY, -1000.0] {
            let mut broken = envelope();
            *field(&mut broken) = value;
            assert_refused(synthesize(&broken, 20), ErrorKind::InvalidModel, name);
            assert_refused(broken.set(Attribute::Odd, 0.5, 20), ErrorKind::InvalidModel, name);
        }
    }
}

#[test]
fn a_nonsense_amplitude_is_named() {
    for value in [f64::NAN, f64::INFINITY, -0.1] {
        let (amplitudes, kind) = ([1.0, value], ErrorKind::InvalidModel);
        assert_refused(analyze(&amplitudes, &Options::default()), kind, "amplitudes[1]");
        assert_refused(krimphoff_irregularity_db(&amplitudes), kind, "amplitudes[1]");
    }
}

#[test]
fn counts_are_limited() {
    assert_refused(analyze(&[], &Options::default()), ErrorKind::TooShort, "count");
    assert_refused(synthesize(&envelope(), 0), ErrorKind::TooShort, "count");
    assert_refused(synthesize(&envelope(), usize::MAX), ErrorKind::TooLarge, "65536");
    assert_eq!(synthesize(&envelope(), 65_536).unwrap().adjusted, None);

    let mut crowded = envelope();
    crowded.formants = vec![Formant::new(9.0, 0.3, 6.0); 33];
    assert_refused(synthesize(&crowded, 20), ErrorKind::InvalidModel, "formants");
}

#[test]
fn options_out_of_range_are_named() {
    let kind = ErrorKind::InvalidOption;
    assert_refused(analyze(&[1.0], &Options::default().max_formants(33)), kind, "max_formants");
    assert_refused(analyze(&[1.0], &Options::default().hop_secs(f64::NAN)), kind, "hop_secs");
    assert_refused(envelope().nyquist_amplitude(30_000.0, 44_100.0), kind, "f0_hz");
    assert_refused(Oscillator::new(0.0, 220.0, 3.0), kind, "sample_rate_hz");
    assert_refused(Oscillator::new(8000.0, 4000.0, 3.0), kind, "f0_hz");
    assert_refused(Oscillator::new(8000.0, 220.0, f64::NAN), kind, "brightness");
}

#[test]
fn a_value_that_no_spectrum_has_changes_nothing() {
    let mut edited = envelope();
    for (attribute, value, count, name) in [
        (Attribute::Brightness, 6.0, 5, "brightness"),
        (Attribute::Tristimulus1, 0.5, 1, "tristimulus1"),
        (Attribute::Tristimulus2, f64::NAN, 9, "tristimulus2"),
        (Attribute::Odd, 0.1, 2, "odd"),
        (Attribute::Irregularity, 0.0, 3, "irregularity"),
    ] {
        assert_refused(edited.set(attribute, value, count), ErrorKind::InvalidOption, name);
        assert_eq!(edited, envelope());
    }
}

#[test]
fn public_types_are_send_and_sync() {
    fn check<T: Send + Sync>() {}
    check::<(SpectralEnvelope, Spectrum, Frame, Options, Oscillator)>();
}

#[cfg(feature = "serde")]
#[test]
fn a_stored_envelope_comes_back_and_a_misspelt_field_does_not() {
    let text = serde_json::to_string(&envelope()).unwrap();
    assert_eq!(serde_json::from_str::<SpectralEnvelope>(&text).unwrap(), envelope());
    for field in ["odd", "gain_db"] {
        let error = serde_json::from_str::<SpectralEnvelope>(&text.replace(field, "typo"));
        assert!(error.unwrap_err().to_string().contains("typo"));
    }
}
