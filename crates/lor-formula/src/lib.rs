//! Formulas: parsing, vectorised evaluation and rigorous enclosures.
