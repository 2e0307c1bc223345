//! Any samples, curves and changes of pace give finite sound of the promised length.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_fuzz::{Dice, assert_finite};
use timbre_models::stretch::{Options, Spectrum, Stretcher, edit_channels};

fuzz_target!(|bytes: &[u8]| {
    let dice = &mut Dice(bytes);
    let rate_hz = dice.pick(&[1e3, 1.2e3, 8e3, 11_025.0, 44_100.0, 192e3]);
    let options = Options::default()
        .semitones(dice.linear(-12.0, 12.0))
        .stretch(dice.log(0.251, 7.99))
        .spectrum(dice.pick(&[Spectrum::Moves, Spectrum::KeepsFormants]));
    let (len, count) = (dice.log(1.0, 4000.0) as usize, dice.pick(&[1, 2, 3]));
    let channels: Vec<Vec<f32>> = (0..count).map(|_| channel(dice, len)).collect();
    if dice.flag() {
        whole(&channels, rate_hz, options, dice);
    } else {
        in_blocks(&channels, rate_hz, &options, dice);
    }
});

/// A short pattern over and over, at any level, with bursts or steps in it.
fn channel(dice: &mut Dice, len: usize) -> Vec<f32> {
    let (gain, period) = (dice.log(1e-44, 1e9), dice.log(1.0, 2000.0) as usize);
    let pattern: Vec<f64> =
        (0..dice.pick(&[1, 2, 7, 30])).map(|_| dice.linear(-100.0, 100.0)).collect();
    let rest = dice.pick(&[0.0, 1e-9, 1.0]);
    (0..len).map(|n| (gain * pattern.get(n % period).unwrap_or(&rest)) as f32).collect()
}

fn whole(channels: &[Vec<f32>], rate_hz: f64, options: Options, dice: &mut Dice) {
    let (mut curve, mut map, mut place) = (Vec::new(), Vec::new(), (0.0, 0.0));
    for _ in 0..dice.pick(&[0, 1, 6]) {
        let (secs, factor) = (dice.log(0.01, 300.0) / rate_hz, dice.log(0.251, 30.0));
        place = (place.0 + secs, place.1 + factor * secs);
        map.push(place);
        curve.push((place.0, dice.linear(-12.0, 12.0)));
    }
    let edited =
        edit_channels(channels, rate_hz, &options.pitch_curve(&curve).time_map(&map)).unwrap();
    assert!(
        edited.len() == channels.len()
            && edited.iter().all(|samples| samples.len() == edited[0].len())
    );
    edited.iter().for_each(|samples| assert_finite(samples));
}

fn in_blocks(channels: &[Vec<f32>], rate_hz: f64, options: &Options, dice: &mut Dice) {
    let mut stretcher = Stretcher::new(rate_hz, channels.len(), options).unwrap();
    for _ in 0..12 {
        let mut output = vec![vec![0.0; dice.log(0.9, 1500.0) as usize]; channels.len()];
        let needed = stretcher.input_len(output[0].len());
        let looped = |samples: &Vec<f32>| samples.iter().copied().cycle().take(needed).collect();
        let input: Vec<Vec<f32>> = channels.iter().map(looped).collect();
        stretcher.process(&input, &mut output).unwrap();
        output.iter().for_each(|samples| assert_finite(samples));
        stretcher.set_semitones(dice.pick(&[-24.0, -3.3, 0.0, 0.01, 24.0])).unwrap();
        stretcher.set_stretch(dice.pick(&[0.25, 0.9, 1.0, 2.5, 8.0])).unwrap();
        if dice.byte() == 255 {
            stretcher.reset();
        }
    }
}
