//! Draws every kind of picture and reads it back. The values are made up.
//!
//! To look at the pictures, set `DCF_PLOT_GALLERY` to a folder that exists.

mod charts;
mod floors;
mod networks;
mod picture;
mod stations;
mod strips;
