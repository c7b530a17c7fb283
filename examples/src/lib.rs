//! Examples of using and extending lor.
