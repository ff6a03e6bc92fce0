//! Reads sources, and writes outputs so that a file is either whole or as it was.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use cimple::{Language, Source};
use tempfile::NamedTempFile;

use super::{CliResult, Failure};

/// Whether the path stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The one of `languages` whose extension the file has.
pub fn language_of(path: &Path, languages: &[Language]) -> Option<Language> {
    let extension = path.extension()?.to_str()?;
    languages.iter().copied().find(|language| language.has_extension(extension))
}

pub fn trouble(action: &str, path: &Path, error: &io::Error) -> Failure {
    let cause = match error.kind() {
        // Windows calls a pattern that matches nothing an invalid name.
        io::ErrorKind::NotFound | io::ErrorKind::InvalidFilename if action == "read" => {
            "there is no such file".to_owned()
        }
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder (a directory), not a file".to_owned(),
        _ => error.to_string(),
    };
    Failure::Trouble(format!("cannot {action} {}: {cause}", name(path)))
}

pub fn stdout_failure(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ReaderGone,
        _ => Failure::Trouble(format!("cannot write to standard output: {error}")),
    }
}

pub fn read(path: &Path) -> CliResult<Source> {
    Source::decode(&name(path), read_bytes(path)?)
        .map_err(|error| trouble("read", path, &io::Error::other(error)))
}

pub fn read_bytes(path: &Path) -> CliResult<Vec<u8>> {
    // One byte past the limit is enough to refuse a file, even an endless one.
    let most = Source::MAX_BYTES as u64 + 1;
    let mut bytes = Vec::new();
    let mut read = || {
        if is_standard(path) {
            return io::stdin().take(most).read_to_end(&mut bytes);
        }
        let file = File::open(path)?;
        bytes.reserve(file.metadata()?.len().min(most) as usize);
        file.take(most).read_to_end(&mut bytes)
    };
    read().map_err(|error| trouble("read", path, &error))?;
    Ok(bytes)
}

/// The file itself, or the source files under a folder.
pub fn sources(path: &Path, languages: &[Language]) -> CliResult<Vec<PathBuf>> {
    let mut found = Vec::new();
    collect(path, languages, &mut found).map_err(|error| trouble("read", path, &error))?;
    if found.is_empty() {
        let extensions: Vec<String> =
            languages.iter().map(|language| format!(".{}", language.extension())).collect();
        let message = format!("the folder {} has no {} file", name(path), extensions.join(" or "));
        return Err(Failure::Trouble(message));
    }
    Ok(found)
}

/// Adds a file, or the source files under a folder, in the order of their names.
pub fn collect(path: &Path, languages: &[Language], found: &mut Vec<PathBuf>) -> io::Result<()> {
    if !path.is_dir() {
        found.push(path.to_owned());
        return Ok(());
    }
    let mut entries = path.read_dir()?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries {
        // A link to a folder is not followed, since it could lead round in a circle.
        if entry.file_type()?.is_dir()
            || language_of(&entry.path(), languages).is_some() && entry.path().is_file()
        {
            collect(&entry.path(), languages, found)?;
        }
    }
    Ok(())
}

/// An output that is written but not yet in its place. A stream has no such stage.
pub struct Draft(Option<(NamedTempFile, PathBuf)>);

impl Draft {
    pub fn write<T>(
        path: &Path,
        source: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> CliResult<(Self, T)> {
        if is_standard(path) {
            let mut stdout = io::stdout().lock();
            return write(&mut stdout)
                .and_then(|result| stdout.flush().map(|()| (Self(None), result)))
                .map_err(stdout_failure);
        }
        if is_source(path, source) {
            return Err(Failure::Trouble(format!(
                "cannot write {}: it is the source file; name another with `-o`",
                name(path)
            )));
        }
        Self::write_file(path, write).map_err(|error| trouble("write", path, &error))
    }

    /// New contents for a source. Only `fix` may ask for this.
    pub fn of_source(path: &Path, bytes: &[u8]) -> CliResult<Self> {
        let written = Self::write_file(path, |out| out.write_all(bytes));
        written.map(|(draft, ())| draft).map_err(|error| trouble("write", path, &error))
    }

    fn write_file<T>(
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> io::Result<(Self, T)> {
        let existing = fs::metadata(path).ok();
        match &existing {
            // A device or a pipe is written to, not replaced. A folder fails to open.
            Some(existing) if !existing.is_file() => {
                return Ok((Self(None), write(&mut File::options().write(true).open(path)?)?));
            }
            Some(existing) if existing.permissions().readonly() => {
                return Err(io::Error::other("it is read-only"));
            }
            _ => {}
        }
        // A link keeps pointing at the file that it names.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(&path);
        let create = |name: &Path| File::options().write(true).create_new(true).open(name);
        let mut draft = tempfile::Builder::new().prefix(".cimple-").make_in(folder, create)?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        let result = write(draft.as_file_mut())?;
        Ok((Self(Some((draft, path))), result))
    }

    pub fn publish(self) -> CliResult {
        let Some((draft, path)) = self.0 else { return Ok(()) };
        draft.persist(&path).map(drop).map_err(|error| trouble("write", &path, &error.error))
    }
}

#[cfg(unix)]
pub fn is_source(path: &Path, source: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path: &Path| {
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()))
    };
    identity(path).is_some()
        && identity(path)
            == identity(if is_standard(source) { Path::new("/dev/stdin") } else { source })
}

#[cfg(not(unix))]
pub fn is_source(path: &Path, source: &Path) -> bool {
    fs::canonicalize(path)
        .is_ok_and(|path| fs::canonicalize(source).is_ok_and(|source| path == source))
}
