//! Sound as gammatone spikes, and the distance between two such codes.
