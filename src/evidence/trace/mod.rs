//! Replays traces, and reads and writes them.
