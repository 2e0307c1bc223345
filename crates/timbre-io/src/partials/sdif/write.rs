//! From partials to SDIF frames.

use std::io;

use timbre_core::{Partial, Partials};

use super::frames::{Frame, Writer};
use super::{BREAKPOINTS, LABELS, LOW_BAND, NAMES, TRACKS, TYPES, names};
use crate::output::Output;

// SDIF fixes the first two.
const NAMES_STREAM: u32 = 0xffff_fffd;
const TYPES_STREAM: u32 = 0xffff_fffe;
const POINTS_STREAM: u32 = 0;
const LABELS_STREAM: u32 = 1;
const LOW_BAND_STREAM: u32 = 2;

/// Csound's `sdif2ad` refuses an index of 0.
const FIRST_INDEX: f64 = 1.0;

const DECLARATIONS: &str = "\
1MTD RBEP {Index, Frequency, Amplitude, Phase, Noise, TimeOffset}
1FTD RBEP {RBEP Breakpoints;}
1MTD RBEL {Index, Label}
1FTD RBEL {RBEL Labels;}
1MTD XLOW {Time, Value}
1FTD XLOW {XLOW LowBand;}
";

pub(crate) fn encode(out: &mut Output, sound: &Partials) -> io::Result<()> {
    let mut writer = Writer::new(out)?;
    let preamble = |kind, stream| Frame { kind, time_secs: f64::MIN, stream };
    writer.text(&preamble(NAMES, NAMES_STREAM), &names::encode(sound))?;
    writer.text(&preamble(TYPES, TYPES_STREAM), DECLARATIONS)?;

    // Frame times must never decrease, and a partial may start before 0.
    let partials = sound.partials();
    let time_secs = partials.iter().map(|partial| partial.times_secs()[0]).fold(0.0, f64::min);
    let label = |(index, partial): (usize, &Partial)| {
        Some([index as f64 + FIRST_INDEX, partial.harmonic()?.into()])
    };
    let labels: Vec<_> = partials.iter().enumerate().filter_map(label).collect();
    if !labels.is_empty() {
        let frame = Frame { kind: LABELS, time_secs, stream: LABELS_STREAM };
        writer.floats(&frame, 2, labels.as_flattened())?;
    }
    if let Some(band) = sound.low_band() {
        let points = band.times_secs().iter().zip(band.values());
        let values: Vec<_> = points.flat_map(|(&secs, &value)| [secs, value.into()]).collect();
        writer.floats(&Frame { kind: LOW_BAND, time_secs, stream: LOW_BAND_STREAM }, 2, &values)?;
    }
    write_points(&mut writer, partials)
}

fn write_points(writer: &mut Writer, partials: &[Partial]) -> io::Result<()> {
    let timeline = Timeline::new(partials);
    let (kind, columns, frames): (_, _, Vec<&[Entry]>) = if timeline.has_gaps() {
        (BREAKPOINTS, 6, timeline.shared_frames().collect())
    } else {
        (TRACKS, 4, timeline.frames().collect())
    };
    let mut values = Vec::new();
    for entries in frames {
        values.clear();
        for entry in entries {
            let (partial, point) = (&partials[entry.partial as usize], entry.point as usize);
            let row = [
                f64::from(entry.partial) + FIRST_INDEX,
                partial.frequencies_hz()[point],
                partial.amplitudes()[point].into(),
                partial.phases_rad()[point].into(),
                0.0,
                entry.time_secs - entries[0].time_secs,
            ];
            values.extend_from_slice(&row[..columns]);
        }
        let frame = Frame { kind, time_secs: entries[0].time_secs, stream: POINTS_STREAM };
        writer.floats(&frame, columns, &values)?;
    }
    Ok(())
}

/// Every point of every partial, in order of time and then of partial.
struct Timeline {
    entries: Vec<Entry>,
    partials: usize,
}

struct Entry {
    time_secs: f64,
    partial: u32,
    point: u32,
}

impl Timeline {
    fn new(partials: &[Partial]) -> Self {
        let mut entries = Vec::with_capacity(partials.iter().map(|p| p.times_secs().len()).sum());
        for (partial, times) in (0..).zip(partials.iter().map(Partial::times_secs)) {
            entries.extend((0..).zip(times).map(|(point, &time_secs)| Entry {
                time_secs,
                partial,
                point,
            }));
        }
        // Each partial is in order already, and the stable sort merges such runs.
        entries.sort_by(|a, b| a.time_secs.total_cmp(&b.time_secs));
        Self { entries, partials: partials.len() }
    }

    /// The points that share a time.
    fn frames(&self) -> impl Iterator<Item = &[Entry]> {
        self.entries.chunk_by(|a, b| a.time_secs == b.time_secs)
    }

    /// Groups points into fewer frames: a later point joins a frame if a 32-bit offset gives its
    /// time exactly. Otherwise the frame headers of thinned partials would take more space than the
    /// points.
    fn shared_frames(&self) -> impl Iterator<Item = &[Entry]> {
        let (mut rest, mut last_seen) = (&self.entries[..], vec![0; self.partials]);
        std::iter::from_fn(move || {
            let start_secs = rest.first()?.time_secs;
            let fits = |entry: &&Entry| {
                let seen = std::mem::replace(&mut last_seen[entry.partial as usize], rest.len());
                let offset_secs = entry.time_secs - start_secs;
                let is_exact = f64::from(offset_secs as f32) == offset_secs;
                seen != rest.len() && is_exact && start_secs + offset_secs == entry.time_secs
            };
            let count = rest.iter().take_while(fits).count();
            rest.split_off(..count)
        })
    }

    /// Whether some partial skips a frame, which in 1TRC would end it.
    fn has_gaps(&self) -> bool {
        let mut due_frames = vec![0; self.partials];
        self.frames().enumerate().any(|(frame, entries)| {
            entries.iter().any(|entry| {
                let due = std::mem::replace(&mut due_frames[entry.partial as usize], frame + 1);
                entry.point > 0 && due != frame
            })
        })
    }
}
