//! The statements of a DOT file, with the meaning that Graphviz gives them.

mod edges;

use super::{
    graph::{DotGraph, EdgeLook, NodeLook, Word, WordId},
    lexer::{self, DotKind, DotToken},
};
use crate::{
    error::{Error, Result},
    limits::NESTING,
    read::{Draft, Text, text::quoted, too_deep},
};
use rustc_hash::FxHashMap;
use std::{borrow::Cow, mem, ops::Range};

/// What a named subgraph or a distinct label counts towards the limit on terms. An edge counts 1, and
/// takes about an eighth of the memory.
const TERMS_OF_A_NAME: usize = 8;

pub(super) fn parse<'a>(text: &'a Text, draft: &mut Draft) -> Result<DotGraph<'a>> {
    let mut parser = Parser {
        text,
        draft,
        rest: text.content(),
        token: DotToken { kind: DotKind::End, place: text.place_at(0) },
        graph: DotGraph::default(),
        strict: false,
        merged_labels: false,
        known_edges: FxHashMap::default(),
        mentions: Vec::new(),
        ends: Vec::new(),
        scopes: 0,
        subgraph_names: FxHashMap::default(),
        subgraphs: Vec::new(),
    };
    parser.advance()?;
    parser.file().map_err(|error| text.blame(parser.token.place, error))?;
    Ok(parser.graph)
}

/// What `node [...]` and `edge [...]` have set.
#[derive(Clone, Copy, Default)]
struct Defaults {
    node: NodeLook,
    edge: EdgeLook,
}

impl Defaults {
    fn or(self, outer: Defaults) -> Defaults {
        Defaults { node: self.node.or(outer.node), edge: self.edge.or(outer.edge) }
    }
}

/// The graph or subgraph in which a statement stands.
#[derive(Clone, Copy, Default)]
struct Block {
    /// The same each time a subgraph is opened.
    id: u32,
    depth: usize,
    defaults: Defaults,
}

/// A subgraph with a name, by which it can be opened again.
struct Subgraph {
    id: u32,
    own_defaults: Defaults,
    /// For each time that it was open, a range of `mentions`.
    mentions: Vec<Range<usize>>,
}

/// The nodes at one end of an edge.
enum End {
    /// A list of nodes or a subgraph without a name, as a range of `mentions`.
    Mentioned(Range<usize>),
    /// An index into `subgraphs`.
    Subgraph(usize),
}

/// An edge's two nodes and, unless the graph is `strict`, its key.
type EdgeName = (u32, u32, Option<WordId>);

struct Parser<'a, 'd, 'm> {
    text: &'a Text,
    draft: &'d mut Draft<'m>,
    rest: &'a str,
    token: DotToken<'a>,
    graph: DotGraph<'a>,
    strict: bool,
    /// Whether `strict` has cost an edge its label.
    merged_labels: bool,
    /// The edges that a later statement can mean again, each with its index and its key.
    known_edges: FxHashMap<EdgeName, (u32, Option<WordId>)>,
    /// The nodes in the order in which they were named. Those of one subgraph stand together.
    mentions: Vec<u32>,
    /// The ends of the edge statements that are being read, each with the offset of the token after it.
    ends: Vec<(End, u32)>,
    scopes: u32,
    /// A name holds within the scope that has this id.
    subgraph_names: FxHashMap<(u32, Cow<'a, str>), usize>,
    subgraphs: Vec<Subgraph>,
}

impl<'a> Parser<'a, '_, '_> {
    fn advance(&mut self) -> Result<DotToken<'a>> {
        let next = lexer::next(&mut self.rest).map_err(|error| self.text.blame(&self.rest[..0], error))?;
        Ok(mem::replace(&mut self.token, next))
    }

    #[inline]
    fn take(&mut self, symbol: &str) -> Result<bool> {
        Ok(self.token.is(symbol) && self.advance().map(|_| true)?)
    }

    #[inline]
    fn take_keyword(&mut self, keyword: &str) -> Result<bool> {
        Ok(self.token.is_keyword(keyword) && self.advance().map(|_| true)?)
    }

    #[inline]
    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.take(symbol)? { Ok(()) } else { Err(self.expected(&quoted(symbol))) }
    }

    fn expected(&self, what: &str) -> Error {
        let found = if self.token.kind == DotKind::End {
            "the end of the file".into()
        } else {
            quoted(self.token.place)
        };
        Error::input(format!("expected {what}, found {found}")).with_help(
            "an automaton reads `digraph { __start0 -> a; a -> b [label=1]; b [shape=doublecircle] }`",
        )
    }

    /// A name, a number, or strings joined by `+`.
    fn word(&mut self) -> Result<Word<'a>> {
        if matches!(self.token.kind, DotKind::Symbol | DotKind::End) {
            return Err(self.expected("a name"));
        }
        let (is_html, is_string) = (self.token.kind == DotKind::Html, self.token.kind != DotKind::Word);
        let mut word = Word { text: self.advance()?.into_text(), is_html };
        while is_string && self.take("+")? {
            if !matches!(self.token.kind, DotKind::Quoted(_) | DotKind::Html) {
                return Err(self.expected("a string in quotes"));
            }
            word.text.to_mut().push_str(&self.advance()?.into_text());
            word.is_html = false;
        }
        Ok(word)
    }

    fn file(&mut self) -> Result<()> {
        self.strict = self.take_keyword("strict")?;
        if !self.take_keyword("digraph")? {
            return Err(self.expected("`digraph`"));
        }
        if !self.token.is("{") {
            self.graph.name = self.word()?.text;
        }
        self.block(Block::default(), Defaults::default())?;
        self.take(";")?;
        if self.token.kind == DotKind::End { Ok(()) } else { Err(self.expected("the end of the file")) }
    }

    /// Statements in braces. Gives the defaults that are the block's own at its end.
    fn block(&mut self, scope: Block, mut local: Defaults) -> Result<Defaults> {
        if scope.depth > NESTING {
            return Err(too_deep());
        }
        self.expect("{")?;
        while !self.take("}")? {
            if self.take_keyword("node")? {
                local.node = self.node_attributes()?.or(local.node);
            } else if self.take_keyword("edge")? {
                local.edge = self.edge_attributes()?.0.or(local.edge);
            } else if self.take_keyword("graph")? {
                self.attributes(|_, _, _, _| Ok(()))?;
            } else if !self.take(";")? {
                let before = self.mentions.len();
                self.statement(Block { defaults: local.or(scope.defaults), ..scope })?;
                // Only a subgraph looks back at the nodes that were named.
                if scope.depth == 0 && self.subgraphs.is_empty() {
                    self.mentions.truncate(before);
                }
            }
        }
        Ok(local)
    }

    fn at_subgraph(&self) -> bool {
        self.token.is("{") || self.token.is_keyword("subgraph")
    }

    /// A graph attribute, a list of nodes, a subgraph, or a chain of edges.
    fn statement(&mut self, scope: Block) -> Result<()> {
        let (first_mention, is_subgraph) = (self.mentions.len(), self.at_subgraph());
        let mut end = if is_subgraph {
            self.subgraph(scope)?
        } else {
            let name = self.word()?;
            if self.take("=")? {
                return self.word().map(drop);
            }
            self.nodes(name, scope)?
        };
        if !self.token.is("->") {
            let look = self.node_attributes()?;
            // Attributes after a subgraph apply to nothing.
            for &node in if is_subgraph { &[] } else { &self.mentions[first_mention..] } {
                self.graph.node_looks[node as usize] = look.or(self.graph.node_looks[node as usize]);
            }
            return Ok(());
        }
        let first_end = self.ends.len();
        loop {
            let offset = self.text.content().len() - self.rest.len() - self.token.place.len();
            self.draft.expect_terms(self.ends.len())?;
            self.ends.push((end, offset as u32));
            if !self.take("->")? {
                break;
            }
            end = if self.at_subgraph() {
                self.subgraph(scope)?
            } else {
                self.word().and_then(|name| self.nodes(name, scope))?
            };
        }
        let (look, key) = self.edge_attributes()?;
        for tail in first_end..self.ends.len() - 1 {
            let arrow = self.text.place_at(self.ends[tail].1 as usize);
            self.connect(tail, look, key, scope).map_err(|error| self.text.blame(arrow, error))?;
        }
        self.ends.truncate(first_end);
        Ok(())
    }

    /// One node or several with commas between them, after the first one's name.
    fn nodes(&mut self, mut name: Word<'a>, scope: Block) -> Result<End> {
        let first = self.mentions.len();
        loop {
            // Ports only say where an edge is drawn.
            while self.take(":")? {
                self.word()?;
            }
            let node = self.graph.automaton.state(name.text)?;
            if node as usize == self.graph.node_looks.len() {
                self.graph.node_looks.push(scope.defaults.node);
            }
            self.draft.expect_terms(self.mentions.len() / 2)?;
            self.mentions.push(node);
            if !self.take(",")? {
                return Ok(End::Mentioned(first..self.mentions.len()));
            }
            name = self.word()?;
        }
    }

    fn subgraph(&mut self, outer: Block) -> Result<End> {
        self.scopes += 1;
        let (first, scope) =
            (self.mentions.len(), Block { id: self.scopes, depth: outer.depth + 1, ..outer });
        if !self.take_keyword("subgraph")? || self.token.is("{") {
            self.block(scope, Defaults::default())?;
            return Ok(End::Mentioned(first..self.mentions.len()));
        }
        let name = self.word()?.text;
        self.draft.expand(TERMS_OF_A_NAME)?;
        let index = *self.subgraph_names.entry((outer.id, name)).or_insert_with(|| {
            self.subgraphs.push(Subgraph {
                id: scope.id,
                own_defaults: Defaults::default(),
                mentions: vec![],
            });
            self.subgraphs.len() - 1
        });
        let Subgraph { id, own_defaults, .. } = self.subgraphs[index];
        self.subgraphs[index].own_defaults = self.block(Block { id, ..scope }, own_defaults)?;
        if first < self.mentions.len() {
            self.subgraphs[index].mentions.push(first..self.mentions.len());
        }
        Ok(End::Subgraph(index))
    }

    /// Calls `set` with each key, value and value's place in `[...]`.
    fn attributes(
        &mut self,
        mut set: impl FnMut(&mut Self, &str, Word<'a>, &'a str) -> Result<()>,
    ) -> Result<()> {
        while self.take("[")? {
            while !self.take("]")? {
                let key = self.word()?;
                self.expect("=")?;
                let (place, value) = (self.token.place, self.word()?);
                set(self, &key.text, value, place)?;
                if !self.take(",")? {
                    self.take(";")?;
                }
            }
        }
        Ok(())
    }

    fn node_attributes(&mut self) -> Result<NodeLook> {
        let mut look = NodeLook::default();
        self.attributes(|_, key, value, _| {
            look.set(key, &value.text);
            Ok(())
        })?;
        Ok(look)
    }

    /// The look, and the `key` that names the edge.
    fn edge_attributes(&mut self) -> Result<(EdgeLook, Option<WordId>)> {
        let (mut look, mut edge_key) = (EdgeLook::default(), None);
        self.attributes(|parser, key, value, place| {
            match key {
                "label" => look.label = Some(parser.intern(value, place)?),
                "xlabel" => look.xlabel = Some(parser.intern(value, place)?),
                "tooltip" => look.tooltip = Some(parser.intern(value, place)?),
                "key" => edge_key = Some(parser.intern(value, place)?),
                _ => look.set(key, &value.text),
            }
            Ok(())
        })?;
        Ok((look, edge_key))
    }

    fn intern(&mut self, word: Word<'a>, place: &'a str) -> Result<WordId> {
        let (count, entry) = (self.graph.words.len(), self.graph.words.entry(word));
        let index = entry.index();
        if index == count {
            self.draft.expand(TERMS_OF_A_NAME)?;
            entry.or_insert(place);
        }
        Ok(WordId(index as u32))
    }
}
