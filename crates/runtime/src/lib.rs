//! Engines, monitor, faults, recording and campaigns for self-stabilizing protocols.
