"""Results equal those of the timbre command, and each opens the other's models."""

import json
from pathlib import Path

import numpy as np
import pytest
from conftest import RATE, note, take
from numpy.testing import assert_array_equal

import timbre_models as timbre

LEVELS = ["partials", "hla", "mda"]


@pytest.fixture
def a3():
    timbre.write("a3.wav", note(220), RATE)
    timbre.write("e4.wav", note(330), RATE)
    return note(220)


def assert_written(samples, path="out.wav"):
    assert_array_equal(samples, timbre.read(path, mono=False)[0], strict=True)


def test_pitch_and_track(command, a3):
    expected = json.loads(command("pitch a3.wav --json --track"))
    found, track = timbre.pitch(a3, RATE), timbre.track(a3, RATE)
    assert found.note == "A3" and found.f0_hz == pytest.approx(220, abs=0.01)
    assert vars(found) == {key: expected[key] for key in vars(found)}
    assert_array_equal(track.f0_hz, [frame["f0_hz"] or np.nan for frame in expected["track"]])
    assert_array_equal(track.times_secs, [frame["time_secs"] for frame in expected["track"]])


def test_describe(command, a3):
    expected, found = json.loads(command("describe a3.wav --json")), timbre.describe(a3, RATE)
    assert found == {key: expected[key] for key in found} and len(found) == 24
    assert found["attack_secs"] == pytest.approx(0.05, abs=0.01)


def test_edit_in_stereo(command):
    both = np.stack([note(220), 0.5 * note(220)])
    timbre.write("both.wav", both, RATE)
    flags = "--semitones -3 --stretch 1.5 --spectrum keeps-formants --set brightness=5"
    command(f"edit both.wav {flags} -o out.wav")
    options = {
        "semitones": -3,
        "stretch": 1.5,
        "keep_formants": True,
        "attributes": {"brightness": 5},
    }
    assert_written(timbre.edit(both, RATE, **options))


@pytest.mark.parametrize("level", LEVELS)
def test_models(command, a3, level):
    command(f"analyze a3.wav --level {level} -o theirs")
    model = timbre.analyze(a3, RATE, level=level)
    model.save("ours")
    assert Path("ours").read_bytes() == Path("theirs").read_bytes()
    command("synth ours --seed 3 -o out.wav")
    assert_written(timbre.synthesize(timbre.load("theirs"), seed=3))
    command(f"morph a3.wav e4.wav --amount 0.3 --level {level} -o out.wav")
    other = timbre.analyze(note(330), RATE, level=level)
    assert_written(timbre.synthesize(timbre.morph(model, other, 0.3)))


@pytest.mark.parametrize("level", LEVELS[:2])
def test_edited_models(command, a3, level):
    model = timbre.analyze(a3, RATE, level=level)
    model.save("model")
    command("synth model --set brightness=2 --duration 1.7 -o out.wav")
    assert_written(timbre.synthesize(model.edit(duration_secs=1.7, attributes={"brightness": 2})))


@pytest.mark.parametrize("flag", ["", "--keep-recordings"])
@pytest.mark.parametrize("has_sfz", [False, True])
def test_instruments(command, flag, has_sfz):
    Path("notes").mkdir()
    for name, hz in [("x", 440), ("y", 220), ("z", 330)]:
        timbre.write(f"notes/{name}.wav", note(hz), RATE)
    if has_sfz:
        Path("notes/two.sfz").write_text(
            "<region> sample=x.wav key=69 <region> sample=y.wav key=57"
        )
    command(f"instrument build notes {flag} -o theirs.json")
    instrument = timbre.Instrument.build("notes", keep_recordings=bool(flag))
    instrument.save("ours.json")
    assert Path("ours.json").read_bytes() == Path("theirs.json").read_bytes()
    command("instrument play ours.json --note C4 -o out.wav")
    assert_written(instrument.play("C4"))
    command("pitch notes/z.wav --midi tune.mid")
    command("instrument play ours.json --midi tune.mid --stereo -o out.wav")
    assert_written(instrument.play_midi("tune.mid", stereo=True))


@pytest.mark.parametrize("flag", ["", "--no-recordings"])
def test_hits(command, flag):
    timbre.write("take.wav", take(), RATE)
    command(f"impacts learn take.wav {flag} -o hits.json")
    command("impacts sample hits.json --count 3 --seed 5 --out-dir new")
    hits = timbre.Hits.learn(take(), RATE, keep_recordings=not flag).sample(3, seed=5)
    for hit, path in zip(hits, sorted(Path("new").iterdir()), strict=True):
        assert_written(hit, path)


@pytest.mark.parametrize("feature", ["stft", "constant-q", "chroma"])
def test_mosaic(command, a3, feature):
    timbre.write("target.wav", note(247), RATE)
    flags = f"--feature {feature} --shifts 0,2 --polyphony 2 --cost euclidean"
    command(f"mosaic --corpus a3.wav e4.wav --target target.wav {flags} -o out.wav")
    options = {"feature": feature, "shifts": [0, 2], "polyphony": 2, "cost": "euclidean"}
    assert_written(timbre.mosaic([a3, note(330)], note(247), RATE, **options))


def test_spikes(command, a3):
    code = timbre.spikes(a3, RATE)
    command("spikes encode a3.wav -o code.json")
    command("synth code.json -o out.wav")
    assert_written(timbre.synthesize(code))
    expected = json.loads(command("spikes distance a3.wav e4.wav --json"))["distance"]
    assert timbre.distance(code, timbre.spikes(note(330), RATE)) == expected > 0


def test_a_damaged_sfz_in_a_folder_is_named(command):
    Path("notes").mkdir()
    timbre.write("notes/a3.wav", note(220), RATE)
    Path("notes/library.sfz").write_text('#include "gone.sfz"\n')
    with pytest.warns(UserWarning, match=r"left out .*library\.sfz.*gone\.sfz"):
        timbre.Instrument.build("notes").save("ours")
    command("instrument build notes -o theirs")
    assert Path("ours").read_bytes() == Path("theirs").read_bytes()
