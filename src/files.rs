//! Reading files as text, and writing them without losing what was in them.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::syntax::decode;

/// Reading stops here, so that a device that never ends is refused.
const LARGEST_FILE: u64 = 256 << 20;

/// The path with a leading `~` for the home folder, as a shell would read it.
pub fn path_of(written: &str) -> PathBuf {
    match (Path::new(written).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => written.into(),
    }
}

/// Whether writing to the path would destroy something. `is_expendable` judges the text that is there.
pub fn is_precious(path: &Path, is_expendable: impl FnOnce(&str) -> bool) -> bool {
    let text = || decode(&fs::read(path).ok()?).ok();
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0)
        && !text().is_some_and(|it| is_expendable(&it))
}

/// Writes beside the file and renames, so that a failure leaves the old one whole. Fails with a message.
pub fn replace(path: &Path, text: &str) -> Result<(), String> {
    write(path, text).map_err(|error| format!("cannot write {}: {error}", path.display()))
}

fn write(path: &Path, text: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        // A device or a pipe has nothing to lose, and must stay what it is.
        Some(old) if !old.is_file() => return fs::write(path, text),
        Some(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let name = target.with_added_extension(format!("{}.part", std::process::id()));
    let mut draft = File::create_new(&name)?;
    let finish = || {
        old.map_or(Ok(()), |old| draft.set_permissions(old.permissions()))?;
        draft.write_all(text.as_bytes())?;
        draft.sync_all()?;
        fs::rename(&name, &target)
    };
    finish().inspect_err(|_| drop(fs::remove_file(&name)))
}

/// The text of a file, or of standard input for `-`. Fails with a message.
pub fn read_file(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().take(LARGEST_FILE).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes))
    };
    let text = match read {
        Ok(length) if length as u64 == LARGEST_FILE => {
            Err(format!("it is larger than {} MiB", LARGEST_FILE >> 20))
        }
        Ok(_) => decode(&bytes),
        Err(error) => Err(error.to_string()),
    };
    text.map_err(|reason| format!("cannot read {}: {reason}", path.display()))
}
