//! Automata and layered graphs. These algorithms know nothing of files or bundles.
//!
//! An `nfa` becomes a minimal `dfa`. That, a table (`rows`, `cubes`), a `product` or any step function is
//! unrolled (`unroll`) into a `graph`, whose columns `order` rearranges. Two graphs `combine`.

mod beam;
mod combine;
mod cubes;
mod dfa;
mod graph;
mod minimise;
mod nfa;
mod order;
mod product;
mod rows;
mod unroll;

pub(crate) use {
    dfa::Dfa,
    graph::{Edge, Graph, Layer},
    nfa::{Nfa, Symbol},
    unroll::{Column, Walk},
};

pub(crate) type Interner<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
