//! The source is laid out as docs/architecture.md says.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files under a path, but for tests, each with its code and without its comments.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    if path.file_stem().is_some_and(|name| name == "tests") {
        return Vec::new();
    }
    if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let code: Vec<&str> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    vec![(path.strip_prefix(root().join("src")).unwrap().into(), code.join("\n"))]
}

fn name_at(text: &str) -> &str {
    text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

/// What follows each `crate::`, also inside braces.
fn imports(code: &str) -> BTreeSet<&str> {
    let mut names = BTreeSet::new();
    for rest in code.split("crate::").skip(1) {
        names.insert(name_at(rest));
        let mut depth = 0;
        for (at, character) in rest.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (0, _) => break,
                (1, '{' | ',') => _ = names.insert(name_at(&rest[at + 1..])),
                _ => {}
            }
        }
    }
    names.remove("");
    names
}

#[test]
fn a_module_imports_only_from_the_rows_above_its_own() {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with("| Module"))
        .take_while(|line| line.starts_with('|'));
    let modules = rows.enumerate().flat_map(|(row, line)| {
        line.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).map(move |module| (module, row))
    });
    let rows: BTreeMap<&str, usize> = modules.collect();
    let mut checked = 0;
    for (path, code) in sources(&root().join("src")) {
        let module = name_at(path.to_str().unwrap());
        // The program is a crate of its own, and sees only the public API.
        if ["lib", "cli"].contains(&module) {
            continue;
        }
        assert!(rows.contains_key(module), "the page lacks `{module}`");
        for imported in imports(&code).into_iter().filter(|&imported| imported != module) {
            assert!(
                rows.get(imported).is_some_and(|row| *row < rows[module]),
                "{path:?} imports `{imported}`"
            );
            checked += 1;
        }
    }
    assert!(checked > 100);
}

/// The public modules hold no code, so the table above covers all of it.
#[test]
fn each_public_name_is_in_a_public_module_and_at_the_root() {
    let (_, code) = sources(&root().join("src/lib.rs")).remove(0);
    let public = code.lines().filter_map(|line| line.strip_prefix("pub mod "));
    let globs = BTreeSet::from_iter(public.map(|rest| format!("{}::*", name_at(rest))));
    let lists = code.split("\npub use ").skip(1).map(|rest| rest.split(';').next().unwrap());
    let offered = lists.flat_map(|list| list.split(['{', ',', '}'])).map(str::trim);
    assert_eq!(BTreeSet::from_iter(offered.filter(|path| !path.is_empty()).map(String::from)), globs);
    assert!(globs.len() > 5 && !code.contains("fn "));
}

/// A name that other files can see means one thing. Only types private to their files may share one.
#[test]
fn a_shared_type_has_a_name_of_its_own() {
    let mut homes = BTreeMap::<String, Vec<(PathBuf, bool)>>::new();
    for (path, code) in sources(&root().join("src")).into_iter().filter(|(path, _)| !path.starts_with("cli"))
    {
        // A stand-in for another platform is the same type.
        let lines = code.lines().zip([""].into_iter().chain(code.lines()));
        for (line, _) in lines.filter(|(_, above)| !above.starts_with("#[cfg(not(")) {
            let item = line.split_once(") ").filter(|_| line.starts_with("pub(")).map(|split| split.1);
            let item = item.or(line.strip_prefix("pub "));
            let kinds = ["struct ", "enum ", "trait ", "type "];
            if let Some(rest) = kinds.iter().find_map(|kind| item.unwrap_or(line).strip_prefix(kind)) {
                homes.entry(name_at(rest).into()).or_default().push((path.clone(), item.is_some()));
            }
        }
    }
    assert!(homes.contains_key("Literal"));
    homes.retain(|_, homes| homes.iter().any(|home| home.1 && homes.iter().any(|other| other.0 != home.0)));
    assert!(homes.is_empty(), "{homes:#?}");
}

/// Python, C and Rust callers have no flags. The program puts its own into the library's messages.
#[test]
fn the_library_names_no_flag_of_the_program() {
    let mut files = sources(&root().join("src"));
    files.retain(|(path, _)| !path.starts_with("cli"));
    assert!(files.len() > 100);
    for (path, code) in files {
        let code = code.replace("minizinc -c --solver", "");
        let is_flag = |after: &&str| after.starts_with(char::is_alphabetic);
        assert_eq!(
            [" --", "`--"].iter().flat_map(|start| code.split(start).skip(1)).find(is_flag).map(name_at),
            None,
            "{path:?}"
        );
    }
}
