"""Errors, warnings, threads and Ctrl-C."""

import _thread
import inspect
import pickle
import threading
from pathlib import Path

import numpy as np
import pytest
from conftest import RATE, note

import timbre_models as timbre

A3 = note(220)


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda: timbre.read("gone.wav"), FileNotFoundError, "gone.wav: cannot read"),
        (lambda: timbre.load(__file__), timbre.Error, "test_manners.py: it is not a model"),
        (lambda: timbre.read(__file__), timbre.Error, "test_manners.py"),
        (lambda: timbre.write("a.wav", A3, RATE, bits=8), timbre.Error, "16, 24 or 32"),
        (lambda: timbre.pitch(np.append(A3, np.nan), RATE), timbre.Error, "44100"),
        (lambda: timbre.pitch(A3, 0), timbre.Error, "rate"),
        (lambda: timbre.pitch(np.zeros((0, 9)), RATE), timbre.Error, "channel"),
        (lambda: timbre.pitch(np.zeros((RATE, 2)), RATE), timbre.Error, "transpose"),
        (lambda: timbre.pitch(np.zeros((1, 1, 1)), RATE), timbre.Error, "shape"),
        (lambda: timbre.pitch(A3.astype(np.int16), RATE), TypeError, "int16"),
        (lambda: timbre.edit(A3, RATE, semitones=99), timbre.Error, "semitones"),
        (lambda: timbre.edit(A3, RATE, attributes={"shine": 1}), timbre.Error, "brightness"),
        (lambda: timbre.analyze(A3), TypeError, "sample_rate"),
        (lambda: timbre.analyze(A3, RATE, level="ida"), timbre.Error, "level"),
        (lambda: timbre.analyze(0 * A3, RATE, level="mda"), timbre.Error, "pitch"),
        (lambda: timbre.synthesize(A3), TypeError, "ndarray"),
        (
            lambda: timbre.morph(timbre.analyze(A3, RATE), timbre.spikes(A3, RATE)),
            TypeError,
            "Spikes",
        ),
        (lambda: timbre.mosaic([], A3, RATE), timbre.Error, "corpus"),
        (lambda: timbre.mosaic(A3, A3, RATE, feature="mel"), timbre.Error, "chroma"),
        (lambda: timbre.Hits.learn([], RATE), timbre.Error, "hit"),
        (lambda: timbre.Instrument.build("."), timbre.Error, "no file"),
        (lambda: timbre.Hla(), TypeError, "Hla"),
    ],
)
def test_a_mistake_raises_its_cause(call, kind, cause):
    with pytest.raises(kind, match=cause) as caught:
        call()
    # An exception must survive pickling to leave a worker process.
    assert type(pickle.loads(pickle.dumps(caught.value))) is kind


def test_what_is_lost_is_a_warning():
    with pytest.warns(UserWarning, match="phrase"):
        timbre.describe(np.concatenate([note(220), note(330), note(440)]), RATE)
    with pytest.warns(UserWarning, match="scaled down"):
        timbre.write(Path("loud.flac"), 9 * A3, RATE, bits=16)
    assert np.abs(timbre.read("loud.flac")[0]).max() == pytest.approx(1, abs=1e-3)


def test_long_work_lets_another_thread_run_and_stops_on_ctrl_c():
    # The mosaic would take hours, and the timer fires only if the interpreter's lock is free.
    noise = np.random.default_rng(1).normal(0, 0.1, 60 * RATE)
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        timbre.mosaic(noise, noise, RATE, iterations=100_000, polyphony=0)


def test_all_that_is_public_is_documented():
    public = [getattr(timbre, name) for name in timbre.__all__]
    classes = [one for one in public if inspect.isclass(one) and one is not timbre.Error]
    members = [one for kind in classes for name, one in inspect.getmembers(kind) if name[0] != "_"]
    methods = [one for one in members if inspect.isroutine(one) or isinstance(one, property)]
    assert len(methods) > 20 and all(one.__doc__ for one in public + methods)
    assert {name for name in vars(timbre) if name[0] != "_"} == set(timbre.__all__)


def test_the_manuals_example_runs():
    manual = (Path(__file__).parents[3] / "docs/python.md").read_text()
    timbre.write("flute.wav", A3, RATE)
    exec(manual.split("```python")[1].split("```")[0], {})  # noqa: S102
    assert timbre.pitch(*timbre.read("higher.wav")).note == "C4"
    assert timbre.describe(*timbre.read("hollow.wav"))["odd"] > timbre.describe(A3, RATE)["odd"]
