//! The formulas behind the questions about the paper's other definitions.

mod cascade;
