//! What passes from the two objects to their contact.

/// All that a contact needs to know of the two objects' modes: in the next step, the exciter's
/// surface moves by `free_travel − compliance · force` relative to the resonator's.
#[derive(Debug, Clone, Copy)]
pub(super) struct Surfaces {
    pub(super) step_secs: f64,
    pub(super) free_travel: f64,
    pub(super) compliance: f64,
}
