//! The fields of a sound as CSV, and as a table for reading.

use serde_json::Value;

use super::fields::Fields;

/// A spreadsheet may run a cell that starts with one of these as a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// How many decimals the table shows, by the suffix of a key.
const DECIMALS: [(&str, usize); 4] = [("_secs", 3), ("_hz", 2), ("_db", 1), ("cents", 1)];

/// The room in the table for the sign and digits before a decimal point.
const WHOLE_WIDTH: usize = 6;

pub(super) fn csv_header(fields: &Fields) -> String {
    fields.keys().cloned().collect::<Vec<_>>().join(",") + "\n"
}

pub(super) fn csv_row(fields: &Fields) -> String {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) => csv_text(text),
        number => number.to_string(),
    };
    fields.values().map(cell).collect::<Vec<_>>().join(",") + "\n"
}

fn csv_text(text: &str) -> String {
    // Only a relative path can start with such a character, and `./` before it names the same file.
    let guard = if text.starts_with(FORMULA_STARTS) { "./" } else { "" };
    if text.contains([',', '"', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// The file's name, and under it a row for each other field, with the decimal points in line.
pub(super) fn table(fields: &Fields) -> String {
    let key_width = fields.keys().map(String::len).max().unwrap_or(0);
    let row = |(key, value): (&String, &Value)| {
        let text = readable(key, value);
        if key == "file" {
            return text + "\n";
        }
        let (whole, rest) = text.split_at(text.find('.').unwrap_or(text.len()));
        format!("  {key:key_width$} {whole:>WHOLE_WIDTH$}{rest}\n")
    };
    fields.iter().map(row).collect()
}

fn readable(key: &str, value: &Value) -> String {
    match (value, value.as_f64()) {
        (Value::Null, _) => "-".to_owned(),
        (Value::String(text), _) => text.clone(),
        (_, Some(number)) if value.is_f64() => rounded(key, number),
        (count, _) => count.to_string(),
    }
}

fn rounded(key: &str, number: f64) -> String {
    match DECIMALS.into_iter().find(|(unit, _)| key.ends_with(unit)) {
        // What rounds to zero has no sign.
        Some((_, decimals)) if number.abs() < 0.5 * 0.1f64.powi(decimals as i32) => {
            format!("{:.decimals$}", 0.0)
        }
        Some((_, decimals)) => format!("{number:.decimals$}"),
        None if number != 0.0 && number.abs() < 0.01 => format!("{number:.1e}"),
        None => format!("{number:.3}"),
    }
}
