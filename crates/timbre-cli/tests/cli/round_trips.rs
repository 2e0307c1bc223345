//! `timbre analyze`, `synth` and `resynth` on partials.

use timbre_bench::{
    RATE, cents, mix, moving, noise, series, signal_to_error_db, sines, tone, vibrato,
};

use crate::{Desk, f0_hz, json_lines, stderr};

#[test]
fn a_saved_model_plays_exactly_as_resynth_does() {
    let desk = Desk::new();
    let with_stray = mix(&tone(200.0), &sines(1.0, RATE, &[(1030.0, 0.1)]), 1.0);
    for sound in
        [moving(1.0, 10, vibrato(220.0, 50.0)), with_stray, noise(20_000, 1), vec![0.0; 500]]
    {
        desk.put_sound("in.wav", &sound).run("resynth in.wav -o direct.wav").success();
        desk.run("analyze in.wav --level partials -o model.sdif").success();
        desk.run("synth model.sdif -o saved.wav").success().stdout("").stderr("");
        assert!(desk.bytes("direct.wav") == desk.bytes("saved.wav"));
    }
}

#[test]
fn every_length_is_kept() {
    let desk = Desk::new();
    let long = sines(1.1, RATE, &series(440.0, 0.0, 10));
    for len in [1, 7, 100, 5119, 5120, 5121, 44_101] {
        desk.put_sound("in.wav", &long[5..][..len]).run("analyze in.wav -o model.sdif").success();
        desk.run("synth model.sdif -o out.wav").success();
        let db = signal_to_error_db(&long[5..][..len], &desk.audio("out.wav").samples);
        assert!(db > if len < 1000 { 5.0 } else { 50.0 }, "{len} samples: {db} dB");
    }
}

#[test]
fn spear_text_and_another_rate_keep_pitch_and_duration() {
    let desk = Desk::new();
    desk.put_sound("in.wav", &tone(330.0)).run("analyze in.wav -o model.txt").success();
    desk.run("synth model.txt --sample-rate 48000 -o out.wav").success();
    let audio = desk.audio("out.wav");
    assert!(audio.sample_rate_hz == 48_000.0 && audio.samples.len().abs_diff(48_000) < 150);
    assert!(cents(f0_hz(&json_lines(&desk.run("pitch out.wav --json"))[0]), 330.0) < 0.1);
}

#[test]
fn a_sum_past_full_scale_is_scaled_for_16_bits_with_a_warning() {
    let desk = Desk::new();
    let loud = sines(1.0, RATE, &[(440.0, 1.5)]);
    let run =
        desk.put_sound("in.wav", &loud).run("resynth in.wav --encoding int16 -o out.wav").success();
    assert!(stderr(&run).starts_with("warning: out.wav"));
    assert!(
        signal_to_error_db(&sines(1.0, RATE, &[(440.0, 1.0)]), &desk.audio("out.wav").samples)
            > 50.0
    );
}

#[test]
fn each_analysis_flag_changes_the_result() {
    let desk = Desk::new();
    // The stray tone is too weak to be tracked, and leaks through a side lobe into the silent 11th
    // harmonic.
    desk.put_sound("in.wav", &mix(&tone(220.0), &sines(1.0, RATE, &[(2090.0, 0.004)]), 1.0));
    let flags = [
        "--seed 1",
        "--method fft",
        "--order 0",
        "--sigma-periods 1",
        "--remove-rebounds",
        "--phase free",
    ];
    let results = flags.map(|flag| {
        desk.run(&format!("resynth in.wav -o out.wav {flag}")).success();
        desk.bytes("out.wav")
    });
    for (flag, result) in flags.iter().zip(&results).skip(1) {
        assert!(*result != results[0], "{flag}");
    }
}
