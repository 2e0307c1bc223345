//! Resampling partials, each with its own times, onto one set of frames, and assigning them to SIMD
//! lanes.

use std::f64::consts::TAU;
use std::ops::Range;

use timbre_core::render::add_low_band;
use timbre_core::{Error, ErrorKind, LowBand, Partial, Partials};
use timbre_kernels::fft::{Complex32, InverseFft, RealFft, fast_len};
use timbre_kernels::{hermite, round, sort, sort_by_key};

use super::outline;
use super::sheet::{Cell, Group};
use crate::live::lanes::GROUP;

/// The longest frame in seconds, and the shortest as a share of the key's period.
pub(super) const MAX_FRAME_SECS: f64 = 0.004;
const MIN_FRAME_PERIODS: f64 = 0.2;

/// A partial with no number that finds none of these lanes free is left out.
const MAX_LANES: usize = 1024;

/// A partial with no number that lasts this long is a tone.
const TONE_SECS: f64 = 0.25;

/// A harmonic whose kinks (second differences of amplitude) have less than this share of its power
/// is all tone.
const PURE: f64 = 0.15;

/// Pitch and purity are taken over this long on each side.
const PITCH_SECS: f64 = 0.01;
const PURITY_SECS: f64 = 0.04;

/// The times of the frames. They are those of the partials' own points where possible, since
/// interpolation dulls the noise.
pub(super) fn frames(partials: &Partials, key_hz: f64) -> Vec<f64> {
    let (mut points, mut last): (Vec<f64>, &[f64]) = (Vec::new(), &[]);
    for times in partials.partials().iter().map(Partial::times_secs) {
        // Harmonics mostly share their times.
        let first = last.partition_point(|&secs| secs < times[0]);
        if !last[first..].starts_with(times) {
            points.extend(times);
            last = times;
        }
    }
    sort(&mut points);
    let (mut times_secs, end_secs) = (vec![0.0], partials.duration_secs().max(MAX_FRAME_SECS));
    let shortest_secs = (MIN_FRAME_PERIODS / key_hz).min(0.25 * MAX_FRAME_SECS);
    for secs in points.into_iter().filter(|&secs| secs < end_secs - shortest_secs).chain([end_secs])
    {
        let from = times_secs[times_secs.len() - 1];
        if secs - from >= shortest_secs {
            let parts = ((secs - from) / MAX_FRAME_SECS).ceil();
            times_secs
                .extend((1..=parts as u32).map(|i| from + (secs - from) * f64::from(i) / parts));
        }
    }
    times_secs
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Harmonic,
    Other,
    LowBand,
}

/// A partial with the frames that it sounds in, and one of silence on each side.
struct Track<'a> {
    partial: &'a Partial,
    kind: Kind,
    frames: Range<usize>,
}

pub(super) fn groups(
    partials: &Partials,
    times_secs: &[f64],
    key_hz: f64,
    room: &mut usize,
) -> Result<Vec<Group>, Error> {
    let low_band = partials.low_band().map(|band| as_partial(band, times_secs)).transpose()?;
    let kind = |p: &Partial| if p.harmonic().is_some() { Kind::Harmonic } else { Kind::Other };
    let all = partials.partials().iter().map(|partial| (partial, kind(partial)));
    let track = |(partial, kind): (_, _)| {
        let times = Partial::times_secs(partial);
        let first = times_secs.partition_point(|&secs| secs < times[0]).saturating_sub(1);
        let end = times_secs.partition_point(|&secs| secs <= times[times.len() - 1]) + 1;
        Track { partial, kind, frames: first..end.min(times_secs.len()) }
    };
    let tracks = low_band.iter().map(|partial| (partial, Kind::LowBand)).chain(all).map(track);
    let lanes = share_lanes(tracks.collect());
    let group = |lanes: &[Vec<Track<'_>>]| {
        let len = lanes.iter().flatten().map(|track| track.frames.end).max().unwrap_or(0);
        let full = || {
            Error::new(
                ErrorKind::TooLarge,
                "the instrument needs more memory than the limit allows",
            )
        };
        *room = room.checked_sub(len * size_of::<Cell>() / size_of::<f32>()).ok_or_else(full)?;
        let mut group = Group { cells: vec![Cell::default(); len], ..Group::default() };
        for (k, lane) in lanes.iter().enumerate() {
            let mut reached = (0, 0.0);
            lane.iter()
                .rev()
                .for_each(|track| group.lay(k, track, &mut reached, times_secs, key_hz));
        }
        Ok(group)
    };
    lanes.chunks(GROUP).map(group).collect()
}

/// The tracks of each lane, the latest first. Those that last longest get the first lanes, so that
/// the last groups soon fall silent.
fn share_lanes(tracks: Vec<Track<'_>>) -> Vec<Vec<Track<'_>>> {
    let (mut others, own): (Vec<_>, Vec<_>) =
        tracks.into_iter().partition(|t| t.kind == Kind::Other);
    let mut lanes: Vec<_> = own.into_iter().take(MAX_LANES).map(|track| vec![track]).collect();
    let mut free_until = vec![0; lanes.len()];
    sort_by_key(&mut others, |track| -(track.frames.end as f64));
    for track in others {
        let lane =
            free_until.iter().position(|&until| track.frames.end <= until).unwrap_or(lanes.len());
        if lane < MAX_LANES {
            lanes.resize_with(lanes.len().max(lane + 1), Vec::new);
            free_until.resize(lanes.len(), 0);
            free_until[lane] = track.frames.start;
            lanes[lane].push(track);
        }
    }
    lanes
}

impl Group {
    /// Writes a track to lane `k` after its earlier tracks. `reached` holds the lane's last frame
    /// so far, and its phase there in turns.
    fn lay(
        &mut self,
        k: usize,
        track: &Track<'_>,
        reached: &mut (usize, f64),
        times: &[f64],
        key_hz: f64,
    ) {
        let (Range { start, end }, mean_hz) =
            (track.frames.clone(), track.partial.mean_frequency_hz());
        let points = sample(track.partial, &times[start..end]);
        let bin = if track.kind == Kind::LowBand { 0 } else { outline::bin(mean_hz / key_hz) };
        if start == 0 {
            self.phases[k] = (points[0].1 - round(points[0].1)) as f32;
        } else {
            // In the silence before the track, the oscillator runs at a frequency near the track's
            // own, chosen so that it arrives at the right phase.
            let secs = times[start] - times[reached.0];
            let missed = points[0].1 - reached.1 - mean_hz * secs;
            let hz = mean_hz + (missed - round(missed)) / secs;
            self.cells[reached.0..start]
                .iter_mut()
                .for_each(|cell| cell.frequency_hz[k] = hz as f32);
        }
        let is_tone = track.kind == Kind::Other && times[end - 1] - times[start] >= TONE_SECS;
        for (i, cell) in self.cells[start..end].iter_mut().enumerate() {
            let next = points.get(i + 1).map(|next| (next.1 - points[i].1, times[start + i + 1]));
            cell.frequency_hz[k] =
                next.map_or(mean_hz, |(turns, t)| turns / (t - times[start + i])) as f32;
            (cell.amplitude[k], cell.bin[k]) = (points[i].0, bin);
            cell.purity[k] = if is_tone { u8::MAX } else { 0 };
        }
        *reached = (end - 1, points[points.len() - 1].1);
        match track.kind {
            Kind::Harmonic => {
                self.centres_hz[k] = mean_hz as f32;
                self.sharpen(k, start..end);
                self.measure_purity(k, times, key_hz);
            }
            Kind::Other => self.moves[k] = 1.0,
            Kind::LowBand => {}
        }
    }

    /// Straight lines between frames dull the noise between harmonics by 2 dB. This adjusts the
    /// values so that the lines lie nearest to the true curve, and leaves the phase the same in the
    /// long run.
    fn sharpen(&mut self, k: usize, frames: Range<usize>) {
        let values = |cell: &Cell| [cell.amplitude[k], cell.frequency_hz[k]];
        let mut before = values(&self.cells[frames.start]);
        for i in frames.clone() {
            let (own, after) =
                (values(&self.cells[i]), values(&self.cells[(i + 1).min(frames.end - 1)]));
            let [amplitude, hz] =
                [0, 1].map(|j| own[j] + (2.0 * own[j] - before[j] - after[j]) / 12.0);
            (self.cells[i].amplitude[k], self.cells[i].frequency_hz[k]) = (amplitude.max(0.0), hz);
            before = own;
        }
    }

    /// Noise changes its amplitude from one period to the next, and a tone does not.
    fn measure_purity(&mut self, k: usize, times_secs: &[f64], key_hz: f64) {
        let frame_secs = times_secs[times_secs.len() - 1] / times_secs.len() as f64;
        let [lag, reach] =
            [key_hz.recip(), PURITY_SECS].map(|secs| ((secs / frame_secs) as usize).max(1));
        let amplitude =
            |i: usize| self.cells.get(i).map_or(0.0, |cell| f64::from(cell.amplitude[k]));
        let terms = (0..self.cells.len()).map(|i| {
            let kink = amplitude(i.saturating_sub(lag)) - 2.0 * amplitude(i) + amplitude(i + lag);
            [kink * kink, amplitude(i).powi(2)]
        });
        for (i, rough) in moving_ratios(terms, reach.max(4 * lag)).into_iter().enumerate() {
            self.cells[i].purity[k] = (255.0 * (1.0 - rough) / (1.0 - PURE)) as u8;
        }
    }
}

/// How far the harmonics together lie from their mean frequencies, in each frame.
pub(super) fn bends(groups: &[Group], times_secs: &[f64]) -> Vec<f32> {
    let terms = (0..times_secs.len()).map(|frame| {
        let mut sums = [0.0; 2];
        for (group, cell) in groups.iter().filter_map(|g| Some((g, g.cells.get(frame)?))) {
            for k in (0..GROUP).filter(|&k| group.centres_hz[k] > 0.0) {
                let weight = (f64::from(cell.amplitude[k]) * f64::from(cell.purity[k])).powi(2);
                let lead = f64::from(cell.frequency_hz[k] / group.centres_hz[k] - 1.0);
                sums = [sums[0] + weight * lead.clamp(-0.2, 0.2), sums[1] + weight];
            }
        }
        sums
    });
    let reach = PITCH_SECS * times_secs.len() as f64 / times_secs[times_secs.len() - 1];
    moving_ratios(terms, reach as usize)
        .into_iter()
        .map(|lead| 1.0 + lead.clamp(-0.2, 0.2) as f32)
        .collect()
}

/// For each index, the sum of the first values of `terms` within `reach` of it, divided by the sum
/// of the second values.
fn moving_ratios(terms: impl Iterator<Item = [f64; 2]>, reach: usize) -> Vec<f64> {
    let mut sums = vec![[0.0; 2]];
    sums.extend(terms.scan([0.0; 2], |sum, [a, b]| {
        *sum = [sum[0] + a, sum[1] + b];
        Some(*sum)
    }));
    let ratio = |i: usize| {
        let (from, to) = (sums[i.saturating_sub(reach)], sums[(i + reach + 1).min(sums.len() - 1)]);
        (to[0] - from[0]) / (to[1] - from[1]).max(1e-12 * to[1] + 1e-100)
    };
    (0..sums.len() - 1).map(ratio).collect()
}

/// The amplitude and the unwrapped phase of a partial at each of some rising times.
fn sample(partial: &Partial, times_secs: &[f64]) -> Vec<(f32, f64)> {
    let (times, hz, amplitudes) =
        (partial.times_secs(), partial.frequencies_hz(), partial.amplitudes());
    let (turns, mut i): (Vec<f64>, _) = (partial.unwrapped_turns().collect(), 0);
    let at = |&secs: &f64| {
        while times.get(i + 1).is_some_and(|&next| next < secs) {
            i += 1;
        }
        let Some(next) = times.get(i + 1).filter(|_| secs >= times[i]) else {
            return (0.0, turns[i] + hz[i] * (secs - times[i]));
        };
        let (span, later) = (next - times[i], (secs - times[i]) / (next - times[i]));
        let amplitude = amplitudes[i] + later as f32 * (amplitudes[i + 1] - amplitudes[i]);
        (amplitude, hermite([turns[i], turns[i + 1]], [span * hz[i], span * hz[i + 1]], later))
    };
    times_secs.iter().map(at).collect()
}

/// The low band, less its offset, as the one sinusoid that has the same waveform.
fn as_partial(band: &LowBand, frames_secs: &[f64]) -> Result<Partial, Error> {
    let len = 2 * frames_secs.len();
    let (rate_hz, size) = (len as f64 / frames_secs[frames_secs.len() - 1], fast_len(2 * len));
    let end = ((band.times_secs()[band.times_secs().len() - 1] * rate_hz).ceil() as usize).min(len);
    let mut forward = RealFft::new(size);
    let spectrum = forward.transform(|samples| {
        samples.fill(0.0);
        samples[..end].fill(-band.offset());
        add_low_band(&mut samples[..end], 0, band, rate_hz, 1.0);
    });
    let mut values: Vec<Complex32> = spectrum.iter().map(|bin| bin * (2.0 / size as f32)).collect();
    values[0] *= 0.5;
    values.resize(size, Complex32::ZERO);
    InverseFft::new(size).transform(&mut values);
    let hz =
        |i: usize| f64::from((values[i + 1] * values[i].conj()).arg()).max(0.0) * rate_hz / TAU;
    Partial::with_phases(
        (0..len).map(|i| i as f64 / rate_hz).collect(),
        (0..len).map(hz).collect(),
        values[..len].iter().map(|value| value.norm()).collect(),
        values[..len].iter().map(|value| value.arg()).collect(),
    )
}
