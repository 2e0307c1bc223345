//! Our entries in the table of names and values: what SDIF itself has no field for.

use timbre_core::{Error, Partials};

use crate::format_error;

/// Version 1 counts partials from 0, and is otherwise the same.
const VERSION: u32 = 2;

const VERSION_NAME: &str = "TimbreFormatVersion";
const SAMPLE_RATE_NAME: &str = "TimbreSampleRateHz";
const DURATION_NAME: &str = "TimbreDurationSecs";

/// The table that describes `sound`.
pub(super) fn encode(sound: &Partials) -> String {
    let entries = [
        (VERSION_NAME, Some(VERSION.into())),
        (SAMPLE_RATE_NAME, sound.sample_rate_hz()),
        (DURATION_NAME, sound.fixed_duration_secs()),
    ];
    entries.iter().filter_map(|&(name, value)| Some(format!("{name}\t{}\n", value?))).collect()
}

/// Applies a table to `sound`, and returns whether it is one of ours.
pub(super) fn decode(table: &[u8], sound: &mut Partials) -> Result<bool, Error> {
    let table = String::from_utf8_lossy(table);
    let entries = || table.split(['\n', '\0']).filter_map(|entry| entry.split_once('\t'));
    let number = |name: &str| {
        let Some((_, value)) = entries().find(|entry| entry.0 == name) else { return Ok(None) };
        let wrong = |_| format_error(format!("{name} is {value:?}, which is not a number"));
        value.trim().parse::<f64>().map(Some).map_err(wrong)
    };

    let Some(version) = number(VERSION_NAME)? else { return Ok(false) };
    if !(1..=VERSION).any(|known| version == f64::from(known)) {
        let advice =
            format!("this release reads up to version {VERSION}, so a newer one is needed");
        return Err(format_error(format!("{VERSION_NAME} is {version}; {advice}")));
    }
    if let Some(hz) = number(SAMPLE_RATE_NAME)? {
        sound.set_sample_rate_hz(hz)?;
    }
    if let Some(secs) = number(DURATION_NAME)? {
        sound.set_duration_secs(secs)?;
    }
    Ok(true)
}
