//! Writing SPEAR text, by partial.

use std::io::{self, Write};

use timbre_core::Partials;

use super::{BY_PARTIAL, Layout};
use crate::output::Output;

/// Numbers are written with just enough digits to be read back exactly.
pub(crate) fn encode(out: &mut Output, sound: &Partials) -> io::Result<()> {
    let Layout { name, point_type, count, data } = BY_PARTIAL;
    writeln!(out, "{name}\npoint-type {point_type}\n{count} {}\n{data}", sound.partials().len())?;
    for (index, partial) in sound.partials().iter().enumerate() {
        let times = partial.times_secs();
        writeln!(out, "{index} {} {} {}", times.len(), times[0], times[times.len() - 1])?;
        let points = times.iter().zip(partial.frequencies_hz()).zip(partial.amplitudes());
        let mut separator = "";
        for ((secs, hz), amplitude) in points {
            write!(out, "{separator}{secs} {hz} {amplitude}")?;
            separator = " ";
        }
        writeln!(out)?;
    }
    Ok(())
}
