//! Notes in the first principal components of their attributes (Jensen, 1999, §11.5).

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use timbre_models::Matrix;
use timbre_models::attributes::classify::Features;
use timbre_models::pca::{Pca, PcaOptions};
use timbre_plot::palette::{DISTINCT, FRAME};
use timbre_plot::{Figure, Key, Marker, Panel, Pen, Series, printable};

use super::panels::{self, linear, row};

const COMPONENTS: usize = 16;
const AXES: [&str; 3] = ["Component 1", "Component 2", "Component 3"];

/// As many as fit beside the data.
const MAX_CLASSES: usize = 20;
const NAME_CHARS: usize = 14;

/// Each note comes with the name of its class.
pub(crate) fn figure(title: String, notes: &[(String, Features)]) -> Result<Figure> {
    let values =
        |(_, features): &(String, Features)| features.iter().map(|(_, v)| v as f32).collect();
    let table = Matrix::from_rows(&notes.iter().map(values).collect::<Vec<Vec<f32>>>())?;
    ensure!(table.rows().any(|row| row != &table[0]), "a map needs two different pitched notes");
    let table = Pca::standardize(&table)?;
    let pca = Pca::learn(&table, &PcaOptions::default().components(COMPONENTS))?;
    let places = pca.project(&table)?;

    let mut classes: BTreeMap<&str, Vec<&[f32]>> = BTreeMap::new();
    for ((class, _), place) in notes.iter().zip(places.rows()) {
        classes.entry(class).or_default().push(place);
    }
    let mut rows = vec![row(620, view(&classes, 1))];
    rows.extend((places.column_count() > 2).then(|| row(620, view(&classes, 2))));
    rows.push(panels::variance(pca.explained_variance()));
    Ok(Figure { title, rows })
}

/// Plots component `up`, counting from 0, against the first.
fn view(classes: &BTreeMap<&str, Vec<&[f32]>>, up: usize) -> Panel {
    let (mut series, mut legend) = (Vec::new(), Vec::new());
    for (index, (class, places)) in classes.iter().enumerate() {
        let shapes = [Marker::Disc, Marker::Cross, Marker::Square, Marker::Plus, Marker::Diamond];
        let (pen, name) = if index < MAX_CLASSES {
            let pen = Pen::markers(DISTINCT[index % DISTINCT.len()], shapes[index % shapes.len()]);
            (pen, printable(class, NAME_CHARS))
        } else {
            (Pen::markers(FRAME, Marker::Plus), "others".to_owned())
        };
        let value = |place: &[f32], axis: usize| place.get(axis).map_or(0.0, |&value| value.into());
        series.push(Series {
            points: places.iter().map(|p| (value(p, 0), value(p, up))).collect(),
            pen,
        });
        legend.extend((index <= MAX_CLASSES).then_some((pen, name)));
    }
    Panel {
        caption: "Similar notes lie close together. Markers show their folders".to_owned(),
        x: linear(AXES[0], &[]),
        y: linear(AXES[up], &[]),
        series,
        key: Key::Legend(legend),
    }
}
