//! The sections of one UVL file, and the files that it imports.

use super::{
    constraints,
    formula::{self, CrossTreeRule},
    groups::{self, FeatureGroup},
    lexer::{TokenLine, next_line},
    unsupported,
};
use crate::{
    core::Source,
    error::{Error, Result},
    limits::NESTING,
    model::Constraint,
    read::{Draft, Text, text::quoted, too_deep},
};
use rustc_hash::FxHashSet;
use std::path::PathBuf;

const SECTIONS: [&str; 5] = ["namespace", "include", "imports", "features", "constraints"];
/// Each level of imports holds its file, and takes room on the stack.
const MOST_IMPORTERS: usize = 50;

pub(super) struct Feature {
    pub variable: u32,
    pub source: Source,
    /// `None` for a value that is no integer.
    pub attributes: Vec<(String, Option<i64>)>,
    /// How many features follow it that are below it.
    pub descendants: usize,
}

/// A file, as the model itself or imported under a name.
pub(super) struct Inclusion<'t> {
    pub text: &'t Text,
    /// Goes before the names of its features.
    pub prefix: String,
    pub importers: Vec<PathBuf>,
}

/// A line of the tree whose indented lines may still go on.
enum Opened {
    Feature(usize),
    Group(FeatureGroup),
}

struct Import<'t> {
    alias: String,
    path: String,
    place: &'t str,
    is_attached: bool,
}

struct TreeReader<'r, 't, 'd> {
    file: &'r Inclusion<'t>,
    draft: &'r mut Draft<'d>,
    constraints: &'r mut Vec<Constraint>,
    imports: Vec<Import<'t>>,
    tree: Vec<Feature>,
    /// With the indentation of each, and of the lines under it.
    opened: Vec<(Opened, usize, Option<usize>)>,
    rules: Vec<CrossTreeRule<'t>>,
}

impl Inclusion<'_> {
    /// Declares its features, and returns them with each before those below it.
    pub fn read(&self, constraints: &mut Vec<Constraint>, draft: &mut Draft) -> Result<Vec<Feature>> {
        let (imports, tree, opened, rules) = Default::default();
        let mut reading = TreeReader { file: self, draft, constraints, imports, tree, opened, rules };
        let (mut rest, mut section, mut margin) = (self.text.content(), "", None);
        while let Some(mut line) = next_line(self.text, &mut rest)? {
            let place = line.peek();
            let outcome = match section {
                _ if line.indentation <= *margin.get_or_insert(line.indentation) => {
                    header(&mut line).map(|header| section = header)
                }
                "include" => Ok(()),
                "imports" => reading.import(&mut line),
                "features" => reading.tree_line(&mut line),
                "constraints" => {
                    reading.rule(&mut line).and_then(|()| line.end("write one constraint a line"))
                }
                _ => Err(Error::input("this line is indented under no section")),
            };
            outcome.map_err(|error| self.text.blame(place, error))?;
        }
        reading.close_from(0)?;
        if reading.tree.is_empty() {
            let error =
                Error::input("the model has no features").with_help("indent its root under `features`");
            return Err(self.text.blame_file(error));
        }
        let TreeReader { tree, rules, imports, .. } = reading;
        for Import { alias, place, .. } in imports.into_iter().filter(|import| !import.is_attached) {
            let warning =
                format!("the tree does not name the root of {}, so that import is not read", quoted(&alias));
            draft.warn(self.text.error(place, warning));
        }
        constraints.extend(constraints::resolve(self, &tree, rules, draft)?);
        Ok(tree)
    }
}

fn header<'t>(line: &mut TokenLine<'t>) -> Result<&'t str> {
    if !SECTIONS.contains(&line.peek()) {
        let error = line
            .expected("a section")
            .with_help(format!("indent this line, or start one of {}", SECTIONS.join(", ")));
        return Err(error.suggesting(line.peek(), SECTIONS));
    }
    let section = line.take();
    if section == "namespace" {
        line.reference()?;
    }
    line.end("start a new line, and indent it").map(|()| section)
}

/// `[2]`, `[1..3]` or `[1..*]`.
fn cardinality(line: &mut TokenLine) -> Result<(u32, u32)> {
    let bound = |line: &mut TokenLine| {
        let number = line.peek().parse::<u64>().map_err(|_| line.expected("a whole number"))?;
        line.take();
        Ok::<_, Error>(number.min(u32::MAX.into()) as u32)
    };
    line.require("[")?;
    let least = bound(line)?;
    let most = match line.take_if("..") {
        true if line.take_if("*") => u32::MAX,
        true => bound(line)?,
        false => least,
    };
    if most < least {
        return Err(Error::input("the cardinality is empty").with_help("put the smaller number first"));
    }
    line.require("]").map(|()| (least, most))
}

impl<'t> TreeReader<'_, 't, '_> {
    fn import(&mut self, line: &mut TokenLine<'t>) -> Result<()> {
        let (place, path) = (line.peek(), line.reference()?);
        let alias = if line.take_if("as") { line.reference()? } else { path.clone() };
        if self.imports.iter().any(|import| import.alias == alias) {
            return Err(Error::input(format!("two imports are called {}", quoted(&alias)))
                .with_help("rename one with `as`"));
        }
        self.imports.push(Import { alias, path, place, is_attached: false });
        line.end("write `folder.file as name`")
    }

    fn rule(&mut self, line: &mut TokenLine<'t>) -> Result<()> {
        self.rules.push(formula::parse(line)?);
        Ok(())
    }

    /// Ends the features and groups that are indented so far or further.
    fn close_from(&mut self, indentation: usize) -> Result<()> {
        while let Some((closed, ..)) = self.opened.pop_if(|&mut (_, depth, _)| depth >= indentation) {
            match closed {
                Opened::Feature(place) => self.tree[place].descendants = self.tree.len() - place - 1,
                Opened::Group(group) => self.constraints.extend(groups::constraints(group, self.draft)?),
            }
        }
        Ok(())
    }

    fn tree_line(&mut self, line: &mut TokenLine<'t>) -> Result<()> {
        self.close_from(line.indentation)?;
        if self.opened.last_mut().is_some_and(|(_, _, inner_indentation)| {
            *inner_indentation.get_or_insert(line.indentation) != line.indentation
        }) {
            return Err(Error::input("this line is indented unlike those beside it")
                .with_help("use the same tabs or spaces"));
        }
        let opened = match self.opened.last() {
            Some(&(Opened::Feature(parent), ..)) => {
                Opened::Group(self.group(line, self.tree[parent].variable)?)
            }
            None if !self.tree.is_empty() => {
                return Err(
                    Error::input("the tree has a second root").with_help("put it in a group of the first")
                );
            }
            _ => {
                let place = self.feature(line)?;
                if let Some((Opened::Group(group), ..)) = self.opened.last_mut() {
                    group.members.push(self.tree[place].variable);
                }
                Opened::Feature(place)
            }
        };
        self.opened.push((opened, line.indentation, None));
        Ok(())
    }

    fn group(&self, line: &mut TokenLine, parent: u32) -> Result<FeatureGroup> {
        let (text, place) = (line.text, line.peek());
        let (kind, bounds) = match place {
            "mandatory" => (line.take().into(), None),
            "optional" => (line.take().into(), Some((0, u32::MAX))),
            "or" => (line.take().into(), Some((1, u32::MAX))),
            "alternative" => (line.take().into(), Some((1, 1))),
            "[" => match cardinality(line)? {
                (least, u32::MAX) => (format!("[{least}..*]"), Some((least, u32::MAX))),
                (least, most) => (format!("[{least}..{most}]"), Some((least, most))),
            },
            _ => {
                let kinds = ["mandatory", "optional", "or", "alternative"];
                let help =
                    format!("under a feature stand {} or a cardinality such as [1..2]", kinds.join(", "));
                return Err(line.expected("a group").with_help(help).suggesting(place, kinds));
            }
        };
        line.end("indent the group's features on lines of their own")?;
        let source =
            groups::named(text.source(None, place), &format!("{kind} group of {}", self.draft.name(parent)));
        Ok(FeatureGroup { parent, members: Vec::new(), bounds, source })
    }

    /// Returns its place in the tree.
    fn feature(&mut self, line: &mut TokenLine<'t>) -> Result<usize> {
        if !["", "{", ".", "cardinality"].contains(&line.ahead(1)) {
            if let kind @ ("Integer" | "Real" | "String") = line.peek() {
                return Err(unsupported(
                    &format!("features of type `{kind}`"),
                    "make its values an alternative group, or declare it in a model file",
                ));
            }
            line.take_if("Boolean");
        }
        let (source, place) = (line.text.source(None, line.peek()), self.tree.len());
        let (is_qualified, reference) = (line.ahead(1) == ".", line.reference()?);
        if is_qualified {
            self.attach(&reference)?;
        } else {
            let boolean = self.draft.boolean();
            let variable = self.draft.declare(format!("{}{reference}", self.file.prefix), &boolean)?;
            self.tree.push(Feature { variable, source, attributes: Vec::new(), descendants: 0 });
        }
        if line.take_if("cardinality") && cardinality(line)? != (1, 1) {
            return Err(unsupported(
                "feature cardinalities, which clone a subtree",
                "write out each clone, or import it once for each",
            ));
        }
        if line.take_if("{") {
            let attributes = self.attributes(line, 0)?;
            self.tree[place].attributes.splice(..0, attributes);
        }
        line.end("put a name with spaces or signs in double quotes").map(|()| place)
    }

    /// Reads an imported file, whose root `reference` names, into the tree.
    fn attach(&mut self, reference: &str) -> Result<()> {
        let (alias, root) = reference.rsplit_once('.').expect("it is qualified");
        let import = self.imports.iter().position(|import| import.alias == alias).ok_or_else(|| {
            let error = Error::input(format!("nothing is imported as {}", quoted(alias)));
            error
                .with_help("list it under `imports`, or put a name with dots in double quotes")
                .suggesting(alias, self.imports.iter().map(|import| &import.alias))
        })?;
        let Import { path, is_attached, .. } = &mut self.imports[import];
        *is_attached = true;
        let path = self.file.text.sibling(&format!("{}.uvl", path.replace('.', "/")));
        let (text, identity) = (Text::decode(self.draft.open(&path)?)?, path.canonicalize().unwrap_or(path));
        if self.file.importers.contains(&identity) || self.file.importers.len() >= MOST_IMPORTERS {
            return Err(Error::input("the imports go round in a circle, or too deep")
                .with_help("let no file import itself"));
        }
        // Files that import one another twice over grow exponentially.
        self.draft.expand(text.content().len() / 8)?;
        self.draft.warn_all(text.assumptions());
        let (prefix, importers) =
            (format!("{}{alias}.", self.file.prefix), [&self.file.importers[..], &[identity]].concat());
        let imported = Inclusion { text: &text, prefix, importers };
        let tree = imported.read(self.constraints, self.draft)?;
        let actual_root = &self.draft.name(tree[0].variable)[imported.prefix.len()..];
        if actual_root != root {
            let help = format!("write {}", quoted(&format!("{alias}.{actual_root}")));
            return Err(
                Error::input(format!("{} is not the root of {}", quoted(root), text.label())).with_help(help)
            );
        }
        self.tree.extend(tree);
        Ok(())
    }

    /// Those up to the closing brace. The constraints among them are the model's.
    fn attributes(&mut self, line: &mut TokenLine<'t>, depth: usize) -> Result<Vec<(String, Option<i64>)>> {
        let (mut attributes, mut keys) = (Vec::new(), FxHashSet::default());
        list(line, "}", |line| match line.peek() {
            "constraint" => {
                line.take();
                self.rule(line)
            }
            "constraints" => {
                line.take();
                line.require("[").and_then(|()| list(line, "]", |line| self.rule(line)))
            }
            _ => {
                let key: String = line.name()?.into();
                if !keys.insert(key.clone()) {
                    return Err(Error::input(format!("the attribute {} is given twice", quoted(&key)))
                        .with_help("keep one"));
                }
                attributes.push((key, self.value(line, depth + 1)?));
                Ok(())
            }
        })?;
        Ok(attributes)
    }

    fn value(&mut self, line: &mut TokenLine<'t>, depth: usize) -> Result<Option<i64>> {
        if depth > NESTING {
            return Err(too_deep());
        }
        if ["", ",", "}", "]"].contains(&line.peek()) {
            return Ok(None);
        }
        let sign = if line.take_if("-") { -1 } else { 1 };
        match line.take() {
            "{" => self.attributes(line, depth).map(|_| None),
            "[" => list(line, "]", |line| self.value(line, depth + 1).map(drop)).map(|()| None),
            "." => line.name().map(|_| None),
            token => Ok(formula::integer(token).map(|number| sign * number)),
        }
    }
}

/// Items with commas between them, and the `closer`.
fn list<'t>(
    line: &mut TokenLine<'t>,
    closer: &str,
    mut item: impl FnMut(&mut TokenLine<'t>) -> Result<()>,
) -> Result<()> {
    while !line.take_if(closer) {
        item(line)?;
        if line.peek() != closer && !line.take_if(",") {
            return Err(line.expected(&format!("`,` or `{closer}`")));
        }
    }
    Ok(())
}
