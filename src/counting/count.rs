//! Numbers of solutions. Most nodes of a DNNF have few, so small numbers take no allocation.

use super::Measure;
use crate::core::RandomBits;
use alloc::{borrow::Cow, vec::Vec};
use core::fmt;
use num_bigint::BigUint;

/// A number of solutions, of any size. It displays in decimal.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(Magnitude);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Magnitude {
    Small(u128),
    /// Never one that could be small.
    Large(BigUint),
}

use Magnitude::{Large, Small};

impl Count {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        match self.0 {
            Small(number) => Some(number),
            Large(_) => None,
        }
    }

    /// Whether there is no solution.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    /// Its bytes, least first.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.large().to_bytes_le()
    }

    #[cfg(feature = "compiler")]
    pub(crate) fn small(number: u64) -> Count {
        Count(Small(number.into()))
    }

    /// The memory that it takes beyond itself.
    #[cfg(feature = "compiler")]
    pub(crate) fn heap_bytes(&self) -> usize {
        match &self.0 {
            Small(_) => 0,
            Large(number) => number.bits() as usize / 8,
        }
    }

    fn of(number: BigUint) -> Count {
        Count(u128::try_from(&number).map_or(Large(number), Small))
    }

    fn large(&self) -> Cow<'_, BigUint> {
        match &self.0 {
            Small(number) => Cow::Owned(BigUint::from(*number)),
            Large(number) => Cow::Borrowed(number),
        }
    }

    /// Uniform below this, which is not 0. A draw has as many bits, so at least half are taken.
    pub(super) fn random_below(&self, random: &mut RandomBits) -> Count {
        loop {
            let drawn = match &self.0 {
                Small(bound) => {
                    let bits = u128::from(random.word()) << 64 | u128::from(random.word());
                    Count(Small(bits.checked_shr(bound.saturating_sub(1).leading_zeros()).unwrap_or(0)))
                }
                Large(bound) => {
                    let digits = (0..bound.bits().div_ceil(32)).map(|_| random.word() as u32).collect();
                    Count::of(BigUint::new(digits) >> (bound.bits().wrapping_neg() % 32))
                }
            };
            if drawn < *self || drawn.is_zero() {
                return drawn;
            }
        }
    }

    fn add_slowly(&mut self, other: &Count) {
        match (&mut self.0, &other.0) {
            (Large(sum), Small(other)) => *sum += *other,
            (Large(sum), Large(other)) => *sum += other,
            (Small(small), _) => self.0 = Large(other.large().into_owned() + *small),
        }
    }

    fn multiply_slowly(&mut self, other: &Count) {
        match (&mut self.0, &other.0) {
            (_, Small(0)) | (Small(0), _) => *self = Count::NONE,
            (Large(product), Small(other)) => *product *= *other,
            (Large(product), Large(other)) => *product *= other,
            (Small(small), _) => self.0 = Large(other.large().into_owned() * *small),
        }
    }
}

impl Measure for Count {
    const NONE: Count = Count(Small(0));
    const ONE: Count = Count(Small(1));

    #[inline]
    fn is_none(&self) -> bool {
        self.is_zero()
    }

    #[inline]
    fn unite(&mut self, other: &Count) {
        match (&mut self.0, &other.0) {
            (Small(sum), Small(other)) if sum.checked_add(*other).is_some() => *sum += other,
            _ => self.add_slowly(other),
        }
    }

    #[inline]
    fn combine(&mut self, other: &Count) {
        match (&mut self.0, &other.0) {
            (_, Small(1)) => {}
            (Small(product), Small(other)) if product.checked_mul(*other).is_some() => *product *= other,
            _ => self.multiply_slowly(other),
        }
    }

    #[inline]
    fn without(&self, part: &Count) -> Count {
        match (&self.0, &part.0) {
            (Small(whole), Small(part)) => Count(Small(whole / part)),
            _ => Count::of(&*self.large() / &*part.large()),
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(number) => number.fmt(f),
            Large(number) => number.fmt(f),
        }
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Count").field(&format_args!("{self}")).finish()
    }
}
