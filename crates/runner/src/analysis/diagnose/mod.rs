//! What is wrong with a network: the DCF says who starves, and the exact models say why.

mod cause;
mod evidence;
mod exact;
mod findings;
mod harm;
mod radio;
mod result;
mod spells;
mod suspects;
mod too_wide;
mod trials;
mod weak_signal;

pub use cause::{Cause, Disturber};
pub use findings::{DISAGREEMENT, DiagnoseOptions, diagnose, diagnose_first};
pub use result::{Diagnosis, Finding, Island, IslandRegion, LinkDiagnosis, WhatIf};
