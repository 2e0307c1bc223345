//! Checks the figures of `docs/figures.md` against what the tests measure.

/// The page is read at run time, since a package cannot include a file from outside its folder.
const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/figures.md");

/// Asserts that each of the `measured` values lies within `margin` of the published one.
///
/// `template` quotes the page, with `{}` for each of those figures and `{_}` for a number to skip.
/// An improvement fails too, so that the page is updated and the better figure is then protected.
#[track_caller]
pub fn assert_published(template: &str, measured: &[f64], margin: f64) {
    let published = published(template);
    println!("{template}: measured {measured:.4?}, published {published:?}");
    assert_eq!(published.len(), measured.len());
    let is_held = published.iter().zip(measured).all(|(a, b)| (a - b).abs() <= margin);
    assert!(is_held, "docs/figures.md has {published:?} in {template:?}, but it is {measured:?}");
}

/// The figures that stand for each `{}` of `template`, which must fit one place in the page.
#[track_caller]
pub fn published(template: &str) -> Vec<f64> {
    let page = std::fs::read_to_string(PAGE).expect("the checkout has docs/figures.md");
    let page = page.split_whitespace().collect::<Vec<_>>().join(" ");
    let opening = template.split('{').next().unwrap_or_default();
    let mut places = page.match_indices(opening).filter_map(|(at, _)| read(template, &page[at..]));
    let figures = places.next().unwrap_or_else(|| panic!("docs/figures.md lacks {template:?}"));
    assert!(places.next().is_none(), "docs/figures.md has {template:?} twice");
    figures
}

/// The least and the greatest of some values.
pub fn span(values: &[f64]) -> [f64; 2] {
    [0.0, 1.0].map(|share| crate::quantile(values, share))
}

/// The value a fraction `share` of the way up the sorted `values`. It interpolates between two
/// values, as NumPy does, so that the comparisons with other tools give the same figures.
pub fn percentile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let place = share * (sorted.len() - 1) as f64;
    let [below, above] = [place.floor(), place.ceil()].map(|index| sorted[index as usize]);
    below + place.fract() * (above - below)
}

/// The figures at the start of `text`, if it fits `template`.
fn read(template: &str, text: &str) -> Option<Vec<f64>> {
    let mut pieces = template.split('{');
    let (mut text, mut figures) = (text.strip_prefix(pieces.next()?)?, Vec::new());
    for piece in pieces {
        let (hole, words) = piece.split_once('}')?;
        let (figure, rest) = number(text)?;
        figures.extend(hole.is_empty().then_some(figure));
        text = rest.strip_prefix(words)?;
    }
    Some(figures)
}

/// A number such as `−7`, `40.9` or `2.9·10⁻⁴`, and the text after it.
fn number(text: &str) -> Option<(f64, &str)> {
    const POWERS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    let end = text.find(|c: char| !c.is_ascii_digit() && !"+−.".contains(c)).unwrap_or(text.len());
    let digits = text[..end].trim_end_matches('.');
    let (value, rest): (f64, _) = (digits.replace('−', "-").parse().ok()?, &text[digits.len()..]);
    let Some(power) = rest.strip_prefix("·10⁻") else { return Some((value, rest)) };
    let (places, digit) =
        POWERS.chars().enumerate().find(|(_, digit)| power.starts_with(*digit))?;
    Some((value / 10f64.powi(places as i32), &power[digit.len_utf8()..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_figures_as_they_are_printed() {
        let text = "by −7, 40.9 / 31 and 2.5·10⁻⁴. Then +15.";
        let figures = read("by {}, {_} / {} and {}. Then {}.", text);
        assert_eq!(figures, Some(vec![-7.0, 31.0, 2.5e-4, 15.0]));
        assert_eq!(read("by {} and", text), None);
    }

    #[test]
    #[should_panic(expected = "but it is [NaN]")]
    fn no_margin_lets_nan_pass() {
        assert_published("| Notes | {} notes", &[f64::NAN], f64::INFINITY);
    }
}
