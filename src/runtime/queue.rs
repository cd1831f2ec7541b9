//! Schedules the propagators, and tells them of removals and backtracking.

use super::{
    Propagator,
    allowed::AllowedRows,
    forbidden::ForbiddenRows,
    propagator::Scope,
    trail::{Cause, Conflict, Trail},
};
use crate::core::{Declaration, Id, Layout, Literal, Meaning, ValueIndex};
use alloc::{boxed::Box, collections::VecDeque, string::String, vec::Vec};

/// A caller's propagator, which can be cloned behind a pointer.
pub(crate) trait Pattern<'p>: Propagator + Send {
    fn boxed_clone(&self) -> Box<dyn Pattern<'p> + 'p>;
}

impl<'p, P: Propagator + Clone + Send + 'p> Pattern<'p> for P {
    fn boxed_clone(&self) -> Box<dyn Pattern<'p> + 'p> {
        Box::new(self.clone())
    }
}

impl<'p> Clone for Box<dyn Pattern<'p> + 'p> {
    fn clone(&self) -> Self {
        (**self).boxed_clone()
    }
}

/// A constraint of the caller's own. Each kernel runs a fresh clone of its pattern.
#[derive(Clone)]
pub(crate) struct Custom<'p> {
    pub name: String,
    pub scope: Vec<Id<Declaration>>,
    pub pattern: Box<dyn Pattern<'p> + 'p>,
}

/// The built-in ones are no `Pattern`s, so that a program that clones no session has no code for it.
#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "most are tables, which a box would only slow")]
pub(super) enum Runner<'p> {
    Allowed(AllowedRows),
    #[cfg(feature = "search")]
    Compact(super::compact::CompactTable),
    Forbidden(ForbiddenRows),
    Custom(Box<dyn Pattern<'p> + 'p>),
}

impl Runner<'_> {
    #[inline]
    pub fn get(&mut self) -> &mut dyn Propagator {
        match self {
            Runner::Allowed(rows) => rows,
            #[cfg(feature = "search")]
            Runner::Compact(rows) => rows,
            Runner::Forbidden(rows) => rows,
            Runner::Custom(custom) => &mut **custom,
        }
    }
}

#[derive(Clone)]
struct Slot<'p> {
    code: Runner<'p>,
    scope: Vec<Id<Declaration>>,
    constraint: usize,
    queued: bool,
    /// The depth of its last `save`.
    saved_at: usize,
}

#[derive(Clone, Default)]
pub(super) struct Propagators<'p> {
    slots: Vec<Slot<'p>>,
    /// For each variable, the slots and positions that hold it. Empty until a slot is added.
    listeners: Vec<Vec<(u32, u32)>>,
    queue: VecDeque<u32>,
    /// Each `save` not yet restored: the slot, and its `saved_at` before.
    saves: Vec<(u32, usize)>,
    /// How much of the trail the slots have heard of.
    heard: usize,
}

/// The variable and value that a true literal removes, if it removes one.
fn removal(literal: Literal, layout: &Layout) -> Option<(usize, ValueIndex)> {
    match (literal.boolean() < layout.visible()).then(|| layout.meaning(!literal))? {
        (variable, Meaning::Takes(value)) => Some((variable, ValueIndex(value))),
        (_, Meaning::Lacks(_)) => None,
    }
}

impl<'p> Propagators<'p> {
    /// Adds a propagator on distinct variables, at the root.
    pub fn add(&mut self, constraint: usize, scope: &[Id<Declaration>], code: Runner<'p>, layout: &Layout) {
        let index = self.slots.len() as u32;
        self.listeners.resize_with(layout.arity(), Vec::new);
        for (position, variable) in (0..).zip(scope) {
            self.listeners[variable.index()].push((index, position));
        }
        self.slots.push(Slot { code, scope: scope.to_vec(), constraint, queued: true, saved_at: 0 });
        self.queue.push_back(index);
    }

    pub fn constraint(&self, index: u32) -> usize {
        self.slots[index as usize].constraint
    }

    /// Passes on the news, then runs one queued propagator. False if none was queued.
    #[inline]
    pub fn run_one(&mut self, layout: &Layout, trail: &mut Trail) -> Result<bool, Conflict> {
        if self.slots.is_empty() {
            return Ok(false);
        }
        self.announce(layout, trail);
        let Some(index) = self.queue.pop_front() else { return Ok(false) };
        let slot = &mut self.slots[index as usize];
        slot.queued = false;
        let scope = Scope { layout, variables: &slot.scope };
        scope.propagate(slot.code.get(), Cause::Propagator(index), trail).map(|()| true)
    }

    fn announce(&mut self, layout: &Layout, trail: &Trail) {
        for &literal in &trail.literals()[self.heard..] {
            let Some((variable, value)) = removal(literal, layout) else { continue };
            for &(index, position) in &self.listeners[variable] {
                let slot = &mut self.slots[index as usize];
                if slot.saved_at < trail.depth() {
                    self.saves.push((index, core::mem::replace(&mut slot.saved_at, trail.depth())));
                    slot.code.get().save();
                }
                slot.code.get().removed(position as usize, value);
                if !core::mem::replace(&mut slot.queued, true) {
                    self.queue.push_back(index);
                }
            }
        }
        self.heard = trail.literals().len();
    }

    pub fn backtrack(&mut self, depth: usize, trail_length: usize) {
        self.heard = trail_length;
        for index in self.queue.drain(..) {
            self.slots[index as usize].queued = false;
        }
        while let Some((index, before)) =
            self.saves.pop_if(|save| self.slots[save.0 as usize].saved_at > depth)
        {
            let slot = &mut self.slots[index as usize];
            slot.saved_at = before;
            slot.code.get().restore();
        }
    }

    /// Appends the value literals whose falsity made slot `index` imply `implied`.
    pub fn explain(
        &mut self,
        index: u32,
        implied: Literal,
        layout: &Layout,
        trail: &Trail,
        out: &mut Vec<Literal>,
    ) {
        let (variable, value) = removal(implied, layout).expect("propagators only remove values");
        let slot = &mut self.slots[index as usize];
        let position =
            slot.scope.iter().position(|member| member.index() == variable).expect("and only of their scope");
        let scope = Scope { layout, variables: &slot.scope };
        scope.explain(slot.code.get(), (position, value), trail.time_of(implied), trail, out);
    }
}
