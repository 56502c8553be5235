//! The protocols, unrolled into formulas.
