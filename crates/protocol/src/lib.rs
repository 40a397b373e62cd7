//! Self-stabilizing protocols as step machines under read/write atomicity.
