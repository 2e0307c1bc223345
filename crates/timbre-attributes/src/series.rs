//! The harmonic series that an HLA's partials lie on (Jensen §8.2).

use timbre_f0::Pitch;
use timbre_kernels::LinearFit;

use crate::Hla;

/// Inharmonicity is accepted only if it cuts the squared error to less than this share.
const STRETCH_MISFIT: f64 = 0.5;

/// The inharmonicity of the stiffest string that is allowed.
pub(crate) const MAX_INHARMONICITY: f64 = 0.1;

struct Member {
    number: f64,
    /// (fₖ/k)², which for a stiff string is the line f₀² + f₀²β·k².
    square: f64,
    weight: f64,
}

/// The fundamental and inharmonicity of a checked HLA, or `None` if it has no audible harmonic.
pub(crate) fn fit(hla: &Hla) -> Option<Pitch> {
    let mut members: Vec<Member> = Vec::new();
    for partial in hla.partials.iter().filter(|partial| partial.envelope.amplitude > 0.0) {
        let Some(number) = partial.harmonic.map(f64::from) else { continue };
        // A partial that is mostly noise says little of where the series lies.
        let clarity = (partial.shimmer.sustain.strength + 0.05).powi(-2);
        let weight = partial.envelope.amplitude * clarity * number;
        members.push(Member { number, square: (partial.frequency_hz / number).powi(2), weight });
    }
    let total: f64 = members.iter().map(|member| member.weight).sum();
    let level = members.iter().map(|member| member.weight * member.square).sum::<f64>() / total;
    if level.is_nan() || level < 1.0 {
        return None;
    }
    let mut line = LinearFit::new(2);
    for Member { number, square, weight } in &members {
        line.add([(0, 1.0), (1, number * number)], *square, weight / total);
    }
    let [base, slope] = line.solve(0.0)[..] else { return None };
    let misfit = |base: f64, slope: f64| -> f64 {
        members
            .iter()
            .map(|m| m.weight * (m.square - base - slope * m.number.powi(2)).powi(2))
            .sum()
    };
    let stretched = base >= 1.0
        && (1e-8..=MAX_INHARMONICITY).contains(&(slope / base))
        && misfit(base, slope) < STRETCH_MISFIT * misfit(level, 0.0);
    Some(if stretched {
        Pitch::new(base.sqrt(), slope / base)
    } else {
        Pitch::new(level.sqrt(), 0.0)
    })
}

/// The amplitude of each harmonic from the first to the last, with 0 for those that are missing.
pub(crate) fn by_number(hla: &Hla, amplitude: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut amplitudes = Vec::new();
    for (i, partial) in hla.partials.iter().enumerate() {
        let Some(number) = partial.harmonic.map(|number| number as usize) else { continue };
        amplitudes.resize(amplitudes.len().max(number), 0.0);
        amplitudes[number - 1] = amplitude(i).hypot(amplitudes[number - 1]);
    }
    amplitudes
}
