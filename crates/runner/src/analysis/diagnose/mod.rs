//! What is wrong with a network: the DCF says who starves, and the exact models say why.

mod causes;
mod exact;
mod findings;
mod result;
mod spells;

pub use causes::Cause;
pub use findings::{DISAGREEMENT, DiagnoseOptions, diagnose, diagnose_first};
pub use result::{Diagnosis, Finding, Island, IslandRegion, LinkDiagnosis, WhatIf};
