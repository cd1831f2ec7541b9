//! FlatZinc against brute force, MiniZinc's protocol, and whole models against Gecode.

mod builtins;
pub mod driver;
mod globals;
mod models;
mod overflow;
mod protocol;
