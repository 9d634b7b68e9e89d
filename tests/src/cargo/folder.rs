//! Files for a test to set up, edit and look at.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A folder. The paths that its methods take start there, and any failure is a panic.
pub struct Folder(PathBuf);

impl Folder {
    /// The folder at `path`, as it is.
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
    }

    /// Makes an empty folder at `path`, in place of any that is there.
    pub fn empty(path: impl Into<PathBuf>) -> Self {
        let folder = Self::at(path);
        if folder.0.exists() {
            folder.remove("");
        }
        fs::create_dir_all(&folder.0).unwrap();
        folder
    }

    /// The full path of `path`.
    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.0.join(path).components().collect()
    }

    /// Writes a file, and the folders that it needs.
    pub fn write(&self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.with_folders(path), content).unwrap();
        self
    }

    /// The content of a file.
    #[track_caller]
    pub fn read(&self, path: impl AsRef<Path>) -> Vec<u8> {
        let path = self.path(path);
        fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    }

    /// The content of a text file.
    #[track_caller]
    pub fn text(&self, path: impl AsRef<Path>) -> String {
        String::from_utf8(self.read(path)).unwrap()
    }

    /// Deletes a file, or a folder and all in it.
    pub fn remove(&self, path: impl AsRef<Path>) -> &Self {
        let path = self.path(path);
        fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path)).unwrap();
        self
    }

    /// Moves a file or a folder, which keeps its time stamp.
    pub fn rename(&self, from: impl AsRef<Path>, to: impl AsRef<Path>) -> &Self {
        fs::rename(self.path(from), self.with_folders(to)).unwrap();
        self
    }

    /// Makes `path` a symbolic link to `target`, which starts at the link's folder.
    #[cfg(unix)]
    pub fn link(&self, path: impl AsRef<Path>, target: impl AsRef<Path>) -> &Self {
        std::os::unix::fs::symlink(target, self.with_folders(path)).unwrap();
        self
    }

    /// The time stamp of a file.
    pub fn modified(&self, path: impl AsRef<Path>) -> SystemTime {
        self.path(path).metadata().unwrap().modified().unwrap()
    }

    /// Sets the time stamp of a file.
    pub fn set_modified(&self, path: impl AsRef<Path>, time: SystemTime) -> &Self {
        File::options().write(true).open(self.path(path)).unwrap().set_modified(time).unwrap();
        self
    }

    /// The files at any depth in `folder`, sorted, as paths from there with `/`.
    pub fn files(&self, folder: impl AsRef<Path>) -> Vec<String> {
        let folder = self.path(folder);
        let mut files = Vec::new();
        for entry in fs::read_dir(&folder).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if entry.file_type().unwrap().is_dir() {
                files.extend(self.files(entry.path()).iter().map(|file| format!("{name}/{file}")));
            } else {
                files.push(name);
            }
        }
        files.sort();
        files
    }

    /// [`files`](Self::files), with their content.
    pub fn contents(&self, folder: impl AsRef<Path>) -> BTreeMap<String, Vec<u8>> {
        let read = |file: String| (file.clone(), self.read(folder.as_ref().join(file)));
        self.files(&folder).into_iter().map(read).collect()
    }

    fn with_folders(&self, path: impl AsRef<Path>) -> PathBuf {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }
}
