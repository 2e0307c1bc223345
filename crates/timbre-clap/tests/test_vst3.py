"""The VST3 in a host that we did not write. TIMBRE_VST3 names the bundle."""

import os

import numpy as np
import pedalboard
import pytest

RATE = 48000


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.setenv("TIMBRE_INSTRUMENTS", str(tmp_path))
    return lambda: pedalboard.load_plugin(os.environ["TIMBRE_VST3"])


def play(plugin, *keys):
    return plugin([(bytes([0x90, key, 100]), 0.1) for key in keys], duration=1.2, sample_rate=RATE)


def peak(sound, near_hz):
    """The frequency and the amplitude of the strongest sine within a quarter tone."""
    sustain = sound[0, RATE // 2 :]
    spectrum = np.abs(np.fft.rfft(sustain * np.hanning(len(sustain)), 1 << 20)) * 4 / len(sustain)
    hz = np.fft.rfftfreq(1 << 20, 1 / RATE)
    top = np.argmax(spectrum * (np.abs(hz / near_hz - 1) < 0.03))
    return hz[top], spectrum[top]


def test_it_plays_a_chord_in_tune_and_in_time(load):
    plugin = load()
    chord = play(plugin, 60, 64, 67)
    assert plugin.is_instrument and chord.shape[0] == 2
    assert 0 <= np.flatnonzero(chord[0])[0] - RATE // 10 < 48
    for expected in (261.63, 329.63, 392.0):
        hz, amplitude = peak(chord, expected)
        assert abs(1200 * np.log2(hz / expected)) < 2 and amplitude > 0.01


def test_parameters_move_the_sound(load):
    plugin = load()
    _, before = peak(play(plugin, 69), 440)
    plugin.volume = -20
    plugin.parameters["tuning"].raw_value = 0.75
    hz, after = peak(play(plugin, 69), 880)
    assert hz == pytest.approx(880, abs=1) and after / before == pytest.approx(0.1, rel=0.15)


def test_a_saved_state_gives_the_same_sound(load):
    plugin, other = load(), load()
    brass = play(plugin, 69)
    plugin.instrument = "3: flute"
    plugin.volume = -6
    flute = play(plugin, 69)
    assert peak(flute, 4400)[1] < 0.1 * peak(brass, 4400)[1]
    other.raw_state = plugin.raw_state
    assert other.instrument == "3: flute" and other.volume == pytest.approx(-6, abs=0.1)
    np.testing.assert_allclose(play(other, 69), flute, atol=1e-6)
