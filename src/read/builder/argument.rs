//! What a program gives for an argument of a global constraint.

use crate::{
    core::{Value, Variable},
    error::Result,
};
use serde_json::Value as Json;

/// An argument of [`Rule::with`](crate::Rule::with), as a model file has it: an integer, a truth, a
/// [`Variable`], text, or a vector, array or slice of those.
///
/// Text is a slice such as `"x[]"`, an expression such as `"$0 + 1"`, or where values are asked for, a name.
#[derive(Clone, Debug)]
pub struct RuleArgument(Written);

#[derive(Clone, Debug)]
enum Written {
    Plain(Json),
    Variable(Variable),
    List(Vec<RuleArgument>),
    Table(Vec<(String, RuleArgument)>),
}

impl RuleArgument {
    /// Keys and their values, such as one of the `windows` of a `sequence`.
    pub fn table(
        entries: impl IntoIterator<Item = (impl Into<String>, impl Into<RuleArgument>)>,
    ) -> RuleArgument {
        RuleArgument(Written::Table(
            entries.into_iter().map(|(key, value)| (key.into(), value.into())).collect(),
        ))
    }

    pub(super) fn to_json(&self, name: &impl Fn(Variable) -> Result<String>) -> Result<Json> {
        match &self.0 {
            Written::Plain(json) => Ok(json.clone()),
            Written::Variable(variable) => name(*variable).map(Json::from),
            Written::List(items) => items.iter().map(|item| item.to_json(name)).collect(),
            Written::Table(entries) => {
                entries.iter().map(|(key, value)| Ok((key.clone(), value.to_json(name)?))).collect()
            }
        }
    }
}

macro_rules! plain {
    ($($type:ty),*) => {$(
        impl From<$type> for RuleArgument {
            fn from(plain: $type) -> RuleArgument {
                RuleArgument(Written::Plain(plain.into()))
            }
        }
    )*};
}

plain!(i32, i64, u32, usize, bool, &str, String);

impl From<Value> for RuleArgument {
    fn from(value: Value) -> RuleArgument {
        match value {
            Value::Int(number) => number.into(),
            Value::Name(name) => name.into(),
        }
    }
}

impl From<Variable> for RuleArgument {
    fn from(variable: Variable) -> RuleArgument {
        RuleArgument(Written::Variable(variable))
    }
}

impl<T: Into<RuleArgument>> From<Vec<T>> for RuleArgument {
    fn from(items: Vec<T>) -> RuleArgument {
        RuleArgument(Written::List(items.into_iter().map(Into::into).collect()))
    }
}

impl<T: Into<RuleArgument>, const N: usize> From<[T; N]> for RuleArgument {
    fn from(items: [T; N]) -> RuleArgument {
        Vec::from(items).into()
    }
}

impl<T: Clone + Into<RuleArgument>> From<&[T]> for RuleArgument {
    fn from(items: &[T]) -> RuleArgument {
        items.to_vec().into()
    }
}

impl<T: Clone + Into<RuleArgument>> From<&Vec<T>> for RuleArgument {
    fn from(items: &Vec<T>) -> RuleArgument {
        items.clone().into()
    }
}
