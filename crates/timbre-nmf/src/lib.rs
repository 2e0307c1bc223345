//! Audio mosaicing: one sound rebuilt from the pieces of another.
