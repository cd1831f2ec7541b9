//! The values that a variable can take.

use super::{Once, Value, ValueIndex, ValueRef, checksum, sorted_indices};
use alloc::{borrow::Cow, vec::Vec};
use core::cmp::Ordering;

/// Distinct values in declared order. Never empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Domain(Members);

/// Ascending integers without a gap are always a `Range`, so equal domains compare equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Members {
    Range {
        low: i64,
        size: u32,
        /// Only for callers that need references to the values.
        listed: Once<Vec<Value>>,
        asked: Once<Asked>,
    },
    Listed {
        values: Vec<Value>,
        /// Indices into `values`, sorted by value.
        sorted: Vec<u32>,
    },
}

/// The values of a large range that callers have had references to, as a tree over their bits.
struct Asked {
    value: Value,
    below: [Once<Asked>; 2],
}

/// A range with more values than this is not listed for the sake of one.
const LARGE_RANGE: u32 = 1 << 16;

/// Why a list of values is not a domain.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum DomainFault {
    Empty,
    Repeated(Value),
}

impl Domain {
    pub fn new(values: Vec<Value>) -> Result<Domain, DomainFault> {
        let follows =
            |pair: &[Value]| matches!(*pair, [Value::Int(a), Value::Int(b)] if a.checked_add(1) == Some(b));
        match values.first() {
            None => Err(DomainFault::Empty),
            Some(&Value::Int(low)) if values.windows(2).all(follows) => {
                Ok(Domain::range(low, values.len() as u32))
            }
            Some(_) => match sorted_indices(values.len(), &|index| &values[index]) {
                Ok(sorted) => Ok(Domain(Members::Listed { values, sorted })),
                Err(index) => Err(DomainFault::Repeated(values[index].clone())),
            },
        }
    }

    /// The `size` integers from `low` on. There is at least one, and the last fits.
    pub fn range(low: i64, size: u32) -> Domain {
        debug_assert!(size > 0 && low.checked_add(i64::from(size) - 1).is_some());
        Domain(Members::Range { low, size, listed: Once::default(), asked: Once::default() })
    }

    pub fn size(&self) -> u32 {
        match &self.0 {
            Members::Range { size, .. } => *size,
            Members::Listed { values, .. } => values.len() as u32,
        }
    }

    /// The value at a place below `size`.
    pub fn value(&self, index: u32) -> Cow<'_, Value> {
        match &self.0 {
            Members::Range { low, .. } => Cow::Owned(Value::Int(low + i64::from(index))),
            Members::Listed { values, .. } => Cow::Borrowed(&values[index as usize]),
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cow<'_, Value>> + Clone {
        (0..self.size()).map(|index| self.value(index))
    }

    /// This lists a range for good, where `value` and `iter` take no memory.
    pub fn values(&self) -> &[Value] {
        match &self.0 {
            Members::Range { listed, .. } => listed.get(|| self.iter().map(Cow::into_owned).collect()),
            Members::Listed { values, .. } => values,
        }
    }

    /// As `value`, for as long as the domain lives.
    pub fn lasting_value(&self, index: u32) -> &Value {
        let Members::Range { size: LARGE_RANGE.., asked, .. } = &self.0 else {
            return &self.values()[index as usize];
        };
        let (value, mut slot, mut path) = (self.value(index).into_owned(), asked, index);
        loop {
            let found = slot.get(|| Asked { value: value.clone(), below: Default::default() });
            if found.value == value {
                return &found.value;
            }
            (slot, path) = (&found.below[path as usize & 1], path >> 1);
        }
    }

    /// Its first value, if it is a range.
    pub fn first_of_range(&self) -> Option<i64> {
        match self.0 {
            Members::Range { low, .. } => Some(low),
            Members::Listed { .. } => None,
        }
    }

    /// Its values that are names.
    #[cfg(feature = "compiler")]
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let listed = if let Members::Listed { values, .. } = &self.0 { &values[..] } else { &[] };
        listed
            .iter()
            .filter_map(|value| if let Value::Name(name) = value { Some(name.as_str()) } else { None })
    }

    /// The values with the indices `low..=low + span`.
    #[cfg(feature = "compiler")]
    pub fn slice(&self, low: u32, span: u32) -> Domain {
        match self.first_of_range() {
            Some(first) => Domain::range(first + i64::from(low), span + 1),
            None => {
                Domain::new(self.values()[low as usize..][..=span as usize].to_vec()).expect("they differ")
            }
        }
    }

    pub fn index_of(&self, value: &Value) -> Option<ValueIndex> {
        self.find(value.into())
    }

    pub fn find(&self, value: ValueRef) -> Option<ValueIndex> {
        let index = match (&self.0, value) {
            (_, ValueRef::Index(index)) => index.0,
            (Members::Range { low, .. }, ValueRef::Int(number)) => {
                number.checked_sub(*low)?.try_into().ok()?
            }
            (Members::Range { .. }, ValueRef::Name(_)) => return None,
            (Members::Listed { values, sorted }, _) => {
                let compare = |&index: &u32| match (&values[index as usize], value) {
                    (Value::Int(listed), ValueRef::Int(number)) => listed.cmp(&number),
                    (Value::Name(listed), ValueRef::Name(name)) => listed.as_str().cmp(name),
                    (Value::Int(_), _) => Ordering::Less,
                    (Value::Name(_), _) => Ordering::Greater,
                };
                sorted[sorted.binary_search_by(compare).ok()?]
            }
        };
        (index < self.size()).then_some(ValueIndex(index))
    }

    /// One of its values that `other` lacks.
    pub fn value_outside(&self, other: &Domain) -> Option<Cow<'_, Value>> {
        let is_outside = |value: &Cow<Value>| other.index_of(value).is_none();
        match self.first_of_range().and(other.first_of_range()) {
            Some(_) => [0, self.size() - 1].into_iter().map(|end| self.value(end)).find(is_outside),
            None => self.iter().find(is_outside),
        }
    }

    /// A checksum of the values.
    pub fn stamp(&self) -> u32 {
        let telling = if self.first_of_range().is_some() { 1 } else { usize::MAX };
        self.iter().take(telling).fold(self.size(), |stamp: u32, value| match &*value {
            Value::Int(number) => checksum(&[&stamp.to_le_bytes(), &number.to_le_bytes()]),
            Value::Name(name) => checksum(&[&stamp.to_le_bytes(), name.as_bytes()]),
        })
    }
}
