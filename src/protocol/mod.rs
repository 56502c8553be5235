//! The broadcast and the register as plain state machines.
