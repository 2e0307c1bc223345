//! Straight lines through points at any times.

/// A curve of straight lines through at least one point, with times in ascending order. The first
/// value holds before the first point, and the last after the last.
#[derive(Debug, Clone)]
pub struct Line<'a> {
    times_secs: &'a [f64],
    /// One for each time.
    pub values: Vec<f64>,
}

impl<'a> Line<'a> {
    /// The line through these points.
    pub fn new(times_secs: &'a [f64], values: Vec<f64>) -> Self {
        Self { times_secs, values }
    }

    /// The times of its points.
    pub fn times_secs(&self) -> &'a [f64] {
        self.times_secs
    }

    /// Its value at one time.
    pub fn at(&self, secs: f64) -> f64 {
        self.before(self.times_secs.partition_point(|&time| time <= secs), secs)
    }

    /// Its values at times that are in order.
    pub fn along(&self, times_secs: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
        let mut later = 0;
        times_secs.map(move |secs| {
            while self.times_secs.get(later).is_some_and(|&time| time <= secs) {
                later += 1;
            }
            self.before(later, secs)
        })
    }

    /// Its value at each of `frames` frames, starting at time 0.
    pub fn frames(&self, frames: usize, rate_hz: f64) -> Vec<f32> {
        let mut out = Vec::with_capacity(frames);
        let (mut from_frame, mut from) = (-1.0, self.values[0]);
        for (secs, &to) in self.times_secs.iter().zip(&self.values) {
            let (done, to_frame) = (out.len(), secs * rate_hz);
            let count = (to_frame.ceil() as usize).min(frames).saturating_sub(done);
            let slope = (to - from) / (to_frame - from_frame).max(1e-6);
            let (first, slope) = ((from + slope * (done as f64 - from_frame)) as f32, slope as f32);
            out.extend((0..count as i32).map(|n| first + slope * n as f32));
            (from_frame, from) = (to_frame, to);
        }
        out.resize(frames, from as f32);
        out
    }

    /// The value at `secs`, where point `later` is the first that lies after it.
    #[inline]
    fn before(&self, later: usize, secs: f64) -> f64 {
        let (times, values) = (self.times_secs, &self.values);
        if later == 0 || later == values.len() {
            return values[later.saturating_sub(1)];
        }
        let share = (secs - times[later - 1]) / (times[later] - times[later - 1]);
        values[later - 1] + share * (values[later] - values[later - 1])
    }
}
