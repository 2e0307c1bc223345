//! What passes from the two objects to their contact.

/// What a contact sees of the two objects' modes: in the next step, the exciter's surface gains
/// `free_travel − compliance · force` on the resonator's.
#[derive(Debug, Clone, Copy)]
pub(super) struct Surfaces {
    pub(super) step_secs: f64,
    pub(super) free_travel: f64,
    pub(super) compliance: f64,
}
