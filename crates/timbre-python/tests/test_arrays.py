"""The arrays that are accepted as input, and the arrays that models expose."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
from conftest import RATE, amplitude, note, take
from numpy.testing import assert_array_equal

import timbre_models as timbre


def test_any_layout_of_floats_gives_the_same():
    plain = np.stack([note(220), note(330)])
    expected = timbre.edit(plain, RATE, semitones=12)
    read_only = np.frombuffer(b"x" + plain.tobytes(), np.float32, offset=1).reshape(2, -1)
    strided = np.repeat(plain, 2, axis=1)[:, ::2]
    for same in [
        plain.astype(np.float64),
        np.asfortranarray(plain),
        strided,
        plain.astype(">f4"),
        read_only,
        plain.tolist(),
    ]:
        assert_array_equal(timbre.edit(same, RATE, semitones=12), expected, strict=True)
    assert expected.shape == plain.shape and timbre.edit(plain[:1], RATE).shape == (1, RATE)
    assert timbre.pitch(expected[0], RATE).note == "A4"


def test_channels_that_cancel_are_noticed_on_the_users_line():
    with pytest.warns(UserWarning, match="cancel") as caught:
        assert timbre.pitch(np.stack([note(220), -note(220)]), RATE).note == "A3"
    assert caught[0].filename == __file__


def test_noise_has_no_pitch():
    noise = np.random.default_rng(1).normal(0, 0.1, RATE)
    assert timbre.pitch(noise, RATE) == timbre.Pitch()
    assert np.isnan(timbre.track(noise, RATE).f0_hz).all()
    assert timbre.describe(noise, RATE).keys() == timbre.describe(note(220), RATE).keys()


def test_partials_are_changed_in_place():
    model = timbre.analyze(note(220), RATE)
    before = timbre.synthesize(model)
    second, third = (next(p for p in model.partials if p.harmonic == k) for k in (2, 3))
    assert np.median(second.frequencies_hz) == pytest.approx(440, abs=0.1)
    assert_array_equal(timbre.synthesize(model), before)
    assert np.sum((before - note(220)) ** 2) < 1e-4 * np.sum(before**2)

    second.amplitudes *= 0
    third.frequencies_hz *= 1.1
    after = timbre.synthesize(model)
    assert amplitude(after, 440) < 1e-3 and amplitude(after, 660) < 1e-3
    assert amplitude(after, 726) == pytest.approx(amplitude(before, 660), rel=0.02)
    for partial in model.partials:
        partial.times_secs = 2 * partial.times_secs
    assert model.duration_secs == pytest.approx(2, abs=0.02)


def test_partials_of_ones_own():
    model = timbre.Partials([timbre.Partial([0, 1], [500, 500], [0.3, 0.3])])
    assert amplitude(timbre.synthesize(model), 500) == pytest.approx(0.3, rel=1e-3)
    model.partials.append(timbre.Partial([1, 0], [1, 1], [1, 1]))
    with pytest.raises(timbre.Error, match=r"partials\[1\]"):
        timbre.synthesize(model)


def test_spikes_are_changed_in_place():
    code = timbre.spikes(take(), RATE, count=50)
    before = timbre.synthesize(code)
    code.amplitudes *= 0.5
    assert amplitude(timbre.synthesize(code), 600) == pytest.approx(
        0.5 * amplitude(before, 600), rel=1e-3
    )
    code.amplitudes = code.amplitudes[1:]
    with pytest.raises(timbre.Error, match="length"):
        timbre.synthesize(code)


def test_a_model_is_changed_as_a_dict_or_by_name():
    model = timbre.analyze(timbre.analyze(note(220), RATE), level="mda")
    document = model.to_dict()
    document["f0_hz"] = np.float32(330)
    assert timbre.describe(timbre.Mda.from_dict(document))["note"] == "E4"
    assert timbre.pitch(timbre.synthesize(model.edit(semitones=12), 8000), 8000).note == "A4"
    with pytest.raises(timbre.Error, match="f0_hz"):
        timbre.Mda.from_dict({**document, "f0_hz": -1})
    with pytest.raises(timbre.Error, match="mda"):
        timbre.Hla.from_dict(document)


def test_an_instrument_plays_a_list_of_notes():
    timbre.write("a.wav", note(220), RATE)
    with pytest.warns(UserWarning, match="left out gone.wav"):
        instrument = timbre.Instrument.build(["a.wav", "gone.wav"])
    sound = instrument.play([(0, 0.4, "C4", 0.8), (1, 0.5, 69.5, 0.8)])
    assert timbre.pitch(sound[: RATE // 2], RATE).note == "C4"
    assert timbre.pitch(sound[RATE:], RATE).f0_hz == pytest.approx(452.89, abs=0.2)


def test_every_model_is_saved_and_pickled():
    timbre.write("a.wav", note(220), RATE)
    played = [
        (timbre.analyze(note(220), RATE, level=level), timbre.synthesize)
        for level in ("partials", "hla", "mda")
    ]
    played[0][0].partials[0].amplitudes *= 0.5
    played.append((timbre.spikes(take(), RATE), timbre.synthesize))
    for keeps in (False, True):
        played.append(
            (timbre.Instrument.build("a.wav", keep_recordings=keeps), lambda one: one.play(60))
        )
        played.append(
            (timbre.Hits.learn([take()], RATE, keep_recordings=keeps), lambda one: one.sample(1)[0])
        )
    for model, play in played:
        model.save("model")
        assert b"timbre_models._" not in pickle.dumps(model)
        for again in (
            timbre.load("model"),
            pickle.loads(pickle.dumps(model)),
            copy.deepcopy(model),
        ):
            assert type(again) is type(model)
            assert_array_equal(play(again), play(model))


def test_an_instrument_warns_once_of_a_sample_that_is_cut_short():
    timbre.write("a.wav", note(220), RATE)
    whole = Path("a.wav").read_bytes()
    Path("a.wav").write_bytes(whole[: len(whole) * 3 // 4])
    with pytest.warns(UserWarning, match=r"^a\.wav: the file is incomplete") as warnings:
        timbre.Instrument.build("a.wav")
    assert len(warnings) == 1
