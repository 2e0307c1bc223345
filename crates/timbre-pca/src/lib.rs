//! Principal and independent components: bases for envelopes, and a model of impact sounds.
