//! The demo: four struck objects on a plane, and a walk between them.

use anyhow::Result;
use timbre_models::design::landscape::{self, Interpolator, Landmark};
use timbre_models::design::{self, Patch, SynthOptions};
use timbre_models::{io, spike};

use super::note::RATE_HZ;
use super::page::Section;
use super::tour::{Tour, item};
use crate::commands::design::landscape::play as play_landmarks;
use crate::plot;

/// The walk leads from the first to the last.
const PRESETS: [&str; 4] = ["drum", "wood", "metal", "glass"];

const STEPS: u8 = 8;
const STEP_SAMPLES: usize = RATE_HZ as usize / 2;

pub(super) fn sections(tour: &Tour<'_>, seed: u64) -> Result<Vec<Section>> {
    let play =
        |patch: &Patch| design::synthesize(patch, RATE_HZ, &SynthOptions::default().seed(seed));
    let (mut candidates, mut codes) = (Vec::new(), Vec::new());
    for name in PRESETS {
        let patch = Patch::preset(name)?;
        codes.push(spike::analyze(&play(&patch)?, RATE_HZ, &Default::default())?);
        candidates.push(Landmark::new(name, [0.0; 2]).with_patch(patch));
    }
    let distances = spike::distance_matrix(&codes, &Default::default())?;
    let landscape = landscape::arrange(&candidates, &distances, &Default::default())?;
    io::write_model(tour.folder.join("landscape.json"), &landscape)?;
    let (landmarks, _) = play_landmarks(&landscape, seed, Some(RATE_HZ), Default::default())?;

    let [from, to] = [0, PRESETS.len() - 1].map(|index| landscape.landmarks[index].position);
    let stop = |step: u8| {
        let along = f64::from(step) / f64::from(STEPS);
        [0, 1].map(|axis| (1.0 - along) * from[axis] + along * to[axis])
    };
    let stops: Vec<_> = (0..=STEPS).map(stop).collect();
    let (interpolator, mut walk) = (Interpolator::new(&landscape)?, Vec::new());
    for (step, &stop) in stops.iter().enumerate() {
        let (blow, start) = (play(&interpolator.patch_at(stop)?)?, step * STEP_SAMPLES);
        walk.resize(walk.len().max(start + blow.len()), 0.0);
        walk[start..].iter_mut().zip(blow).for_each(|(sum, sample)| *sum += sample);
    }

    let (title, between) = ("Four struck objects".to_owned(), &stops[1..STEPS.into()]);
    let figure = plot::landscape::with_stops(title, &landscape, between)?;
    Ok(vec![Section {
        title: "A sonic landscape",
        lead: "Four sounds, the landmarks, are placed on a map so that similar ones lie close \
               together. Any place between them blends their patches into a new sound.",
        items: vec![
            tour.draw("landscape.png", &figure, "the landmarks, and a walk across them.")?,
            tour.sound(
                "landmarks.wav",
                &landmarks,
                "the drum, the wood, the metal and the glass.",
            )?,
            tour.sound(
                "landscape-walk.wav",
                &walk,
                "a blow at each step from the drum to the glass.",
            )?,
            item("landscape.json", "the landscape, with the patch of each landmark."),
        ],
    }])
}
