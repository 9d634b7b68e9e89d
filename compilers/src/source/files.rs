//! The only way that a compiler reaches the outside.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

use crate::support::{Map, sort};

/// No source or asset is this large, and a device such as `/dev/zero` never ends.
const MAX_FILE_BYTES: u64 = 256 << 20;

/// Where the compilers get their files.
///
/// ```
/// use std::{io, path::Path};
/// use assemble_compilers::{Files, Input, Language, Options, compile};
///
/// /// Makes up a table for any path.
/// struct Generated;
///
/// impl Files for Generated {
///     fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
///         Ok(format!("macro main {{ {} }}", path.as_os_str().len()).into_bytes())
///     }
///
///     fn list(&self, _: &Path) -> Option<Vec<String>> {
///         None
///     }
/// }
///
/// let compilation = compile(&Input::file(Language::Fusion, "a.fusion"), &Options::new(), &Generated);
/// assert_eq!(compilation.program.unwrap().bytes(), [8]);
/// ```
pub trait Files: Sync {
    /// The content of a file.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] lets a search go on to the next place; most others end it.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The names in a folder, or `None` if it is not one. They serve to suggest what a missing path
    /// may have meant.
    fn list(&self, folder: &Path) -> Option<Vec<String>>;

    /// A path that is equal for all spellings of one file.
    fn identity(&self, path: &Path) -> PathBuf {
        normalize(path)
    }

    /// Whether includes are also searched where relative paths start, as on the command line.
    #[doc(hidden)]
    fn searches_working_dir(&self) -> bool {
        false
    }

    /// The next byte of input for code that runs at compile time.
    #[doc(hidden)]
    fn input_byte(&self) -> Option<u8> {
        None
    }

    /// That byte, left in the input.
    #[doc(hidden)]
    fn peek_input_byte(&self) -> Option<u8> {
        None
    }
}

/// A path that a compiler read or looked for. The result may change whenever the path does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dependency {
    /// The path, as it was given to [`Files::read`].
    pub path: PathBuf,
    /// Whether the file could be read.
    pub found: bool,
}

/// The files on disk.
///
/// ```no_run
/// use assemble_compilers::{DiskFiles, Input, Language, Options, compile};
///
/// let input = Input::file(Language::Fork, "blink.frk");
/// let compilation = compile(&input, &Options::new(), &DiskFiles::new("roms"));
/// ```
#[derive(Clone, Debug)]
pub struct DiskFiles {
    base: PathBuf,
}

impl DiskFiles {
    /// Relative paths start at `base`.
    pub fn new(base: impl Into<PathBuf>) -> Self {
        Self { base: base.into() }
    }
}

impl Files for DiskFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let path = self.base.join(path);
        let metadata = fs::metadata(&path)?;
        if metadata.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        // Opening a pipe or reading a terminal could block a build for ever.
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let mut bytes = Vec::with_capacity(metadata.len().min(MAX_FILE_BYTES) as usize);
        File::open(&path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(io::Error::other(format!("it is over {} MiB", MAX_FILE_BYTES >> 20)));
        }
        Ok(bytes)
    }

    fn list(&self, folder: &Path) -> Option<Vec<String>> {
        let entries = fs::read_dir(Path::new(".").join(&self.base).join(folder)).ok()?;
        Some(entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        let path = self.base.join(path);
        // The system knows no empty path, which is the folder of a file that is named alone.
        let known = if path.as_os_str().is_empty() { Path::new(".") } else { &path };
        fs::canonicalize(known).unwrap_or_else(|_| normalize(&path))
    }
}

/// Files held in memory, for tests, editors and generated source.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles {
    files: Map<PathBuf, Vec<u8>>,
}

impl MemoryFiles {
    /// No files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, or replaces it.
    pub fn insert(&mut self, path: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> &mut Self {
        self.files.insert(normalize(path.as_ref()), content.into());
        self
    }
}

impl Files for MemoryFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.files.get(&normalize(path)).cloned().ok_or_else(|| ErrorKind::NotFound.into())
    }

    fn list(&self, folder: &Path) -> Option<Vec<String>> {
        let folder = normalize(folder);
        let mut names = Vec::new();
        for (path, _) in self.files.entries() {
            if let Ok(below) = path.strip_prefix(&folder)
                && let Some(name) = below.iter().next()
            {
                names.push(name.to_string_lossy().into_owned());
            }
        }
        sort(&mut names, &|a, b| a < b);
        names.dedup();
        (!names.is_empty() || folder.as_os_str().is_empty()).then_some(names)
    }
}

/// Removes `.`, and each `..` with the name before it, without asking the disk.
pub fn normalize(path: &Path) -> PathBuf {
    let mut parts: Vec<Component<'_>> = Vec::new();
    for part in path.components() {
        match (part, parts.last()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.iter().collect()
}
