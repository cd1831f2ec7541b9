//! Runs MiniZinc with gacc's library.

use crate::support::program::{Folder, Run};
use std::{env, process::Command};

#[derive(Clone, Copy)]
pub enum MiniZinc {
    /// The one on the path.
    Installed,
    /// The one in `tests/minizinc-wasm`, which only flattens.
    Current,
}

pub fn with_solver() -> Folder {
    let folder = Folder::with(&[]);
    folder.gacc("minizinc-setup solvers").exits(0);
    folder
}

impl MiniZinc {
    pub fn run(self, folder: &Folder, arguments: &str) -> Run {
        let mut command = Command::new(if let MiniZinc::Installed = self { "minizinc" } else { "node" });
        if let MiniZinc::Current = self {
            command.arg(env::var_os("GACC_MINIZINC_JS").expect("GACC_MINIZINC_JS is set, as in .ci/run"));
        }
        command.args(arguments.split(' ')).env("MZN_SOLVER_PATH", folder.path().join("solvers"));
        Run::of(command.current_dir(folder.path()))
    }

    /// Flattens a model with `flags`, and gives what `gacc flatzinc` then prints, or why either failed.
    pub fn solve(self, folder: &Folder, model: &str, flags: &str, solving: &str) -> Result<String, String> {
        let output = |run: Run| if run.status == 0 { Ok(run.stdout) } else { Err(run.stderr) };
        folder.write("m.mzn", model);
        let flatten = "-c --solver solvers/gacc.msc --no-output-ozn --output-fzn-to-stdout m.mzn";
        folder.write("m.fzn", output(self.run(folder, &format!("{flags} {flatten}")))?);
        output(folder.gacc(&format!("flatzinc {solving} m.fzn")))
    }
}
