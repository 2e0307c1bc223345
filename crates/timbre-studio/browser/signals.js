// Sounds to drop on the page, and plain measurements of those that come back. They share no code
// with the program.

import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const RATE_HZ = 44_100;

export function sound(secs, sampleAt) {
  const samples = Float32Array.from({ length: secs * RATE_HZ }, (_, n) => sampleAt(n / RATE_HZ));
  return { samples, rateHz: RATE_HZ };
}

/** A held note of `count` harmonics that fall as 1/k. */
export function note(hz, { secs = 1.5, count = 8, attackSecs = 0.05, decayPerSec = 0 } = {}) {
  return sound(secs, (t) => {
    const level = Math.min(t / attackSecs, (secs - t) / 0.15, 1) * Math.exp(-decayPerSec * t);
    let sum = 0;
    for (let k = 1; k <= count; k += 1) sum += Math.sin(2 * Math.PI * k * hz * t) / k;
    return 0.2 * level * sum;
  });
}

/** A blow on an object with three modes. */
export function knock(hz, { secs = 0.5, gain = 0.3, decayPerSec = 14 } = {}) {
  const mode = (t, ratio) =>
    (Math.exp(-decayPerSec * ratio * t) * Math.sin(2 * Math.PI * ratio * hz * t)) / ratio;
  return sound(secs, (t) => gain * (mode(t, 1) + mode(t, 2.31) + mode(t, 3.87)));
}

export const silence = (secs) => sound(secs, () => 0);

export function joined(...sounds) {
  return {
    samples: Float32Array.from(sounds.flatMap(({ samples }) => [...samples])),
    rateHz: RATE_HZ,
  };
}

/** Writes text as it is, and a sound as a WAV file. It gives the path. */
export function write(folder, name, content) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, typeof content === "string" ? content : wav(content));
  return path;
}

function wav({ samples, rateHz }) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const format = words(16, 0x0001_0003, rateHz, 4 * rateHz, 0x0020_0004);
  const parts = [
    "RIFF",
    words(36 + samples.byteLength),
    "WAVEfmt ",
    format,
    "data",
    words(samples.byteLength),
  ];
  return Buffer.concat([...parts.map((part) => Buffer.from(part)), Buffer.from(samples.buffer)]);
}

/** The first channel of a WAV file of 24 bits. */
export function decoded(bytes) {
  const [start, step] = [bytes.indexOf("data") + 8, bytes.readUInt16LE(32)];
  const length = Math.floor(bytes.readUInt32LE(start - 4) / step);
  const samples = Float32Array.from(
    { length },
    (_, n) => bytes.readIntLE(start + n * step, 3) / 2 ** 23,
  );
  return { samples, rateHz: bytes.readUInt32LE(24) };
}

export const secsOf = ({ samples, rateHz }) => samples.length / rateHz;

export function part({ samples, rateHz }, fromSecs, toSecs = Infinity) {
  return {
    samples: samples.subarray(Math.round(fromSecs * rateHz), Math.round(toSecs * rateHz)),
    rateHz,
  };
}

/** From its first sample that is not silent. */
export function fromOnset(whole) {
  const onset = whole.samples.findIndex((sample) => Math.abs(sample) > 1e-4);
  assert.ok(onset >= 0, "there is no sound");
  return part(whole, onset / whole.rateHz);
}

export function rms({ samples }) {
  return Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);
}

/** Under a Hann window. */
export function amplitudeAt({ samples, rateHz }, hz) {
  let [real, imaginary] = [0, 0];
  samples.forEach((sample, n) => {
    const weighted = sample * (1 - Math.cos((2 * Math.PI * n) / samples.length));
    real += weighted * Math.cos((2 * Math.PI * hz * n) / rateHz);
    imaginary += weighted * Math.sin((2 * Math.PI * hz * n) / rateHz);
  });
  return (2 * Math.hypot(real, imaginary)) / samples.length;
}

/** The shortest period at which it nearly repeats, by normalised autocorrelation. */
export function pitchHz({ samples, rateHz }) {
  const [longest, scores] = [Math.ceil(rateHz / 50), []];
  for (let lag = 0; lag <= longest; lag += 1) {
    let [product, energy] = [0, 0];
    for (let n = 0; n + longest < samples.length; n += 1) {
      product += 2 * samples[n] * samples[n + lag];
      energy += samples[n] ** 2 + samples[n + lag] ** 2;
    }
    scores.push(product / energy);
  }
  const peaks = [...scores.keys()].filter(
    (lag) => scores[lag] > Math.max(scores[lag - 1], scores[lag + 1]),
  );
  const best = Math.max(...peaks.map((lag) => scores[lag]));
  const lag = peaks.find((one) => scores[one] > 0.95 * best);
  const [before, at, after] = scores.slice(lag - 1, lag + 2);
  return rateHz / (lag + (0.5 * (before - after)) / (before - 2 * at + after));
}

/**
 * A measure of brightness: the frequency of a sine with the same ratio of RMS slope to RMS level.
 */
export function brightnessHz({ samples, rateHz }) {
  const slopes = samples.subarray(1).map((sample, n) => sample - samples[n]);
  return (rms({ samples: slopes }) / rms({ samples })) * (rateHz / (2 * Math.PI));
}

export function assertPitch(played, hz, cents = 5) {
  const found = pitchHz(played);
  assert.ok(Math.abs(1200 * Math.log2(found / hz)) < cents, `${found} Hz is not ${hz} Hz`);
}

export function assertNear(found, expected, margin) {
  assert.ok(Math.abs(found - expected) <= margin, `${found} is not ${expected} ± ${margin}`);
}

export function assertAbove(found, bound) {
  assert.ok(found > bound, `${found} is not above ${bound}`);
}
