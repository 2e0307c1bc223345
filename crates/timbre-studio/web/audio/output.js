// The audio output, with the volume control.

import { peak, upTo } from "../core/numbers.js";

/** @typedef {{samples: Float32Array<ArrayBuffer>, rateHz: number}} Sound */
/** @typedef {{context: AudioContext, input: GainNode}} Output */

/**
 * A soft limiter: sound passes untouched up to the knee, and from there to the headroom it is
 * rounded off.
 */
const KNEE = 0.9;
const HEADROOM = 8;

const FADE_SECS = 0.008;

/** @type {Map<number | undefined, Output>} */
const outputs = new Map();
let gain = 1;

/**
 * Browsers resample a buffer poorly but a whole context well, so each sample rate gets its own
 * output.
 * @param {number} [rateHz] The device's rate is used by default, and for rates that browsers need
 *   not support.
 */
export function output(rateHz) {
  const sampleRate = rateHz && rateHz >= 8000 && rateHz <= 96_000 ? rateHz : undefined;
  const wanted = outputs.get(sampleRate) ?? open(sampleRate);
  outputs.set(sampleRate, wanted);
  // The system may have suspended it, during a phone call, for example.
  wanted.context.resume();
  return wanted;
}

/** @param {number | undefined} sampleRate */
function open(sampleRate) {
  const context = new AudioContext({ sampleRate, latencyHint: "interactive" });
  const curve = upTo(4097).map((index) => {
    const level = HEADROOM * (index / 2048 - 1);
    const over = Math.abs(level) - KNEE;
    return over <= 0
      ? level
      : Math.sign(level) * (KNEE + (1 - KNEE) * Math.tanh(over / (1 - KNEE)));
  });
  const input = new GainNode(context, { gain: gain / HEADROOM });
  input.connect(new WaveShaperNode(context, { curve })).connect(context.destination);
  return { context, input };
}

/** @param {number} db */
export function setVolume(db) {
  gain = 10 ** (db / 20);
  for (const { context, input } of outputs.values()) {
    input.gain.setTargetAtTime(gain / HEADROOM, context.currentTime, FADE_SECS);
  }
}

/** Browsers allow no sound until the user has interacted with the page. */
export function maySound() {
  return navigator.userActivation?.hasBeenActive ?? true;
}

/**
 * Starts a sound. One that exceeds full scale is turned down.
 * @param {Sound} sound
 * @param {{fromSecs?: number, loops?: boolean, onEnd?: () => void}} options
 */
export function start({ samples, rateHz }, { fromSecs = 0, loops = false, onEnd } = {}) {
  const { context, input } = output(rateHz);
  const buffer = new AudioBuffer({ length: Math.max(samples.length, 1), sampleRate: rateHz });
  buffer.copyToChannel(samples, 0);
  const source = new AudioBufferSourceNode(context, { buffer, loop: loops });
  const level = 1 / Math.max(peak(samples), 1);
  const fader = new GainNode(context, { gain: fromSecs > 0 ? 0 : level });
  fader.gain.setTargetAtTime(level, context.currentTime, FADE_SECS);
  source.connect(fader).connect(input);
  // Start on a whole sample, or the browser would interpolate.
  source.start(0, Math.round(fromSecs * rateHz) / rateHz);
  source.onended = () => onEnd?.();
  let zeroSecs = context.currentTime - fromSecs;
  const position = () => {
    const secs = context.currentTime - zeroSecs;
    return source.loop ? secs % buffer.duration : secs;
  };
  return {
    position,
    /** @param {boolean} loop */
    setLoop(loop) {
      zeroSecs = context.currentTime - position();
      source.loop = loop;
    },
    stop() {
      source.onended = null;
      fader.gain.setTargetAtTime(0, context.currentTime, FADE_SECS);
      source.stop(context.currentTime + 10 * FADE_SECS);
    },
  };
}
