//! Problems with known answers. The benchmark shares them.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use timbre_bench::{RATE, noise, quantile};

use crate::design::Parameter::{self, *};
use crate::design::{Patch, SynthOptions, matching, search, synthesize};

/// A standard test of global optimisers.
pub(crate) struct Problem {
    pub(crate) name: &'static str,
    objective: fn(&[f64]) -> f64,
    bounds: &'static [RangeInclusive<f64>],
    optimum: f64,
    evaluations: usize,
}

pub(crate) const PROBLEMS: [Problem; 2] = [
    Problem {
        name: "branin",
        objective: branin,
        bounds: &[-5.0..=10.0, 0.0..=15.0],
        optimum: 1.25 / PI,
        evaluations: 40,
    },
    Problem {
        name: "hartmann6",
        objective: hartmann6,
        bounds: &[const { 0.0..=1.0 }; 6],
        optimum: -3.322_368_011_4,
        evaluations: 60,
    },
];

impl Problem {
    /// How far above the optimum a search ends.
    pub(crate) fn gap(&self, seed: u64) -> f64 {
        let options = search::Options::default().evaluations(self.evaluations).seed(seed);
        let history = search::minimize(self.bounds, self.objective, &options).unwrap();
        history.best().unwrap().loss - self.optimum
    }
}

fn branin(x: &[f64]) -> f64 {
    let valley = x[1] - 5.1 * (x[0] / (2.0 * PI)).powi(2) + 5.0 * x[0] / PI - 6.0;
    valley * valley + 10.0 * (1.0 - 0.125 / PI) * x[0].cos() + 10.0
}

fn hartmann6(x: &[f64]) -> f64 {
    // The depth of each well, and its steepness and centre on each axis.
    const WELLS: [(f64, [f64; 6], [f64; 6]); 4] = [
        (1.0, [10.0, 3.0, 17.0, 3.5, 1.7, 8.0], [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886]),
        (1.2, [0.05, 10.0, 17.0, 0.1, 8.0, 14.0], [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991]),
        (3.0, [3.0, 3.5, 1.7, 10.0, 17.0, 8.0], [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.665]),
        (3.2, [17.0, 8.0, 0.05, 10.0, 0.1, 14.0], [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381]),
    ];
    let well = |(depth, steepness, centre): (f64, [f64; 6], [f64; 6])| {
        -depth * (0..6).map(|i| -steepness[i] * (x[i] - centre[i]).powi(2)).sum::<f64>().exp()
    };
    WELLS.map(well).iter().sum()
}

/// The parameters of Table 2 in Adiloğlu et al. (2010). Its smaller experiments use the first
/// three.
const HIDDEN: [Parameter; 6] =
    [FrequencyHz, DecaySecs, Gain, BristleStiffnessNPerM, ViscosityNsPerM, Roughness];

/// The mean error with which a match recovers `count` parameters drawn from their whole ranges,
/// where a whole range counts as 128. The reference has a different noise seed from the trials.
pub(crate) fn recovery_error(preset: &str, count: usize, reference: usize) -> f64 {
    let (start, parameters) = (Patch::preset(preset).unwrap(), &HIDDEN[..count]);
    let draws = noise((reference + 1) * count, 1).into_iter().skip(reference * count);
    let positions: Vec<f64> = draws.map(|draw| 0.5 + f64::from(draw)).collect();
    let mut hidden = start.clone();
    for (&parameter, &position) in parameters.iter().zip(&positions) {
        hidden.set(parameter, parameter.from_position(position)).unwrap();
    }
    let options = SynthOptions::default().seed(reference as u64 + 1);
    let sound = synthesize(&hidden, RATE, &options).unwrap();
    let found = matching::tune(&sound, RATE, &start, parameters, &Default::default()).unwrap();
    let error = |(&parameter, position): (&Parameter, f64)| {
        128.0 * (parameter.to_position(found.patch.get(parameter).unwrap()) - position).abs()
    };
    parameters.iter().zip(positions).map(error).sum::<f64>() / count as f64
}

/// The median and the worst [`recovery_error`] of ten references for each preset of friction.
pub(crate) fn recovery_figures(count: usize) -> [f64; 2] {
    let of_preset = |preset| (0..10).map(move |n| recovery_error(preset, count, n));
    let presets = ["squeak", "scrape", "creak", "rim"];
    let errors: Vec<f64> = presets.into_iter().flat_map(of_preset).collect();
    [0.5, 1.0].map(|share| quantile(&errors, share))
}
