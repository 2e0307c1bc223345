//! From regions to the text of an SFZ file.

use std::path::Component;

use timbre_core::{Error, ErrorKind, check};

use super::Region;

/// Encodes `regions` as SFZ text, in opcodes that every player knows. Their paths are taken as
/// relative to the file. A zone's class is left out, and its pitch is rounded to a cent.
///
/// # Errors
/// [`InvalidModel`](ErrorKind::InvalidModel), naming the region, for a value out of range, or a path
/// that SFZ cannot hold: one that is not relative, or has `=`, `<`, `$`, a quote or a line break.
pub fn encode_sfz(regions: &[Region]) -> Result<String, Error> {
    let line = |(i, region)| line(region).map_err(|error| error.within(format!("regions[{i}]")));
    regions.iter().enumerate().map(line).collect()
}

fn line(region: &Region) -> Result<String, Error> {
    let (zone, mut words) = (&region.zone, vec!["<region>".to_owned()]);
    words.push(format!("lokey={} hikey={}", zone.keys.start(), zone.keys.end()));
    if let Some(velocities) = &zone.velocities {
        words.push(format!("lovel={} hivel={}", velocities.start(), velocities.end()));
    }
    if let Some(pitch) = zone.pitch {
        check::field("zone.pitch", pitch, 0.0..=127.0)?;
        let cents = (100.0 * (pitch.round() - pitch)).round() as i32;
        words.push(format!("pitch_keycenter={} tune={cents}", pitch.round()));
    } else {
        words.push("pitch_keycenter=sample".to_owned());
    }
    check::field("zone.gain_db", zone.gain_db, -144.0..=48.0)?;
    words.push(format!("volume={:.2}", zone.gain_db));
    words.extend(zone.key_off.then(|| "trigger=release".to_owned()));
    words.extend((zone.span.start > 0).then(|| format!("offset={}", zone.span.start)));
    words.extend((zone.span.end < usize::MAX).then(|| format!("end={}", last(zone.span.end))));
    words.push(zone.looped.as_ref().map_or("loop_mode=no_loop".to_owned(), |looped| {
        format!(
            "loop_mode=loop_continuous loop_start={} loop_end={}",
            looped.start,
            last(looped.end)
        )
    }));
    if let Some(secs) = zone.release_secs {
        check::field("zone.release_secs", secs, 0.0..=100.0)?;
        words.push(format!("ampeg_release={secs:.3}"));
    }
    // Some players take all that is left of the line for the path.
    Ok(format!("{} sample={}\n", words.join(" "), path(region)?))
}

fn last(end: usize) -> i64 {
    end.min(u32::MAX as usize) as i64 - 1
}

fn path(region: &Region) -> Result<String, Error> {
    let is_plain = |name: &&str| {
        let is_syntax = |c: char| c.is_control() || "=<$*\\\"\u{201c}\u{201d}".contains(c);
        !name.contains(is_syntax) && name.trim() == *name && !name.contains(" #")
    };
    let names = region.path.components().map(|part| match part {
        Component::Prefix(_) | Component::RootDir => None,
        _ => part.as_os_str().to_str().filter(is_plain),
    });
    let names = names.collect::<Option<Vec<&str>>>().filter(|names| !names.is_empty());
    let message = || {
        format!(
            "path is {:?}; SFZ needs a relative path without characters such as =, <, $ or quotes",
            region.path
        )
    };
    names.map(|names| names.join("/")).ok_or_else(|| Error::new(ErrorKind::InvalidModel, message()))
}
