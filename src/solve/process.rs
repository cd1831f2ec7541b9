//! Runs an outside solver so that nothing of it is left behind: no process that it started, and no file.

use crate::budget::Deadline;
use std::{
    collections::BTreeMap,
    io,
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus},
    sync::{Mutex, MutexGuard, PoisonError},
    thread,
    time::{Duration, Instant},
};
use tempfile::TempDir;

/// How long a solver gets to tidy up, between being asked to end and being killed.
const GRACE: Duration = Duration::from_millis(200);
/// The pause between two looks at a running solver doubles from the first to the second.
const PAUSES: (Duration, Duration) = (Duration::from_micros(250), Duration::from_millis(4));

/// What each open [`Workplace`] must clear away, by its folder. `None` after [`end_solvers`].
static OPEN: Mutex<Option<BTreeMap<PathBuf, Belongings>>> = Mutex::new(Some(BTreeMap::new()));

fn open() -> MutexGuard<'static, Option<BTreeMap<PathBuf, Belongings>>> {
    OPEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends every [`Search::Program`](super::Search::Program) that is running, with the processes that it
/// started, and removes its temporary files.
///
/// Call it from any thread before the process exits. Those searches fail, and so do later ones.
pub fn end_solvers() {
    // The lock is held until all is cleared away, so that a second caller waits for that.
    *open() = None;
}

fn ended() -> io::Error {
    io::Error::new(io::ErrorKind::Interrupted, "outside solvers have been ended")
}

/// Dropped in this order.
struct Belongings {
    solver: Option<Running>,
    _folder: TempDir,
}

/// A private temporary folder, in which one solver can run.
pub(super) struct Workplace(PathBuf);

impl Workplace {
    pub fn new() -> io::Result<Workplace> {
        let mut open = open();
        let open = open.as_mut().ok_or_else(ended)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = builder.prefix("gacc-").tempdir()?;
        let path = folder.path().to_owned();
        open.insert(path.clone(), Belongings { solver: None, _folder: folder });
        Ok(Workplace(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Runs `work` while no other thread can clear the folder away.
    fn with<T>(&self, work: impl FnOnce(&mut Belongings) -> io::Result<T>) -> io::Result<T> {
        work(open().as_mut().and_then(|open| open.get_mut(&self.0)).ok_or_else(ended)?)
    }

    pub fn create(&self, name: &str) -> io::Result<std::fs::File> {
        self.with(|_| std::fs::File::create_new(self.0.join(name)))
    }

    /// Runs `command` to its end, or ends it and gives `None` at the deadline or once `give_up` holds.
    pub fn run(
        &self,
        command: &mut Command,
        deadline: Deadline,
        give_up: impl Fn() -> bool,
    ) -> io::Result<Option<ExitStatus>> {
        self.with(|held| Running::start(command, &self.0).map(|solver| held.solver = Some(solver)))?;
        let mut pause = PAUSES.0;
        let status = loop {
            let status = self.with(|held| held.solver.as_mut().ok_or_else(ended)?.child.try_wait())?;
            if status.is_some() || deadline.passed() || give_up() {
                break status;
            }
            thread::sleep(pause);
            pause = PAUSES.1.min(pause * 2);
        };
        self.with(|held| {
            held.solver = None;
            Ok(status)
        })
    }
}

impl Drop for Workplace {
    fn drop(&mut self) {
        if let Some(open) = open().as_mut() {
            open.remove(&self.0);
        }
    }
}

/// A solver, which ends when this is dropped.
struct Running {
    child: Child,
    family: Family,
}

impl Running {
    fn start(command: &mut Command, folder: &Path) -> io::Result<Running> {
        Family::start(command, folder).map(|(child, family)| Running { child, family })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let mut runs = || matches!(self.child.try_wait(), Ok(None));
        if runs() {
            self.family.ask_to_end();
            let asked = Instant::now();
            while runs() && asked.elapsed() < GRACE {
                thread::sleep(PAUSES.0);
            }
        }
        self.family.kill();
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[cfg(unix)]
use super::family::Family;

/// Without process groups, only the solver itself is ended.
#[cfg(not(unix))]
struct Family;

#[cfg(not(unix))]
impl Family {
    fn start(command: &mut Command, _: &Path) -> io::Result<(Child, Family)> {
        Ok((command.spawn()?, Family))
    }

    fn ask_to_end(&mut self) {}

    fn kill(&mut self) {}
}
