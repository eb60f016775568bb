//! The command line: flags in, one call of the library, and its result out. It is public only for
//! the programs that install the command, and is no part of the library's API.

mod arguments;
mod boe;
mod channels;
mod diagnose;
mod input;
mod merge;
mod outputs;
mod reproduce;
mod run;
mod terminal;
mod timing;
mod tune;

pub use arguments::main;
