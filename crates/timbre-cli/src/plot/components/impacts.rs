//! The temporal and spectral bases of an impact model, and new hits of a compact one.

use anyhow::Result;
use timbre_models::pca::impacts::{CompactModel, ImpactModel};
use timbre_plot::{Axis, Scale};

use super::panels::{self, linear, row, spaced};
use crate::plot::Figure;
use crate::plot::design::Sounds;

/// The plot ends at the last frame in which a basis, which has unit norm, exceeds this value.
const VISIBLE: f32 = 0.005;

pub(crate) fn figure(title: String, model: &ImpactModel) -> Figure {
    let shown = || model.temporal_bases().rows().take(panels::SHOWN);
    let ends = shown().filter_map(|values| values.iter().rposition(|v| v.abs() > VISIBLE));
    let last = ends.max().unwrap_or(0);
    let temporal = panels::bases(
        "Temporal bases",
        [linear("Time (s)", &[]), linear("Value", &[0.0])],
        shown().map(|values| spaced(&values[..=last], model.hop_secs())),
    );
    let spectra = &model.spectral_bases()[0];
    let bin_hz = 0.5 * model.sample_rate_hz() / (spectra.column_count() - 1) as f64;
    let frequency = Axis { label: "Frequency (Hz)", scale: Scale::Logarithmic, covers: Vec::new() };
    let spectral = panels::bases(
        "Spectral bases of the first temporal basis",
        [frequency, linear("Value", &[0.0])],
        spectra.rows().map(|values| spaced(values, bin_hz)),
    );
    let rows =
        vec![row(340, temporal), row(340, spectral), panels::variance(model.explained_variance())];
    Figure { title, rows }
}

pub(crate) fn compact(title: String, model: &CompactModel) -> Result<Figure> {
    let rate_hz = model.sample_rate_hz();
    let [first, second, third] =
        [0, 1, 2].map(|index| model.synthesize(index, rate_hz, &Default::default()));
    let named = [("new hit 1", &first?[..]), ("new hit 2", &second?), ("new hit 3", &third?)];
    let sounds = Sounds { named: &named, rate_hz };
    Ok(Figure { title, rows: vec![row(340, sounds.levels()), row(340, sounds.spectra()?)] })
}
