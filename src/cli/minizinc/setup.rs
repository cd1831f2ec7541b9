//! `gacc minizinc-setup`: writes the solver configuration and its library.

use crate::{Failure, Outcome, Verdict, files};
use serde_json::json;
use std::{
    env,
    io::{self, Write},
    path::{Path, PathBuf},
};

/// The library's folder, beside the configuration.
const LIBRARY: &str = "gacc-library";
const SOURCES: [(&str, &str); 8] = [
    ("gacc_arrays.mzn", include_str!("library/gacc_arrays.mzn")),
    ("gacc_graphs.mzn", include_str!("library/gacc_graphs.mzn")),
    ("gacc_kinds.mzn", include_str!("library/gacc_kinds.mzn")),
    ("gacc_relations.mzn", include_str!("library/gacc_relations.mzn")),
    ("gacc_sequences.mzn", include_str!("library/gacc_sequences.mzn")),
    ("gacc_sets.mzn", include_str!("library/gacc_sets.mzn")),
    ("redefinitions.mzn", include_str!("library/redefinitions.mzn")),
    ("redefinitions-2.0.mzn", include_str!("library/redefinitions-2.0.mzn")),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to write; put it on MZN_SOLVER_PATH [default: MiniZinc's folder for your solvers]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
}

fn user_folder() -> Option<PathBuf> {
    let (variable, folder) = if cfg!(windows) { ("APPDATA", "MiniZinc") } else { ("HOME", ".minizinc") };
    env::var_os(variable)
        .filter(|home| !home.is_empty())
        .map(|home| Path::new(&home).join(folder).join("solvers"))
}

/// The names and texts of the library's files. In a source, a line `%% NAME` starts a file that hides the
/// standard one of that name, and includes what stands before the first such line. Any further name
/// on the line is that of an empty file.
///
/// A global must be alone in its file: `minizinc -O3` takes some files from another solver's library.
fn library_files() -> impl Iterator<Item = (&'static str, String)> {
    SOURCES.into_iter().flat_map(|(source, text)| {
        let mut parts = text.split("\n%% ");
        let shared = parts.next().map(|text| (source, text.to_owned()));
        let files = parts.filter_map(|part| part.split_once('\n')).flat_map(move |(names, text)| {
            let mut text = format!("include \"{source}\";\n\n{text}");
            names.split_whitespace().map(move |name| (name, std::mem::take(&mut text)))
        });
        shared.into_iter().chain(files)
    })
}

pub fn run(arguments: Arguments) -> Outcome {
    let folder = arguments.folder.or_else(user_folder).ok_or_else(|| {
        Failure::Usage(
            "there is no home folder".into(),
            "name a folder, and put it on MZN_SOLVER_PATH".into(),
        )
    })?;
    let program = env::current_exe().ok().and_then(|path| path.into_os_string().into_string().ok());
    let program = program.ok_or_else(|| {
        Failure::Usage("gacc cannot name its own path".into(), "install it under a path in UTF-8".into())
    })?;
    let configuration = json!({
        "id": "org.gacc.gacc",
        "name": "gacc",
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "version": env!("CARGO_PKG_VERSION"),
        "executable": [program, "flatzinc"],
        "mznlib": LIBRARY,
        "tags": ["cp", "sat", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"],
        "supportsMzn": false,
        "supportsFzn": true,
        "needsSolns2Out": true,
    });
    let write = |path: &Path, text: &str| files::write(path, |out| Ok(out.write_all(text.as_bytes())?));
    let (library, path) = (folder.join(LIBRARY), folder.join("gacc.msc"));
    library_files().try_for_each(|(name, text)| write(&library.join(name), &text))?;
    write(&path, &format!("{configuration:#}\n"))?;
    writeln!(io::stdout(), "wrote {}", path.display())?;
    Ok(Verdict::Done)
}
