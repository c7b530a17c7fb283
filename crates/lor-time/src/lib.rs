//! Time-stepping schemes for linear systems M u' + A u = F.
