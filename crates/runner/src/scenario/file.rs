//! Reading the files that a scenario names.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use dcf_graph::MAX_FILE_BYTES;
use serde_json::Value;

use super::value;
use crate::error::{At, Error, Result, refuse};

pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: std::io::Error| {
        let fix = match error.kind() {
            ErrorKind::NotFound => return Error::input("there is no such file; check the path"),
            ErrorKind::IsADirectory => "name a file inside it",
            _ => "check the path and its permissions",
        };
        Error::input(format!("cannot be read: {error}; {fix}"))
    };
    let read = || {
        let file = File::open(path).map_err(unreadable)?;
        let mut bytes = Vec::new();
        // A pipe or device has no length to go by.
        let mut length = file.metadata().map_err(unreadable)?.len();
        if length <= MAX_FILE_BYTES {
            bytes.reserve_exact(length as usize + 1);
            length = file
                .take(MAX_FILE_BYTES + 1)
                .read_to_end(&mut bytes)
                .map_err(unreadable)? as u64;
        }
        if length > MAX_FILE_BYTES {
            refuse!("the file is larger than the limit of 256 MiB; split the network");
        }
        Ok(bytes)
    };
    read().at(path.display())
}

/// Backslashes count as separators, so that a scenario written on Windows opens anywhere.
pub fn path_in(folder: &Path, name: &Value) -> Result<PathBuf> {
    let name = value::name(name)?;
    let path = folder.join(&name);
    Ok(if path.exists() {
        path
    } else {
        folder.join(name.replace('\\', "/"))
    })
}
