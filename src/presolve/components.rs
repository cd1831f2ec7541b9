//! The sets of variables that constraints connect. Each is planned as if it were the whole model.

use crate::model::Model;
use petgraph::unionfind::UnionFind;

/// They count from 1, in the order of their first variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Component(u32);

impl Component {
    /// Of what connects nothing: a constant, a constraint that always holds, or the objective.
    pub const NONE: Component = Component(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) struct Components {
    pub of_variable: Vec<Component>,
    pub of_constraint: Vec<Component>,
    /// By component, its variables.
    pub sizes: Vec<usize>,
}

impl Components {
    pub(super) fn new(model: &Model, always_holds: &[bool]) -> Components {
        let is_open = |variable: &u32| model.domain(*variable).size() > 1;
        let scopes = model.constraints.iter().zip(always_holds).map(|(constraint, &always_holds)| {
            constraint.scope.iter().copied().filter(move |variable| !always_holds && is_open(variable))
        });
        let mut connected = UnionFind::new(model.variables.len());
        for scope in scopes.clone() {
            scope.reduce(|first, other| (connected.union(first, other), first).1);
        }
        let (mut numbers, mut sizes) = (vec![Component::NONE; model.variables.len()], vec![0]);
        let number = |(variable, root): (u32, u32)| {
            let component = &mut numbers[root as usize];
            if *component == Component::NONE && is_open(&variable) {
                *component = Component(sizes.len() as u32);
                sizes.push(0);
            }
            sizes[component.index()] += 1;
            *component
        };
        let of_variable = Vec::from_iter((0..).zip(connected.into_labeling()).map(number));
        let of_constraint =
            scopes.map(|mut scope| scope.next().map_or(Component::NONE, |first| of_variable[first as usize]));
        Components { of_constraint: of_constraint.collect(), of_variable, sizes }
    }

    /// With `Component::NONE`.
    pub fn count(&self) -> usize {
        self.sizes.len()
    }
}
