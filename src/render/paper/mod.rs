//! Answers about the paper's other definitions, as text.
