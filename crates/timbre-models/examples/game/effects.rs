//! The audio thread's side. After `new`, nothing here allocates or locks.

use timbre_models::Error;
use timbre_models::design::{Parameter, Patch, SynthOptions, Voice};
use timbre_models::pca::impacts::{CompactModel, Player, Trigger};

pub(crate) const RATE_HZ: f64 = 48_000.0;
pub(crate) const BLOCK: usize = 128;

/// What the game asks for. Strengths and speeds run from 0 to 1.
pub(crate) enum Cue {
    Step { strength: f64, pan: f64 },
    Hinge { speed: f64 },
    Slam { strength: f64 },
}

pub(crate) struct Effects {
    steps: Player,
    hinge: Voice,
    door: Voice,
}

impl Effects {
    pub(crate) fn new(steps: &CompactModel, hinge: &Patch) -> Result<Self, Error> {
        let mut door = Patch::preset("drum")?;
        door.set(Parameter::Gain, 0.5)?;
        door.set(Parameter::FrequencyHz, 70.0)?;
        let waiting = SynthOptions::default().start_silent(true);
        Ok(Self {
            steps: Player::new(steps, RATE_HZ, &Default::default())?,
            hinge: Voice::new(hinge, RATE_HZ, &waiting)?,
            door: Voice::new(&door, RATE_HZ, &waiting)?,
        })
    }

    pub(crate) fn cue(&mut self, cue: Cue) -> Result<(), Error> {
        match cue {
            Cue::Step { strength, pan } => {
                self.steps.trigger(0, &Trigger::default().strength(strength).pan(pan))
            }
            Cue::Hinge { speed } => self.hinge.excite(speed),
            Cue::Slam { strength } => self.door.excite(strength),
        }
    }

    /// The callback: overwrites a block of each channel.
    pub(crate) fn render(&mut self, [left, right]: &mut [[f32; BLOCK]; 2]) {
        self.steps.render_stereo_into(left, right);
        for voice in
            [&mut self.hinge, &mut self.door].into_iter().filter(|voice| !voice.is_silent())
        {
            let mut block = [0.0; BLOCK];
            voice.render_into(&mut block);
            for side in [&mut *left, &mut *right] {
                side.iter_mut().zip(block).for_each(|(sum, sample)| *sum += sample);
            }
        }
    }
}
