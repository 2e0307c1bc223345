//! Counting a model's numbers, and rounding them so that a stored model is easy to read.

use timbre_noise::{Beat, Expression, Noise, Residual};

use crate::{EnvelopeTrends, ErrorTerm, Hla, HlaPartial, Mda, NoiseTrends, Trend};

/// Finer than can be heard in a level, a form or a strength.
const DIGITS: i32 = 4;

/// For times and frequencies: a thousandth of a cent.
const FINE_DIGITS: i32 = 7;

/// A term smaller than this is rounding error from a fit, and is set to 0.
const DUST: f64 = 1e-6;

#[cfg(feature = "serde")]
pub(crate) fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

/// The nearest number with so many significant digits.
fn round(value: &mut f64, digits: i32) {
    let decimals = digits - 1 - value.abs().log10().floor().clamp(-99.0, 99.0) as i32;
    // Only these powers of ten are exact.
    if (0..=22).contains(&decimals) {
        let scale = 10f64.powi(decimals);
        *value = (*value * scale).round() / scale;
    }
}

fn round_all<'a>(values: impl IntoIterator<Item = &'a mut f64>, digits: i32) {
    values.into_iter().for_each(|value| round(value, digits));
}

impl Hla {
    /// An upper bound on the numbers needed to store it, counting a trim for every partial.
    pub(crate) fn numbers(&self) -> usize {
        // The version, and three fields.
        const NOTE: usize = 4;
        // All of a partial's numbers except its lists, its beat and its `drawn` factors.
        const PARTIAL: usize = 45;
        let partial = |p: &HlaPartial| {
            let undrawn = [p.shimmer, p.jitter].iter().filter(|noise| noise.drawn < 1.0).count();
            PARTIAL + p.drift_db.len() + p.movement_db.len() + 3 * p.beat.iter().len() + undrawn
        };
        let parts = self.partials.iter().map(partial);
        let residual = self.residual.iter().map(Residual::numbers);
        NOTE + expression_numbers(&self.expression)
            + self.movement.numbers()
            + parts.chain(residual).sum::<usize>()
    }

    pub(crate) fn tidy(&mut self) {
        round(&mut self.phase_secs, 12);
        tidy_expression(&mut self.expression);
        for partial in &mut self.partials {
            let HlaPartial {
                frequency_hz,
                phase_rad,
                envelope,
                drift_db,
                tremolo,
                shimmer,
                jitter,
                beat,
                ..
            } = partial;
            round_all([frequency_hz, &mut envelope.duration_secs], FINE_DIGITS);
            for point in envelope.split_points_mut() {
                round(&mut point.time_secs, FINE_DIGITS);
                round(&mut point.level, DIGITS);
            }
            let forms = &mut envelope.forms;
            round_all(
                [
                    &mut forms.start,
                    &mut forms.attack,
                    &mut forms.sustain,
                    &mut forms.release,
                    &mut forms.end,
                ],
                DIGITS,
            );
            round_all(
                [phase_rad, &mut envelope.amplitude, &mut tremolo.depth, &mut tremolo.phase_rad],
                DIGITS,
            );
            round_all([&mut tremolo.double_depth, &mut tremolo.double_phase_rad], DIGITS);
            drift_db.iter_mut().for_each(|db| *db = (*db * 100.0).round() / 100.0 + 0.0);
            [shimmer, jitter].into_iter().for_each(tidy_noise);
            beat.iter_mut().for_each(tidy_beat);
        }
    }
}

fn expression_numbers(Expression { vibrato, tremolo, drift_cents, .. }: &Expression) -> usize {
    let courses = vibrato.iter().map(|v| &v.course).chain(tremolo.iter().map(|t| &t.course));
    let swings = courses.map(|course| 4 + course.depths.len() + course.phases_rad.len());
    drift_cents.len() + swings.sum::<usize>()
}

fn tidy_beat(beat: &mut Beat) {
    round(&mut beat.cents, DIGITS + 1);
    round_all([&mut beat.ratio, &mut beat.phase_rad], DIGITS - 1);
}

fn tidy_noise(noise: &mut Noise) {
    round(&mut noise.correlation, DIGITS - 1);
    for band in noise.bands_mut() {
        round_all([&mut band.strength, &mut band.bandwidth_hz], DIGITS - 1);
    }
}

fn tidy_expression(expression: &mut Expression) {
    let Expression { vibrato, tremolo, drift_cents, .. } = expression;
    round_all(drift_cents, DIGITS);
    let vibrato = vibrato
        .iter_mut()
        .map(|v| ([&mut v.rate_hz, &mut v.delay_secs], &mut v.depth_cents, &mut v.course));
    let tremolo = tremolo
        .iter_mut()
        .map(|t| ([&mut t.rate_hz, &mut t.delay_secs], &mut t.depth_db, &mut t.course));
    for (timing, depth, course) in vibrato.chain(tremolo) {
        round_all(timing, DIGITS + 1);
        round_all([depth, &mut course.span_secs], DIGITS);
        round_all(course.depths.iter_mut().chain(&mut course.phases_rad), DIGITS);
    }
}

impl Mda {
    /// The numbers that it takes to store, apart from its trims, movement and residual.
    pub(crate) fn numbers(&mut self) -> usize {
        // The version, five fields, the spectrum's eight, the error's six, and two `drawn` factors.
        const NOTE: usize = 22;
        const KNOCK: usize = 5;
        let terms = |trend: &mut Trend| {
            1 + usize::from(trend.per_octave != 0.0) + usize::from(trend.bend != 0.0)
        };
        let trends: usize = self.trends_mut().map(terms).sum();
        let threes = self.spectrum.formants.len() + self.beat.iter().len();
        NOTE + trends
            + 3 * threes
            + KNOCK * self.knock.iter().len()
            + expression_numbers(&self.expression)
    }

    /// The spectrum's five attributes keep every digit, since with few partials they depend on each
    /// other, and rounding could make them inconsistent.
    pub(crate) fn tidy(&mut self) {
        round(&mut self.f0_hz, FINE_DIGITS);
        round_all([&mut self.inharmonicity, &mut self.spectrum.amplitude], DIGITS);
        tidy_expression(&mut self.expression);
        self.beat.iter_mut().for_each(tidy_beat);
        let knock = self.knock.iter_mut().flat_map(|knock| {
            knock
                .level_db
                .terms_mut()
                .into_iter()
                .chain([&mut knock.decay_db_per_sec, &mut knock.background])
        });
        round_all(knock.chain(self.error.terms_mut()), DIGITS);
        for term in self.trends_mut().flat_map(Trend::terms_mut) {
            *term = if term.abs() < DUST { 0.0 } else { *term };
            round(term, DIGITS);
        }
    }

    /// Every trend but that of the knock.
    pub(crate) fn trends_mut(&mut self) -> impl Iterator<Item = &mut Trend> {
        let noise =
            [&mut self.shimmer, &mut self.jitter].into_iter().flat_map(NoiseTrends::trends_mut);
        self.envelope
            .trends_mut()
            .into_iter()
            .chain(noise)
            .chain([&mut self.tremolo_share])
            .chain(&mut self.drift_db)
            .chain(self.residual.iter_mut().flat_map(|residual| &mut residual.movement_db))
    }
}

impl EnvelopeTrends {
    fn trends_mut(&mut self) -> [&mut Trend; 13] {
        [
            &mut self.start_secs,
            &mut self.attack_secs,
            &mut self.sustain_secs,
            &mut self.release_secs,
            &mut self.start_of_attack_db,
            &mut self.end_of_attack_db,
            &mut self.start_of_release_db,
            &mut self.end_of_release_db,
            &mut self.start_form,
            &mut self.attack_form,
            &mut self.sustain_form,
            &mut self.release_form,
            &mut self.end_form,
        ]
    }
}

impl NoiseTrends {
    fn trends_mut(&mut self) -> [&mut Trend; 6] {
        let Self {
            background_db,
            attack_db,
            sustain_db,
            release_db,
            bandwidth_hz,
            correlation,
            ..
        } = self;
        [background_db, attack_db, sustain_db, release_db, bandwidth_hz, correlation]
    }
}

impl ErrorTerm {
    pub(crate) fn terms_mut(&mut self) -> [&mut f64; 6] {
        let Self { amplitude_db, attack_secs, release_secs, level_db, form, noise_db } = self;
        [amplitude_db, attack_secs, release_secs, level_db, form, noise_db]
    }
}

impl Trend {
    pub(crate) fn terms_mut(&mut self) -> [&mut f64; 3] {
        [&mut self.first, &mut self.per_octave, &mut self.bend]
    }
}
