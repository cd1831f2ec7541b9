//! XCSP3. This module walks the constraints; `KINDS` lists the reader of each.
//!
//! While a constraint is read, `Expr::Position` holds a variable of the model. What a global
//! constraint comes to is for `constraints` to say.

mod arguments;
mod comparison;
mod condition;
mod connection;
mod counting;
mod extension;
mod hybrid;
mod intension;
mod language;
mod listings;
mod lists;
mod objective;
mod packing;
mod reified;
mod restriction;
mod templates;
mod terms;
mod variables;

pub(super) use variables::declare;

use super::{check_posted, xml::Element};
use crate::{
    error::{Error, Result},
    limits::NESTING,
    model::Relation,
    read::{Draft, too_deep},
};
use arguments::Arguments;
use rustc_hash::FxHashMap;
use std::{rc::Rc, sync::Arc};
use variables::Names;

/// Gives what an element states to the draft, as a `Statement`.
type KindReader = for<'r> fn(&mut Reader<'r, '_>, Element<'r>) -> Result<()>;

/// The tag of each kind of constraint, its children, and its reader.
const KINDS: &[(&str, &[&str], KindReader)] = &[
    ("extension", &["list", "supports", "conflicts"], extension::extension),
    ("intension", &["function"], intension::intension),
    ("regular", &["list", "transitions", "start", "final"], language::regular),
    ("mdd", &["list", "transitions"], language::mdd),
    ("allDifferent", &["list", "matrix", "except"], comparison::all_different),
    ("allEqual", &["list", "except"], comparison::all_equal),
    ("ordered", &["list", "lengths", "operator"], comparison::ordered),
    ("lex", &["list", "matrix", "operator"], comparison::lex),
    ("sum", &["list", "coeffs", "condition"], counting::sum),
    ("count", &["list", "values", "condition"], counting::count),
    ("cardinality", &["list", "values", "occurs"], counting::cardinality),
    ("minimum", &["list", "condition"], connection::minimum),
    ("maximum", &["list", "condition"], connection::maximum),
    ("element", &["list", "matrix", "index", "value", "condition"], connection::element),
    ("channel", &["list", "value"], connection::channel),
    ("nValues", &["list", "except", "condition"], counting::n_values),
    ("precedence", &["list", "values"], comparison::precedence),
    ("circuit", &["list", "size"], connection::circuit),
    ("noOverlap", &["origins", "lengths"], packing::no_overlap),
    ("cumulative", &["origins", "lengths", "ends", "heights", "condition"], packing::cumulative),
    ("binPacking", &["list", "sizes", "condition", "conditions", "limits", "loads"], packing::bin_packing),
    ("knapsack", &["list", "weights", "profits", "limit", "condition"], counting::knapsack),
    ("clause", &["list"], intension::clause),
    ("instantiation", &["list", "values"], extension::instantiation),
];

struct Reader<'r, 'a> {
    draft: &'r mut Draft<'a>,
    names: &'r Names,
    /// Elements with an `id`, to which `as` can refer.
    by_id: FxHashMap<&'r str, Element<'r>>,
    /// Tables and automata, which are parsed once however often their template is used.
    parsed: FxHashMap<listings::Use, Arc<Relation>>,
    /// The cells by which hybrid tables may still grow.
    growth_left: usize,
    arguments: Rc<Arguments<'r>>,
    /// The constraints so far.
    posted: usize,
    /// Of the constraint being read.
    name: Option<String>,
    switch: Option<reified::Reification>,
}

pub(super) fn post(root: Element, names: &Names, draft: &mut Draft) -> Result<()> {
    let constraints = root.child("constraints")?;
    let elements = constraints.iter().flat_map(|constraints| constraints.node.descendants());
    let identified = elements.filter_map(|node| Some((node.attribute("id")?, Element { node, ..root })));
    let mut reader = Reader {
        draft,
        names,
        by_id: identified.collect(),
        parsed: FxHashMap::default(),
        growth_left: hybrid::TOTAL_GROWTH,
        arguments: Rc::default(),
        posted: 0,
        name: None,
        switch: None,
    };
    constraints.map_or(Ok(()), |constraints| reader.block(constraints, 0))?;
    for objectives in root.all("objectives") {
        reader.arguments = Rc::default();
        let goal = objective::read(&mut reader, objectives).map_err(|error| objectives.blame(error));
        reader.draft.set_goal(goal);
    }
    Ok(())
}

impl<'r> Reader<'r, '_> {
    fn block(&mut self, block: Element<'r>, depth: usize) -> Result<()> {
        if depth > NESTING {
            return Err(too_deep());
        }
        block.allow_attributes(&[])?;
        block.allow_no_text()?;
        for child in block.children() {
            let posted = match child.name() {
                "block" => self.block(child, depth + 1),
                "group" => self.group(child),
                "slide" => self.slide(child),
                _ => self.constraint(child, child.attribute("id").map(String::from), child),
            };
            posted.map_err(|error| child.blame(error))?;
        }
        Ok(())
    }

    /// Posts an element with the current arguments, as a constraint written at `origin`.
    fn constraint(&mut self, element: Element<'r>, name: Option<String>, origin: Element) -> Result<()> {
        let read = kind_reader(element)?;
        self.name = name;
        self.switch = self.read_switch(element).map_err(|error| origin.blame(error))?;
        read(self, element).map_err(|error| origin.blame(error))?;
        // A plain `instantiation` has posted a constraint for each variable.
        if element.name() == "instantiation" && self.switch.is_none() {
            Ok(())
        } else {
            self.post_stated(origin)
        }
    }

    fn post_stated(&mut self, origin: Element) -> Result<()> {
        let (mut scope, mut relation) = self.draft.take_stated(Vec::new());
        if let Some(switch) = &self.switch {
            relation = switch.apply(relation, &mut scope);
        }
        self.posted += 1;
        check_posted(self.posted)?;
        // Many constraints may repeat one long name.
        self.draft.expand(self.name.as_ref().map_or(0, String::len) / 32)?;
        self.draft.post(origin.text.source(self.name.clone(), origin.place()), scope, relation)
    }
}

/// Checks the outline of a constraint, and returns the reader of its kind.
fn kind_reader(element: Element) -> Result<KindReader> {
    let name = element.name();
    let Some(&(_, children, read)) = KINDS.iter().find(|kind| kind.0 == name) else {
        let kinds: Vec<_> = KINDS.iter().map(|kind| kind.0).collect();
        let error = element.blame(Error::input(format!("the constraint <{name}> is not supported")));
        return Err(error.with_help(format!("state it with {}", kinds.join(", "))).suggesting(name, kinds));
    };
    let attributes: &[&str] = match name {
        "ordered" => &["case"],
        "extension" => &["type"],
        "noOverlap" => &["zeroIgnored"],
        _ => &[],
    };
    element.allow_attributes(&[attributes, &reified::REIFYING].concat())?;
    element.allow_children(children)?;
    for child in element.children() {
        child.allow_attributes(match (name, child.name()) {
            ("element" | "channel" | "circuit", "list") | ("binPacking", "conditions") => {
                &["as", "startIndex"]
            }
            ("element", "matrix") => &["as", "startRowIndex", "startColIndex"],
            ("element", "index") => &["as", "rank"],
            ("precedence", "values") => &["as", "covered"],
            ("cardinality", "values") => &["as", "closed"],
            _ => &["as"],
        })?;
    }
    Ok(read)
}
