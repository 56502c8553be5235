//! The paper's other definitions, as formulas.
