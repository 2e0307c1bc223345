//! What the opcodes of a region say of its sample.

use std::ops::{Range, RangeInclusive};

use timbre_core::{Error, Zone};

use super::opcodes::Opcodes;

const MIDI: RangeInclusive<f64> = 0.0..=127.0;
const SAMPLES: RangeInclusive<f64> = -1.0..=u32::MAX as f64;

/// A shorter release only keeps a sampler from clicking, and says nothing of the instrument.
const MIN_RELEASE_SECS: f64 = 0.01;

pub(super) fn read(opcodes: &Opcodes) -> Result<Zone, Error> {
    let mut zone = Zone::default();
    let key = |name, or| Ok::<_, Error>(opcodes.key(name)?.map_or(or, |key| key as u8));
    zone.keys = key("lokey", 0)?..=key("hikey", 127)?;
    zone.pitch = pitch(opcodes, &zone.keys)?;
    zone.velocities = Some(velocities(opcodes)?);
    let switch = opcodes.key("sw_last")?;
    let label = opcodes.text("sw_label").map(str::to_owned);
    zone.class = switch.map(|key| label.unwrap_or_else(|| format!("key switch {key}")));
    zone.key_off = opcodes.is("trigger", &["release", "release_key"]);
    for level in ["", "group_", "master_", "global_"] {
        zone.gain_db += opcodes.number(&format!("{level}volume"), -144.0..=48.0)?.unwrap_or(0.0);
    }
    // An amplitude of 0 is ignored: the library expects a controller to raise it.
    let percent = opcodes.number("amplitude", 0.0..=1e4)?.filter(|&percent| percent > 0.0);
    zone.gain_db += 20.0 * (percent.unwrap_or(100.0) / 100.0).log10().max(-7.0);
    zone.span = span(opcodes, "offset", "end")?;
    let has_points = ["loop_start", "loop_end"].iter().any(|name| opcodes.get(name).is_some());
    let loops = has_points && !opcodes.is("loop_mode", &["no_loop", "one_shot"]);
    zone.looped = Some(span(opcodes, "loop_start", "loop_end")?).filter(|_| loops);
    let release_secs = opcodes.number("ampeg_release", 0.0..=100.0)?;
    zone.release_secs = release_secs.filter(|&secs| secs >= MIN_RELEASE_SECS);
    Ok(zone)
}

/// Why no key plays the region as a note or a key-off noise, if none does.
pub(super) fn unplayed(opcodes: &Opcodes, zone: &Zone) -> Result<Option<&'static str>, Error> {
    let is_off =
        opcodes.key("hikey")? == Some(-1.0) || zone.keys.is_empty() || zone.span.is_empty();
    Ok(if opcodes.suffixes("on_locc").chain(opcodes.suffixes("on_hicc")).next().is_some() {
        Some("a controller triggers it, and no key does")
    } else if is_off {
        Some("it is switched off")
    } else if needs_controller(opcodes)? {
        Some("it waits for a pedal or another controller")
    } else if opcodes.is("trigger", &["legato"]) {
        Some("it is a transition between notes")
    } else if opcodes.is("direction", &["reverse"]) {
        Some("it is played backwards")
    } else if is_fixed(opcodes)? && zone.pitch.is_none() && !zone.key_off {
        Some("it is the same noise at every key")
    } else {
        None
    })
}

/// The opcodes that tell apart alternative takes, which are played in turn or at random.
pub(super) fn turn(opcodes: &Opcodes) -> [Option<&str>; 3] {
    ["seq_position", "lorand", "hirand"].map(|name| opcodes.text(name))
}

fn is_fixed(opcodes: &Opcodes) -> Result<bool, Error> {
    Ok(opcodes.number("pitch_keytrack", -1200.0..=1200.0)? == Some(0.0))
}

/// The sample's own pitch. Tuning is subtracted, because a sample that must be tuned down is sharp.
fn pitch(opcodes: &Opcodes, keys: &RangeInclusive<u8>) -> Result<Option<f64>, Error> {
    let centre = if is_fixed(opcodes)? {
        (keys.start() == keys.end()).then(|| f64::from(*keys.start()))
    } else if opcodes.is("pitch_keycenter", &["sample"]) {
        None
    } else {
        Some(opcodes.key("pitch_keycenter")?.unwrap_or(60.0))
    };
    let semitones = opcodes.number("transpose", -127.0..=127.0)?.unwrap_or(0.0);
    let cents = opcodes.number("tune", -9600.0..=9600.0)?.unwrap_or(0.0);
    Ok(centre.map(|key| (key - semitones - cents / 100.0).clamp(0.0, 127.0)))
}

/// The region's range of velocities. Where layers crossfade, by velocity or by a controller, it is
/// the range in which this layer is at full level.
fn velocities(opcodes: &Opcodes) -> Result<RangeInclusive<u8>, Error> {
    let limit = |plain: &str, fade: &str| -> Result<Option<f64>, Error> {
        let prefix = format!("{fade}cc");
        let by_controller = opcodes.suffixes(&prefix).next().map(|cc| format!("{prefix}{cc}"));
        let names = [format!("{fade}vel"), plain.to_owned()].into_iter().chain(by_controller);
        names.filter_map(|name| opcodes.number(&name, MIDI).transpose()).next().transpose()
    };
    let low = limit("lovel", "xfin_hi")?.unwrap_or(1.0).max(1.0) as u8;
    let high = limit("hivel", "xfout_lo")?.unwrap_or(127.0).max(1.0) as u8;
    Ok(low.min(high)..=low.max(high))
}

/// A range of samples. SFZ's end is inclusive and ours is exclusive.
fn span(opcodes: &Opcodes, first: &str, last: &str) -> Result<Range<usize>, Error> {
    let start = opcodes.number(first, SAMPLES)?.map_or(0, |n| n as usize);
    Ok(start..opcodes.number(last, SAMPLES)?.map_or(usize::MAX, |n| (n + 1.0) as usize))
}

/// Whether the initial value of some controller lies outside the range that the region needs.
fn needs_controller(opcodes: &Opcodes) -> Result<bool, Error> {
    for number in opcodes.suffixes("locc").chain(opcodes.suffixes("hicc")) {
        let value = |name: &str| opcodes.number(&format!("{name}{number}"), MIDI);
        let fine = value("set_hdcc")?.map(|share| 127.0 * share);
        let initial = value("set_cc")?.or(fine).unwrap_or(0.0);
        if initial < value("locc")?.unwrap_or(0.0) || initial > value("hicc")?.unwrap_or(127.0) {
            return Ok(true);
        }
    }
    Ok(false)
}
