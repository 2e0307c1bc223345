"""The tests run against the installed package. TIMBRE names the command to compare it with."""

import os
import subprocess

import numpy as np
import pytest

RATE = 44100


def note(hz, secs=1.0):
    """Ten harmonics that fall as 1/k, with an attack of 50 ms."""
    time = np.arange(int(secs * RATE)) / RATE
    level = np.clip(np.minimum(time / 0.05, (secs - time) / 0.2), 0, 1)
    wave = sum(np.sin(2 * np.pi * k * hz * time) / k for k in range(1, 11))
    return (0.2 * level * wave).astype(np.float32)


def take():
    """Five knocks on an object that rings at 600 Hz."""
    time = np.arange(RATE // 2) / RATE
    ring = np.sin(2 * np.pi * 600 * time) + 0.4 * np.sin(2 * np.pi * 1390 * time)
    knocks = [0.3 * np.exp(-decay * time) * ring for decay in (12, 16, 20, 24, 28)]
    return np.concatenate([np.zeros(4000), *knocks]).astype(np.float32)


def amplitude(samples, hz):
    window = np.hanning(len(samples))
    turns = np.exp(-2j * np.pi * hz * np.arange(len(samples)) / RATE)
    return 2 * abs(np.sum(samples * window * turns)) / window.sum()


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    def run(line):
        words = [os.environ["TIMBRE"], "--quiet", *line.split()]
        return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout

    return run
