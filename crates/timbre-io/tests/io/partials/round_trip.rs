//! Properties of any partials, written and read again.

use proptest::collection::{btree_set, vec};
use proptest::option;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use timbre_core::{ErrorKind, LowBand, Partial, Partials};
use timbre_io::decode_partials;

use super::written;

/// Times on a grid that starts before 0: adjacent steps, or any of them.
fn times() -> impl Strategy<Value = Vec<f64>> {
    let adjacent = (-3..20, 1..12).prop_map(|(first, len)| (first..first + len).collect());
    prop_oneof![3 => adjacent, 1 => btree_set(-3..30, 1..12)]
        .prop_map(|steps| steps.into_iter().map(|step| f64::from(step) / 441.0).collect())
}

fn partial() -> impl Strategy<Value = Partial> {
    let frequency_hz = prop_oneof![4 => (0.0..2e4_f32).prop_map(f64::from), 1 => 0.0..2e4];
    let amplitude = prop_oneof![Just(0.0), 0.0..2.0_f32, 0.0..1e-38_f32];
    let points = vec((frequency_hz, amplitude, -9.0..9.0_f32), 12);
    (times(), points, any::<Option<u32>>()).prop_map(|(times, points, harmonic)| {
        let (frequencies, amplitudes, phases) = points.into_iter().take(times.len()).collect();
        let mut partial = Partial::with_phases(times, frequencies, amplitudes, phases).unwrap();
        partial.set_harmonic(harmonic);
        partial
    })
}

prop_compose! {
    fn sound()(
        partials in vec(partial(), 0..6),
        low_band in option::of((times(), vec(-1.0..1.0_f32, 12))),
        rate_hz in option::of(1e3..768e3),
        duration_secs in option::of(option::of(0.0..9.0)),
    ) -> Partials {
        let mut sound = Partials::new(partials);
        sound.set_low_band(low_band.map(|(times, mut values)| {
            values.truncate(times.len());
            LowBand::new(times, values).unwrap()
        }));
        if let Some(hz) = rate_hz {
            sound.set_sample_rate_hz(hz).unwrap();
        }
        // A duration fixed at the last point differs from one that is not fixed.
        if let Some(secs) = duration_secs {
            sound.set_duration_secs(secs.unwrap_or(sound.duration_secs())).unwrap();
        }
        sound
    }
}

/// The time, frequency and amplitude of each point that is not silent.
fn sounding_points(partial: &Partial) -> Vec<(f64, f64, f32)> {
    let points =
        partial.times_secs().iter().zip(partial.frequencies_hz()).zip(partial.amplitudes());
    points.map(|((&secs, &hz), &amplitude)| (secs, hz, amplitude)).filter(|p| p.2 > 0.0).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn sdif_keeps_everything(sound in sound()) {
        prop_assert_eq!(decode_partials(&written(&sound, "a.sdif")).unwrap(), sound);
    }

    #[test]
    fn text_keeps_every_sounding_point_and_fades_only_once(sound in sound()) {
        let once = decode_partials(&written(&sound, "a.txt")).unwrap();
        let points = |of: &Partials| Vec::from_iter(of.partials().iter().map(sounding_points));
        prop_assert_eq!(points(&once), points(&sound));
        let text = written(&once, "a.txt");
        prop_assert_eq!(written(&decode_partials(&text).unwrap(), "a.txt"), text);
    }

    #[test]
    fn a_corrupt_file_is_read_or_blamed(
        sound in sound(),
        name in prop::sample::select(&["a.sdif", "a.txt"]),
        changes in vec(any::<(Index, u8)>(), 1..4),
    ) {
        let mut file = written(&sound, name);
        for (index, byte) in changes {
            *index.get_mut(&mut file) = byte;
        }
        let kind = decode_partials(&file).err().map(|error| error.kind());
        prop_assert!(matches!(kind, None | Some(ErrorKind::Format | ErrorKind::InvalidModel)));
    }
}
