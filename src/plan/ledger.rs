//! Shares the search for small encodings among the relations of a component.
//!
//! A search that wins costs nothing that its encoding would not cost by name, so only losses are paid
//! for, from one pool. Relations are compiled in waves, and each wave learns from the ones before: on
//! like relations, a search that has paid gets its full budget, and one that has not gets none. The
//! waves are fixed, so the result does not depend on the threads.

use super::trials::{ByTrial, Grant, Trial};
use crate::{
    lower::{Bound, Form},
    steps,
};
use rustc_hash::FxHashMap;
use std::{mem::Discriminant, ops::Range};

const FIRST_WAVE: usize = 4;
/// Losses on so many like relations, and no gain overall, end a search's share of the pool.
const CHANCES: u32 = 4;

/// Relations are alike if they have one form, and about the same arity and domains.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Likeness {
    form: Discriminant<Form>,
    /// Both as logarithms.
    arity_squared: u32,
    largest_domain: u32,
}

impl Likeness {
    pub fn of(bound: &Bound) -> Likeness {
        Likeness {
            form: std::mem::discriminant(&bound.form),
            arity_squared: bound.arity().saturating_pow(2).max(1).ilog2(),
            largest_domain: bound.sizes.iter().max().map_or(0, |size| size.ilog2()),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Account {
    balance: i64,
    losses: u32,
}

pub(super) struct Ledger {
    pools: ByTrial<u64>,
    accounts: FxHashMap<Likeness, ByTrial<Account>>,
}

impl Default for Ledger {
    fn default() -> Ledger {
        Ledger { pools: Trial::ALL.map(|_| steps::TRIAL_POOL), accounts: FxHashMap::default() }
    }
}

impl Ledger {
    /// Splits `0..jobs` into waves, each as long as all before it.
    pub fn waves(jobs: usize) -> impl Iterator<Item = Range<usize>> {
        let starts = std::iter::successors(Some(0), |&start| Some(FIRST_WAVE.max(2 * start)));
        starts
            .take_while(move |&start| start < jobs)
            .map(move |start| start..FIRST_WAVE.max(2 * start).min(jobs))
    }

    /// The grant of each relation of a wave, from its likeness and its uses. A pool is shared by
    /// what there is to gain, which grows with the uses and faster than the arity.
    pub fn grants(&self, wave: &[(Likeness, usize)]) -> Vec<Grant> {
        let account = |likeness, trial: Trial| {
            self.accounts.get(&likeness).map_or_else(Account::default, |accounts| accounts[trial as usize])
        };
        let claim = |(likeness, uses): (Likeness, usize), trial| match account(likeness, trial) {
            Account { balance: ..=0, losses: ..CHANCES } => (uses as u128) << likeness.arity_squared,
            _ => 0,
        };
        let claims = Trial::ALL.map(|trial| wave.iter().map(|&job| claim(job, trial)).sum::<u128>().max(1));
        let extra = |job: (Likeness, usize), trial: Trial| match account(job.0, trial) {
            Account { balance: 1.., .. } => trial.most_steps(),
            _ => (u128::from(self.pools[trial as usize]) * claim(job, trial) / claims[trial as usize]) as u64,
        };
        wave.iter().map(|&job| Grant::new(Trial::ALL.map(|trial| extra(job, trial)))).collect()
    }

    /// Returns the steps that it lost.
    pub fn record(&mut self, likeness: Likeness, grant: &Grant) -> u64 {
        let mut lost = 0;
        let accounts = self.accounts.entry(likeness).or_default();
        for ((account, pool), returned) in accounts.iter_mut().zip(&mut self.pools).zip(grant.returns().steps)
        {
            account.balance += returned;
            account.losses += u32::from(returned < 0);
            *pool = pool.saturating_add_signed(returned.min(0));
            lost += returned.min(0).unsigned_abs();
        }
        lost
    }
}
