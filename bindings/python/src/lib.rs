//! `gacc._native`: gacc's Rust API over plain Python values.
//!
//! The public classes, with their defaults and docstrings, are in `python/gacc`, and `_native.pyi`
//! there describes this module.

mod builder;
mod bundle;
mod convert;
mod errors;
mod helpers;
mod literals;
mod model;
mod options;
mod relation;
mod rule;
mod session;
mod table;
mod template;
mod worker;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        builder::Builder,
        bundle::Bundle,
        convert::plain_values,
        literals::Constant,
        model::Model,
        options::Options,
        relation::Relation,
        rule::Rule,
        session::{Checkpoint, Session},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &pyo3::Bound<pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        crate::helpers::look_up_all(module.py())
    }
}
