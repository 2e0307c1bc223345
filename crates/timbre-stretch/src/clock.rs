//! Positions between samples that add up exactly, however the steps are grouped into blocks.

const ONE: f64 = (1u64 << 32) as f64;

/// A position in one signal that moves by a step for each sample of another.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Clock {
    /// In units of 2⁻³² samples, as is the step.
    position: i128,
    step: i128,
}

impl Clock {
    pub(crate) fn set_step(&mut self, samples: f64) {
        self.step = i128::from((samples * ONE).round() as i64).max(1);
    }

    pub(crate) fn step(self) -> f64 {
        self.step as i64 as f64 / ONE
    }

    pub(crate) fn rewind(&mut self) {
        self.position = 0;
    }

    /// This clock, `steps` later.
    pub(crate) fn after(self, steps: usize) -> Self {
        Self { position: self.position + self.step * steps as i128, ..self }
    }

    /// The sample at or before the position.
    pub(crate) fn sample(self) -> i64 {
        (self.position >> 32) as i64
    }

    /// How far the position lies past `sample`, which must be near.
    pub(crate) fn since(self, sample: i64) -> f64 {
        (self.position - (i128::from(sample) << 32)) as i64 as f64 / ONE
    }

    /// The number of steps that it takes to reach `sample`.
    pub(crate) fn steps_to(self, sample: i64) -> usize {
        let distance = ((i128::from(sample) << 32) - self.position).max(0);
        (distance as u64).div_ceil(self.step as u64) as usize
    }
}
