//! The progress of a search: the loss and each coordinate, trial by trial.

use anyhow::{Result, ensure};
use timbre_models::design::search::{History, Trial};
use timbre_plot::palette::{DISTINCT, FRAME};
use timbre_plot::{Axis, Key, Marker, Panel, Pen, Row, Scale, Series, printable};

use super::axes::{ROW_HEIGHT, linear};

/// Past this many trials, each is a small dot.
const MAX_DISCS: usize = 100;

/// Positive values that span more than this ratio get a logarithmic axis.
const MAX_LINEAR_RATIO: f64 = 20.0;

/// Up to this size, the difference of two values cannot overflow, so an axis can span them.
const MAX_VALUE: f64 = 1e300;

const MAX_NAME_CHARS: usize = 32;

pub(super) fn rows(history: &History) -> Result<Vec<Row>> {
    let mut values =
        history.trials.iter().flat_map(|trial| trial.point.iter().chain([&trial.loss]));
    ensure!(values.all(|x| x.abs() <= MAX_VALUE), "a value past ±{MAX_VALUE:e} cannot be drawn");
    let caption = format!("Progress of the search: {} trials", history.trials.len());
    let mut progress = panel(history, caption, "Loss", |trial| trial.loss);
    progress.key = Key::Strip(vec![
        (Pen::markers(FRAME, Marker::Disc), "trial"),
        (Pen::line(DISTINCT[1]), "best so far"),
    ]);

    let coordinate = |axis: usize| {
        let name = history.names.get(axis).map(|name| printable(name, MAX_NAME_CHARS));
        let caption = name.unwrap_or_else(|| format!("Coordinate {}", axis + 1));
        panel(history, caption, "", |trial| trial.point[axis])
    };
    let axes: Vec<usize> = (0..history.best().map_or(0, |best| best.point.len())).collect();
    let pairs = axes.chunks(2).map(|pair| pair.iter().copied().map(coordinate).collect());
    let rows = [vec![progress]].into_iter().chain(pairs);
    Ok(rows.map(|panels| Row { height: ROW_HEIGHT, panels }).collect())
}

/// A mark for the `value` of each trial, and a line for that of the best so far.
fn panel(
    history: &History,
    caption: String,
    label: &'static str,
    value: impl Fn(&Trial) -> f64,
) -> Panel {
    let trials = &history.trials;
    let pen = match trials.len() {
        ..=MAX_DISCS => Pen::markers(FRAME, Marker::Disc),
        _ => Pen::line(FRAME),
    };
    let (mut series, mut steps, mut best) = (Vec::new(), Vec::new(), None::<&Trial>);
    for (number, trial) in (1..).map(f64::from).zip(trials) {
        series.push(Series { points: vec![(number, value(trial))], pen });
        if best.is_none_or(|best| trial.loss < best.loss) {
            steps.extend(best.replace(trial).map(|beaten| (number, value(beaten))));
            steps.push((number, value(trial)));
        }
    }
    steps.extend(best.map(|best| (trials.len() as f64, value(best))));
    series.push(Series { points: steps, pen: Pen::line(DISTINCT[1]) });

    let least = trials.iter().map(&value).fold(f64::INFINITY, f64::min);
    let is_wide = least > 0.0 && trials.iter().any(|trial| value(trial) > MAX_LINEAR_RATIO * least);
    let scale = if is_wide { Scale::Logarithmic } else { Scale::Linear };
    Panel {
        caption,
        x: linear("Trial", &[0.0]),
        y: Axis { label, scale, covers: Vec::new() },
        series,
        key: Key::Strip(Vec::new()),
    }
}
