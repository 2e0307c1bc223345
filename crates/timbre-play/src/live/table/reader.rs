//! One note's way through the tables.

use timbre_attributes::hla::point_rate_hz;
use timbre_f0::midi_to_hz;
use timbre_kernels::Random;

use super::mix::{Layers, Tables};
use super::motion::wrapped;
use super::timeline::Clock;
use crate::live::bank::{Bands, Bank, Frame};
use crate::live::lanes::{Row, Traits};
use crate::live::tilt::TILT_DB;
use crate::live::voice::Steering;

#[derive(Debug, Clone)]
pub(in crate::live) struct Reader {
    state: State,
    random: Random,
    traits: Vec<Traits>,
}

/// All that starts afresh with a note.
#[derive(Debug, Clone, Copy, Default)]
struct State {
    velocity: f64,
    /// The pitch and the morph for which the fields from here to `stage_secs` were worked out.
    read_for: Option<[f64; 2]>,
    frame_rate_hz: f64,
    layers: Layers,
    groups: usize,
    stage_secs: [f64; 3],
    /// The same lengths, scaled by the attack and release controls in this frame.
    played_secs: [f64; 3],
    /// The clock and the turns of a steady vibrato and tremolo, at the start of the frame.
    clock: Clock,
    turns: [f64; 2],
    rates_hz: [f64; 2],
    /// The samples since noise was last drawn. Counting them keeps the rate of draws steady when
    /// frames are cut short.
    undrawn: usize,
}

impl Reader {
    pub(in crate::live) fn new(groups: usize) -> Self {
        let traits = vec![Traits::default(); groups];
        Self { state: State::default(), random: Random::new(0, 0), traits }
    }

    pub(in crate::live) fn start(&mut self, pitch: f64, velocity: f64, random: Random) {
        let frame_rate_hz = point_rate_hz(midi_to_hz(pitch));
        (self.state, self.random) = (State { velocity, frame_rate_hz, ..State::default() }, random);
    }

    /// The length of the next frame, in samples.
    pub(in crate::live) fn next_len(&self, rate_hz: f64) -> usize {
        ((rate_hz / self.state.frame_rate_hz + 0.5) as usize).max(1)
    }

    /// Aims every partial at where it is to be when this frame ends. Returns whether the note is
    /// then over, and the power of its residual in each band.
    pub(in crate::live) fn aim(
        &mut self,
        tables: &Tables,
        steering: &Steering,
        bank: &mut Bank,
        [held, released]: &mut [Vec<Row>; 2],
    ) -> (bool, Option<Bands>) {
        let &Steering { rate_hz, played, len, brightness, .. } = steering;
        (self.state.clock, self.state.turns) = self.state.after(played as f64 / rate_hz);
        self.follow(tables, steering, bank);
        let state = &mut self.state;
        if steering.released {
            state.clock.release();
        }
        let [attack, sustain, release] = state.stage_secs;
        state.played_secs = [steering.attack * attack, sustain, steering.release * release];
        state.undrawn += played;

        let (clock, turns) = state.after(len as f64 / rate_hz);
        let mix = tables.mix(&state.layers, steering.morph);
        let (held_rows, release_rows) = (clock.held_rows(1), clock.release_rows());
        let motion = mix.motion(clock);
        let [vibrato, tremolo] = motion.swings;
        let detune = ((vibrato.parts(turns[0])[0] + motion.drift_cents) / 1200.0).exp2();
        let key_hz = midi_to_hz(steering.pitch);
        let groups = tables.audible_groups(key_hz / rate_hz * detune).min(state.groups);

        mix.read_rows(|table| &table.held, held_rows, &mut held[..groups]);
        mix.add_flutter(clock, &mut held[..groups]);
        if let Some(rows) = release_rows {
            mix.read_rows(|table| &table.released, rows, &mut released[..groups]);
        }
        let due = state.undrawn >= len;
        let frame = Frame {
            len,
            traits: &self.traits[..groups],
            held,
            released: release_rows.map(|_| &released[..]),
            fundamental: (key_hz / rate_hz) as f32,
            hertz: rate_hz.recip() as f32,
            detune: detune as f32,
            gain: (steering.gain * mix.gain(brightness)) as f32,
            noise: steering.noise as f32,
            tilt_db: (TILT_DB * brightness) as f32,
            overtime_secs: clock.overtime_secs as f32,
            tremolo_db: tremolo.parts(turns[1]).map(|db| db as f32),
            common: due.then(|| [self.random.normal(), self.random.normal()]),
        };
        bank.aim(played, &frame);
        state.undrawn -= if due { len } else { 0 };
        state.rates_hz = [vibrato.rate_hz(), tremolo.rate_hz()];
        let octaves = || {
            let key_octaves = key_hz.log2() as f32;
            tables.band_octaves.map(|band| (band - key_octaves).max(0.0))
        };
        (clock.has_ended(), mix.breath(clock).map(|amplitudes| powers(amplitudes, octaves, &frame)))
    }

    /// Reads all that depends on the key and the morph alone, and the phases of new groups.
    fn follow(&mut self, tables: &Tables, steering: &Steering, bank: &mut Bank) {
        let (state, &Steering { key_pitch, morph, .. }) = (&mut self.state, steering);
        let before = state.read_for.replace([key_pitch, morph]);
        if before == state.read_for {
            return;
        }
        if before.is_none_or(|[pitch, _]| pitch != key_pitch) {
            state.layers = tables.layers(key_pitch, state.velocity);
            state.frame_rate_hz = point_rate_hz(midi_to_hz(key_pitch));
        }
        if before.is_none() {
            bank.start();
        }
        let mix = tables.mix(&state.layers, morph);
        while state.groups < mix.groups() {
            bank.add_group(mix.phases(state.groups), &mut self.random);
            state.groups += 1;
        }
        mix.read_traits(&mut self.traits[..state.groups]);
        state.stage_secs = mix.stage_secs();
    }
}

/// The power in each band of a residual with these `amplitudes`, which is tilted as the harmonics
/// are at the same `octaves` above the key.
fn powers(amplitudes: Bands, octaves: impl Fn() -> Bands, frame: &Frame<'_>) -> Bands {
    let mut gains = [1.0; _];
    if frame.tilt_db != 0.0 {
        gains = octaves().map(|octaves| frame.tilt_db * octaves);
        timbre_kernels::to_gains(&mut gains);
    }
    std::array::from_fn(|band| {
        let amplitude = amplitudes[band] * gains[band] * frame.gain * frame.noise;
        // Its square must be neither subnormal nor infinite.
        if amplitude > 1e-15 { amplitude.min(1e15).powi(2) } else { 0.0 }
    })
}

impl State {
    /// The clock and the turns, `secs` into the frame.
    fn after(&self, secs: f64) -> (Clock, [f64; 2]) {
        let mut clock = self.clock;
        clock.advance(secs, self.played_secs);
        (clock, [0, 1].map(|i| wrapped(self.turns[i] + self.rates_hz[i] * secs)))
    }
}
