//! One note as it sounds.
//!
//! A voice runs in frames of its own, counted from its first sample and never from a block. An
//! event cuts the frame short, and the next one starts from where every partial then is.

use timbre_attributes::hla::point_rate_hz;
use timbre_f0::midi_to_hz;
use timbre_kernels::Random;
use timbre_noise::residual::play::centre_hz;

use super::bank::{Bands, Bank, Frame, Hiss};
use super::channel::Channel;
use super::lanes::{Row, Traits};
use super::mix::{Layers, Tables};
use super::motion::wrapped;
use super::table::TILT_DB;
use super::timeline::Clock;

/// How long a stolen voice takes to fade out.
const STEAL_SECS: f64 = 0.005;

/// log₂ 440.
const A4_OCTAVES: f32 = 8.781_36;

/// What keeps a voice sounding, from the least claim to its place to the greatest.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hold {
    #[default]
    Free,
    Stolen,
    Released,
    Pedal,
    Key,
}

/// What all voices share.
#[derive(Debug, Clone)]
pub(super) struct Shared {
    pub(super) tables: Tables,
    pub(super) rate_hz: f64,
    pub(super) hiss: Hiss,
    /// Each band of noise, in octaves above 1 Hz.
    band_octaves: Bands,
    /// Room for the rows of the voice whose turn it is.
    held: Vec<Row>,
    released: Vec<Row>,
}

/// Which note a voice plays.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Key {
    pub(super) channel: usize,
    pub(super) pitch: f64,
    /// How many notes came before it.
    pub(super) number: u64,
}

#[derive(Debug, Clone)]
pub(super) struct Voice {
    pub(super) key: Key,
    pub(super) hold: Hold,
    state: State,
    random: Random,
    bank: Bank,
    traits: Vec<Traits>,
    /// The power that it wants in each band of noise in this frame.
    breath: Option<Bands>,
}

/// All that starts afresh with a note.
#[derive(Debug, Clone, Copy, Default)]
struct State {
    layers: Layers,
    groups: usize,
    /// The amount of morph that the voice's traits and `stage_secs` were read for.
    morph: Option<f64>,
    stage_secs: [f64; 3],
    /// The clock and the turns of a steady vibrato and tremolo, at the start of the frame.
    clock: Clock,
    turns: [f64; 2],
    rates_hz: [f64; 2],
    /// The samples of a whole frame, of this one, and those of this one that have been played.
    frame_len: usize,
    len: usize,
    played: usize,
    /// The samples since noise was last due, which keeps its pace when frames are cut short.
    undrawn: usize,
    /// Whether the voice ends with this frame.
    last: bool,
}

impl Shared {
    pub(super) fn new(tables: Tables, rate_hz: f64, seed: u64) -> Self {
        let rows = vec![Row::default(); tables.groups()];
        let band_octaves = std::array::from_fn(|band| centre_hz(band).log2() as f32);
        Self {
            tables,
            rate_hz,
            hiss: Hiss::new(rate_hz, seed),
            band_octaves,
            held: rows.clone(),
            released: rows,
        }
    }
}

impl Voice {
    pub(super) fn new(groups: usize) -> Self {
        Self {
            key: Key::default(),
            hold: Hold::Free,
            state: State::default(),
            random: Random::new(0, 0),
            bank: Bank::new(groups),
            traits: vec![Traits::default(); groups],
            breath: None,
        }
    }

    pub(super) fn start(&mut self, key: Key, velocity: f64, seed: u64, shared: &Shared) {
        let frame_len = (shared.rate_hz / point_rate_hz(midi_to_hz(key.pitch))).round().max(1.0);
        let layers = shared.tables.layers(key.pitch, velocity);
        (self.key, self.hold, self.random) = (key, Hold::Key, Random::new(seed, key.number));
        self.state = State { layers, frame_len: frame_len as usize, ..State::default() };
    }

    /// Whether the voice has played any sample that is still to be followed by another.
    pub(super) fn is_heard(&self) -> bool {
        self.hold != Hold::Free && self.state.morph.is_some()
    }

    /// Makes a change of the channel's controls count from the next sample on.
    pub(super) fn interrupt(&mut self) {
        if self.hold > Hold::Stolen {
            (self.state.len, self.state.last) = (self.state.played, false);
        }
    }

    /// Moves on to a weaker `hold`, unless it has one already.
    pub(super) fn let_go(&mut self, hold: Hold) {
        if hold < self.hold && hold < Hold::Pedal {
            self.interrupt();
        }
        self.hold =
            if self.is_heard() || hold == Hold::Pedal { self.hold.min(hold) } else { Hold::Free };
    }

    /// Adds the next samples to `out`, of which the first is number `now` of the synthesiser's.
    pub(super) fn add_to(
        &mut self,
        out: &mut [f32],
        now: u64,
        channel: &Channel,
        shared: &mut Shared,
    ) {
        let mut done = 0;
        while done < out.len() && self.hold != Hold::Free {
            if self.state.played == self.state.len {
                self.next_frame(now + done as u64, channel, shared);
            }
            let state = &mut self.state;
            let count = (state.len - state.played).min(out.len() - done);
            self.bank.add(state.played, &mut out[done..done + count]);
            if let Some(powers) = &self.breath {
                shared.hiss.want(now + done as u64..now + (done + count) as u64, powers);
            }
            (state.played, done) = (state.played + count, done + count);
            if state.last && state.played == state.len {
                self.hold = Hold::Free;
            }
        }
    }

    fn next_frame(&mut self, now: u64, channel: &Channel, shared: &mut Shared) {
        let state = &mut self.state;
        let played = std::mem::take(&mut state.played);
        if self.hold == Hold::Stolen {
            (state.len, state.last) = ((STEAL_SECS * shared.rate_hz) as usize, true);
            self.bank.fade(played, state.len);
            self.breath = None;
            return;
        }
        (state.clock, state.turns) = state.after(played as f64 / shared.rate_hz);
        if self.hold == Hold::Released {
            state.clock.release();
        }
        (state.len, state.undrawn) = (state.frame_len, state.undrawn + played);
        let end_secs = (now + state.len as u64) as f64 / shared.rate_hz;
        self.follow_morph(channel.morph.at(end_secs), &shared.tables);
        self.aim(played, end_secs, channel, shared);
    }

    /// Reads all that depends on the morph alone. The first time, that includes the phases.
    fn follow_morph(&mut self, morph: f64, tables: &Tables) {
        let state = &mut self.state;
        let mix = tables.mix(&state.layers, morph);
        match state.morph.replace(morph) {
            Some(before) if before == morph => return,
            Some(_) => {}
            None => {
                state.groups = mix.groups();
                self.bank.start((0..state.groups).map(|group| mix.phases(group)), &mut self.random);
            }
        }
        mix.read_traits(&mut self.traits[..state.groups]);
        state.stage_secs = mix.stage_secs();
    }

    /// Aims every partial at where it is to be at `end_secs`, when this frame ends.
    fn aim(&mut self, played: usize, end_secs: f64, channel: &Channel, shared: &mut Shared) {
        let Shared { tables, rate_hz, band_octaves, held, released, .. } = shared;
        let state = &mut self.state;
        let (clock, turns) = state.after(state.len as f64 / *rate_hz);
        let mix = tables.mix(&state.layers, channel.morph.at(end_secs));
        let (held_rows, release_rows) = (clock.held_rows(1), clock.release_rows());
        let motion = mix.motion(clock);
        let [vibrato, tremolo] = motion.swings;
        let detune = ((vibrato.parts(turns[0])[0] + motion.drift_cents) / 1200.0).exp2();
        let fundamental = midi_to_hz(self.key.pitch + channel.bend_semitones) / *rate_hz;
        let groups = tables.audible_groups(fundamental * detune).min(state.groups);

        mix.read_rows(|table| &table.held, held_rows, &mut held[..groups]);
        mix.add_flutter(clock, &mut held[..groups]);
        if let Some(rows) = release_rows {
            mix.read_rows(|table| &table.released, rows, &mut released[..groups]);
        }
        let (brightness, due) = (channel.brightness.at(end_secs), state.undrawn >= state.len);
        let frame = Frame {
            len: state.len,
            traits: &self.traits[..groups],
            held,
            released: release_rows.map(|_| &released[..]),
            fundamental: fundamental as f32,
            hertz: rate_hz.recip() as f32,
            detune: detune as f32,
            gain: mix.gain(brightness) as f32,
            tilt_db: (TILT_DB * brightness) as f32,
            overtime_secs: clock.overtime_secs as f32,
            tremolo_db: tremolo.parts(turns[1]).map(|db| db as f32),
            common: due.then(|| [self.random.normal(), self.random.normal()]),
        };
        self.bank.aim(played, &frame);
        let key_octaves =
            ((self.key.pitch + channel.bend_semitones - 69.0) / 12.0) as f32 + A4_OCTAVES;
        let octaves = || band_octaves.map(|band| (band - key_octaves).max(0.0));
        self.breath = mix.breath(clock).map(|amplitudes| powers(amplitudes, octaves, &frame));
        state.undrawn -= if due { state.len } else { 0 };
        (state.rates_hz, state.last) = ([vibrato.rate_hz(), tremolo.rate_hz()], clock.has_ended());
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
        let amplitude = amplitudes[band] * gains[band] * frame.gain;
        // Its square must be neither subnormal nor infinite.
        if amplitude > 1e-15 { amplitude.min(1e15).powi(2) } else { 0.0 }
    })
}

impl State {
    /// The clock and the turns, `secs` into the frame.
    fn after(&self, secs: f64) -> (Clock, [f64; 2]) {
        let mut clock = self.clock;
        clock.advance(secs, self.stage_secs);
        (clock, [0, 1].map(|i| wrapped(self.turns[i] + self.rates_hz[i] * secs)))
    }
}
