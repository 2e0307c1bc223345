//! Laying JSON out for a text editor.

const MAX_COLUMNS: usize = 110;

/// Takes JSON with one value on each line. Each array or object that fits is put on a single line,
/// and a longer array of numbers fills its lines. Tabs indent, as spaces would be a third of a
/// deeply nested file.
///
/// Working on the text leaves each number as serde_json wrote it. A bracket inside a string cannot
/// be mistaken for a real one, as a string has a quote at either end and no line break within.
pub(super) fn fold(indented: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    // The first line of each array or object that is still open.
    let mut open = Vec::new();
    for line in indented.lines() {
        if line.ends_with(['[', '{']) {
            open.push(lines.len());
        }
        let text = line.trim_start();
        lines.push("\t".repeat((line.len() - text.len()) / 2) + text);
        // The document itself always has a line for each field.
        if text.starts_with([']', '}'])
            && !line.starts_with('}')
            && let Some(start) = open.pop()
            && let Some(folded) = join(&lines[start..]).or_else(|| fill(&lines[start..]))
        {
            lines.truncate(start);
            lines.extend(folded);
        }
    }
    lines.join("\n") + "\n"
}

/// The lines of an array or object as one, if that fits.
fn join(lines: &[String]) -> Option<Vec<String>> {
    let [open, items @ .., close] = lines else { return None };
    if items.len() > MAX_COLUMNS {
        return None;
    }
    let items: Vec<&str> = items.iter().map(|item| item.trim_start()).collect();
    let joined = format!("{open}{}{}", items.join(" "), close.trim_start());
    (joined.chars().count() <= MAX_COLUMNS).then(|| vec![joined])
}

/// The lines of an array of numbers, or of short arrays of them, with as many on each as fit.
fn fill(lines: &[String]) -> Option<Vec<String>> {
    let [open, items @ .., close] = lines else { return None };
    if items.iter().any(|item| item.contains('"') || item.ends_with('[')) {
        return None;
    }
    let mut filled = vec![open.clone()];
    for item in items {
        match &mut filled[..] {
            [_, .., line] if line.len() + 1 + item.trim_start().len() <= MAX_COLUMNS => {
                line.extend([" ", item.trim_start()]);
            }
            _ => filled.push(item.clone()),
        }
    }
    filled.push(close.clone());
    Some(filled)
}
