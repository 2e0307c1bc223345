//! Options drawn from the fuzzer's bytes.

/// Takes one byte for each choice, so that a mutation changes one choice. Past the end it gives 0.
pub struct Dice<'a>(pub &'a [u8]);

impl Dice<'_> {
    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn flag(&mut self) -> bool {
        self.byte() % 2 == 1
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[usize::from(self.byte()) % choices.len()]
    }

    /// From `low` to `high` in even steps.
    pub fn linear(&mut self, low: f64, high: f64) -> f64 {
        (low + (high - low) * f64::from(self.byte()) / 255.0).min(high)
    }

    /// From `low` to `high` in even ratios.
    pub fn log(&mut self, low: f64, high: f64) -> f64 {
        self.linear(low.ln(), high.ln()).exp().clamp(low, high)
    }

    /// A curve of `len` values from 0 to 1: straight lines between a few points, and a ripple.
    pub fn curve(&mut self, len: usize) -> Vec<f64> {
        let points: Vec<f64> = (0..2 + self.byte() % 12).map(|_| self.linear(0.0, 1.0)).collect();
        let (depth, step_rad) = (self.linear(0.0, 1.0), self.log(1e-3, 3.0));
        let value = |n: usize| {
            let place = (n * (points.len() - 1)) as f64 / len as f64;
            let (from, to) = (points[place as usize], points[place as usize + 1]);
            let ripple = 1.0 - depth * (step_rad * n as f64).sin().abs();
            (from + (to - from) * place.fract()) * ripple
        };
        (0..len).map(value).collect()
    }
}
