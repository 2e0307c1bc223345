//! Laying JSON out for a text editor.

const MAX_COLUMNS: usize = 110;

/// Takes JSON with one value on each line, and puts each array or object that holds only scalars
/// on a single line if it fits.
///
/// Working on the text leaves each number as serde_json wrote it. A string cannot be taken for a
/// bracket, as it has a quote at either end and no line break within.
pub(super) fn fold(indented: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    // The line that opened the innermost array or object, while that holds only scalars.
    let mut flat_from = None;
    for line in indented.lines() {
        lines.push(line.to_owned());
        if line.ends_with(['[', '{']) {
            flat_from = Some(lines.len() - 1);
        } else if line.trim_start().starts_with([']', '}'])
            && let Some(start) = flat_from.take()
            && let Some(joined) = join(&lines[start..])
        {
            lines.truncate(start);
            lines.push(joined);
        } else if line.trim_end_matches(',').ends_with([']', '}']) {
            // An empty array or object, which is no scalar.
            flat_from = None;
        }
    }
    lines.join("\n") + "\n"
}

/// The lines of an array or object as one, if that fits.
fn join(lines: &[String]) -> Option<String> {
    let [open, items @ .., close] = lines else { return None };
    let items: Vec<&str> = items.iter().map(|item| item.trim_start()).collect();
    let joined = format!("{open}{}{}", items.join(" "), close.trim_start());
    (joined.chars().count() <= MAX_COLUMNS).then_some(joined)
}
