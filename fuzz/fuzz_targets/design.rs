//! Checks that any patch plays finite sound however its controls move, that any samples give a
//! patch or an error, that a search stays within its bounds whatever losses it is told, and that
//! any bytes give an error or a model that works.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use timbre_models::ErrorKind;
use timbre_models::design::landscape::{Interpolator, Landscape};
use timbre_models::design::search::{self, History, Search};
use timbre_models::design::{self, GesturePoint, Mode, Parameter, Patch, Voice, matching};
use timbre_models::io::{decode_model, encode_model};

const RATES_HZ: [f64; 6] = [1000.0, 8000.0, 22_050.0, 44_100.0, 48_000.0, 192_000.0];

fuzz_target!(|bytes: &[u8]| {
    if let Ok(patch) = decode_model(bytes) {
        use_patch(&patch, 44_100.0);
    } else if let Ok(landscape) = decode_model(bytes) {
        use_landscape(&landscape);
    } else if let Ok(history) = decode_model::<History>(bytes) {
        assert_eq!(history.best().is_none(), history.trials.is_empty());
        let text = encode_model(&history).unwrap();
        assert_eq!(decode_model::<History>(text.as_bytes()).unwrap(), history);
    } else if let Some((choice, rest)) = bytes.split_first() {
        // Only three values of the first byte go on. Otherwise damaged JSON would spend most of the
        // fuzzer's time in these slow functions.
        let path = [handle, match_sound, ask_and_tell].get(usize::from(*choice)).copied();
        let _ = path.map(|path| path(&mut Unstructured::new(rest)));
    }
});

fn share(input: &mut Unstructured) -> Result<f64> {
    Ok(f64::from(input.arbitrary::<u8>()?) / 255.0)
}

fn any_patch(input: &mut Unstructured) -> Result<Patch> {
    let mut patch = Patch::preset(input.choose(&["wood", "squeak"])?).unwrap();
    for parameter in patch.clone().parameters() {
        patch.set(parameter, parameter.from_position(share(input)?)).unwrap();
    }
    for object in [&mut patch.resonator, &mut patch.exciter] {
        object.modes.clear();
        for _ in 0..input.int_in_range(0..=3)? {
            let ratios = [0.01 * 99_999f64.powf(share(input)?), 0.01 * 9999f64.powf(share(input)?)];
            object.modes.push(Mode::new(ratios[0], ratios[1], share(input)?));
        }
    }
    patch.gesture.clear();
    let mut secs = 0.0;
    for _ in 0..input.int_in_range(0..=4)? {
        secs += 0.01 * share(input)?.powi(4);
        patch.gesture.push(GesturePoint::new(secs, share(input)?.powi(9)));
    }
    Ok(patch)
}

fn use_patch(patch: &Patch, rate_hz: f64) -> Voice {
    assert_eq!(&decode_model::<Patch>(encode_model(patch).unwrap().as_bytes()).unwrap(), patch);
    let mut voice = Voice::new(patch, rate_hz, &Default::default()).unwrap();
    listen(&mut voice, (0.02 * rate_hz) as usize);
    voice
}

fn listen(voice: &mut Voice, len: usize) {
    let mut block = vec![f32::NAN; len];
    voice.render_into(&mut block);
    assert!(block.iter().all(|sample| sample.is_finite()));
}

/// Sets any parameter to any value while the voice sounds.
fn handle(input: &mut Unstructured) -> Result<()> {
    let mut voice = use_patch(&any_patch(input)?, *input.choose(&RATES_HZ)?);
    for _ in 0..input.len().min(64) / 4 {
        let parameter = *input.choose(Parameter::ALL)?;
        if voice.set(parameter, parameter.from_position(share(input)?)).is_err() {
            voice.excite(share(input)?).unwrap();
        }
        listen(&mut voice, input.int_in_range(0..=40)?);
    }
    Ok(())
}

fn match_sound(input: &mut Unstructured) -> Result<()> {
    let (rate_hz, gain) = (*input.choose(&RATES_HZ)?, 1e-44 * 7e53f64.powf(share(input)?));
    let (len, heard) = ((0.12 * share(input)? * rate_hz) as usize, input.arbitrary::<u16>()?);
    let options = matching::Options::default()
        .evaluations(input.int_in_range(1..=8)?)
        .keep_level(input.arbitrary()?);
    let (start, pattern): (_, Vec<i8>) = (any_patch(input)?, input.arbitrary()?);
    let samples = pattern.iter().cycle().take(heard.into()).map(|&v| (gain * f64::from(v)) as f32);
    let mut sound: Vec<f32> = samples.collect();
    sound.resize(len, 0.0);
    if heard % 3 == 0 {
        sound.reverse();
    }
    let found = match heard % 2 {
        0 => matching::analyze(&sound, rate_hz, &options.contact(start.contact)),
        _ => matching::tune(&sound, rate_hz, &start, &[], &options),
    };
    match found {
        Ok(found) => {
            assert!(found.distance.is_finite() && encode_model(&found.history).is_ok());
            let played = design::synthesize(&found.patch, rate_hz, &Default::default()).unwrap();
            assert_eq!(played.len(), len);
        }
        Err(error) => {
            assert!(error.kind() == ErrorKind::TooShort || error.to_string().contains("silent"));
        }
    }
    Ok(())
}

fn ask_and_tell(input: &mut Unstructured) -> Result<()> {
    let ends: [[f64; 2]; 2] = input.arbitrary()?;
    let bounds = ends.map(|[low, high]| low..=high);
    let bounds = &bounds[..input.int_in_range(0..=2)?];
    let Ok(mut search) = Search::new(bounds, &search::Options::default()) else { return Ok(()) };
    for _ in 0..input.len().min(128) / 8 {
        let (point, loss): (_, f64) = (search.ask(), input.arbitrary()?);
        assert!(bounds.iter().zip(&point).all(|(range, x)| range.contains(x)));
        assert_eq!(search.tell(&point, loss).is_ok(), loss.is_finite());
    }
    Ok(())
}

fn use_landscape(landscape: &Landscape) {
    let interpolator = Interpolator::new(landscape).unwrap();
    for landmark in landscape.landmarks.iter().take(3) {
        let position = landmark.position.map(|along| 0.7 * along);
        assert!(interpolator.parameters_at(position).unwrap().values().all(|v| v.is_finite()));
        if landmark.patch.is_some() {
            use_patch(&interpolator.patch_at(position).unwrap(), 44_100.0);
        }
    }
}
