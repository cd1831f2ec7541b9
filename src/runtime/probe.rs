//! The failed-literal test on the visible values, to a fixpoint (Bacchus §2).

use super::{Kernel, trail::Conflict};
use alloc::vec::Vec;

#[derive(Clone, Default)]
pub(crate) struct Prober {
    /// For each visible literal, the last round in which a passing probe made it true. Probing it
    /// would propagate no more than that one did, so it passes too.
    passed_in: Vec<u64>,
    /// Every removal starts a new round, since it may fail a probe that passed.
    round: u64,
    /// Where it stopped short of the fixpoint, if it did.
    #[cfg(feature = "search")]
    pause: Option<Pause>,
}

#[cfg(feature = "search")]
#[derive(Clone, Copy)]
struct Pause {
    /// The next to probe.
    variable: usize,
    value: u32,
    /// The round in which this sweep over the variables began.
    round_before: u64,
}

impl Prober {
    /// Removes, at the current level, every value whose assignment propagates to a conflict.
    ///
    /// After each probe, `must_stop` hears how many literals it propagated. If that pauses it, the next
    /// call goes on from there, so the kernel must be the same, or else `start_afresh` come between.
    pub fn probe(
        &mut self,
        kernel: &mut Kernel,
        #[cfg(feature = "search")] must_stop: &mut dyn FnMut(u64) -> bool,
    ) -> Result<(), Conflict> {
        let network = kernel.network.clone();
        let layout = &network.layout;
        let depth = kernel.trail.depth();
        self.passed_in.resize(2 * layout.visible() as usize, 0);
        let (mut first_variable, mut first_value, mut round_before) = self.starting_point();
        loop {
            for variable in core::mem::take(&mut first_variable)..layout.arity() {
                let view = layout.view(variable);
                for value in core::mem::take(&mut first_value)..view.size {
                    let literal = view.literal(value);
                    if !kernel.trail.is_unset(literal) || self.passed_in[literal.index()] == self.round {
                        continue;
                    }
                    let passes = kernel.decide(literal).is_ok();
                    let implied = kernel.trail.above(depth);
                    #[cfg(feature = "search")]
                    let (tried, ticks) = (implied.len() as u64, kernel.ticks);
                    if passes {
                        for implied in implied.iter().filter(|implied| implied.boolean() < layout.visible()) {
                            self.passed_in[implied.index()] = self.round;
                        }
                    }
                    kernel.backtrack(depth);
                    if !passes {
                        self.round += 1;
                        kernel.assert(!literal)?;
                    }
                    #[cfg(feature = "search")]
                    if must_stop(tried + kernel.ticks - ticks) {
                        self.pause = Some(Pause { variable, value: value + 1, round_before });
                        return Ok(());
                    }
                }
            }
            if self.round == round_before {
                return Ok(());
            }
            round_before = self.round;
        }
    }

    /// The first variable and value to probe, and the round in which their sweep began.
    fn starting_point(&mut self) -> (usize, u32, u64) {
        #[cfg(feature = "search")]
        if let Some(Pause { variable, value, round_before }) = self.pause.take() {
            return (variable, value, round_before);
        }
        self.round += 1;
        (0, 0, self.round)
    }
}

#[cfg(feature = "search")]
impl Prober {
    pub fn is_paused(&self) -> bool {
        self.pause.is_some()
    }

    pub fn start_afresh(&mut self) {
        self.pause = None;
    }
}
