//! Model-checking answers, as text and diagrams.
