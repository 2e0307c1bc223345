//! A stretch of a phrase, as the running sums that tell how well a step or a slide fits it.

use super::moments::Moment;

/// A pitch is at rest below about this many semitones a second, and a slide is no slower.
const REST_SPEED: f64 = 3.0;

/// The cost of a slide for each second at rest, in semitones², so that a quick scale is not taken
/// for a slide.
const REST_COST: f64 = 1.0;

/// The cost of a slide for every second of its length, so that a short note with a bend is still a
/// note.
const SLIDE_COST: f64 = 0.15;

/// A frame counts half towards the centre of its note at this speed.
const PASSING_SPEED: f64 = 8.0;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Piece {
    /// The times of its first and last pitch.
    pub(super) first_secs: f64,
    pub(super) last_secs: f64,
    pub(super) peak_rms: f32,
    /// Whether it starts with a dip that makes a new note of the same pitch.
    pub(super) is_struck: bool,
    pub(super) count: f64,
    /// The sums of the time t from its start and of the pitch p: t, p, t², t·p and p².
    sums: [f64; 5],
    at_rest: f64,
    /// The weighted sum of the pitches, and the sum of the weights.
    centre: [f64; 2],
}

impl Piece {
    #[inline]
    pub(super) fn add(&mut self, moment: &Moment) {
        let Some(p) = moment.pitch else { return };
        if self.count == 0.0 {
            self.first_secs = moment.time_secs;
        }
        let t = moment.time_secs - self.first_secs;
        self.sums.iter_mut().zip([t, p, t * t, t * p, p * p]).for_each(|(sum, term)| *sum += term);
        (self.last_secs, self.peak_rms) = (moment.time_secs, self.peak_rms.max(moment.rms));
        self.count += 1.0;
        self.at_rest += (1.5 - moment.speed / REST_SPEED).clamp(0.0, 1.0);
        let weight = (1.0 + (moment.speed / PASSING_SPEED).powi(2)).recip();
        self.centre = [self.centre[0] + weight * p, self.centre[1] + weight];
    }

    /// Takes in the time and the level of a neighbour, and its pitch too if that `counts`.
    pub(super) fn absorb(&mut self, other: &Self, counts: bool) {
        self.first_secs = self.first_secs.min(other.first_secs);
        self.last_secs = self.last_secs.max(other.last_secs);
        self.peak_rms = self.peak_rms.max(other.peak_rms);
        if counts {
            self.centre = [0, 1].map(|i| self.centre[i] + other.centre[i]);
        }
    }

    /// In semitones.
    pub(super) fn pitch(&self) -> f64 {
        self.centre[0] / self.centre[1]
    }

    /// The RMS distance of its pitch from the mean, in semitones.
    pub(super) fn spread(&self) -> f64 {
        (self.errors()[0].max(0.0) / self.count).sqrt()
    }

    /// The share of its frames whose pitch is at rest.
    pub(super) fn rest(&self) -> f64 {
        self.at_rest / self.count
    }

    pub(super) fn is_slide(&self) -> bool {
        let [step, slide] = self.errors();
        slide < step
    }

    /// The sum of its squared errors, as a step and as a slide.
    #[inline]
    pub(super) fn errors(&self) -> [f64; 2] {
        let ([t, p, tt, tp, pp], share) = (self.sums, self.count.max(1.0).recip());
        let (tt, tp, pp) = (tt - t * t * share, tp - t * p * share, pp - p * p * share);
        let price = REST_COST * self.at_rest + SLIDE_COST * self.count;
        [
            pp,
            if tp.abs() > REST_SPEED * tt && tt > 0.0 && self.at_rest < self.count {
                pp - tp * tp / tt + price
            } else {
                f64::INFINITY
            },
        ]
    }
}
