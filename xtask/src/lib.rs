//! Regenerates the paper's tables and compares them with snapshots.
