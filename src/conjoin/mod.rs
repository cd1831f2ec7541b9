//! Groups constraints by the rule of Katsirelos and Bacchus.
//!
//! Two groups merge when they share a variable, and together have at most `growth` more variables
//! than the larger and at most `arity` in all. (The paper says "less than"; its examples need "at most".)

use std::collections::BTreeSet;

/// When related constraints are compiled together, so that propagation achieves GAC on their join.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conjoin {
    /// Only a scope contained in another, and only where the result is no larger than its parts.
    #[default]
    Auto,
    /// Never.
    Off,
    /// By the paper's rule.
    Rule {
        /// M: how many variables a merge may add to the larger group.
        growth: usize,
        /// N: how many variables a group may have.
        arity: usize,
    },
}

struct Group {
    /// Sorted.
    variables: Vec<u32>,
    members: Vec<usize>,
}

struct Grouping {
    growth: usize,
    arity: usize,
    /// `None` once merged into another.
    groups: Vec<Option<Group>>,
    /// (variable, the size of a group that has it, that group).
    index: BTreeSet<(u32, usize, usize)>,
    /// How many constraints each variable is in.
    degrees: Vec<u32>,
}

impl Grouping {
    fn insert(&mut self, number: usize, group: Group) {
        self.index.extend(group.variables.iter().map(|&variable| (variable, group.variables.len(), number)));
        self.groups[number] = Some(group);
    }

    fn remove(&mut self, number: usize) -> Group {
        let group = self.groups[number].take().expect("only live groups merge");
        for &variable in &group.variables {
            self.index.remove(&(variable, group.variables.len(), number));
        }
        group
    }

    /// A group at least as large that this one can join.
    ///
    /// Such a partner lacks at most `growth` of this group's variables, so it has one of the
    /// `growth + 1` rarest. That keeps a variable shared by all constraints from making this quadratic.
    fn partner(&self, number: usize) -> Option<usize> {
        let variables = &self.groups[number].as_ref()?.variables;
        let mut rarest = variables.clone();
        rarest.sort_by_key(|&variable| self.degrees[variable as usize]);
        rarest.into_iter().enumerate().take(self.growth.saturating_add(1)).find_map(|(lacking, variable)| {
            let largest = self.arity.checked_sub(lacking).filter(|&largest| largest >= variables.len())?;
            let fits = |&&(_, size, other): &&(u32, usize, usize)| {
                let theirs = &self.groups[other].as_ref().expect("the index holds live groups").variables;
                let added =
                    variables.iter().filter(|variable| theirs.binary_search(variable).is_err()).count();
                other != number && added <= self.growth && size + added <= self.arity
            };
            self.index
                .range((variable, variables.len(), 0)..=(variable, largest, usize::MAX))
                .find(fits)
                .map(|entry| entry.2)
        })
    }

    fn merge(&mut self, number: usize, into: usize) {
        let (smaller, mut larger) = (self.remove(number), self.remove(into));
        larger.variables.extend(smaller.variables);
        larger.variables.sort_unstable();
        larger.variables.dedup();
        let mut members = [smaller.members, larger.members];
        members.sort_by_key(Vec::len);
        let [fewer, mut more] = members;
        more.extend(fewer);
        self.insert(into, Group { variables: larger.variables, members: more });
    }
}

/// The groups of two or more constraints, each ascending, in order of their first members.
/// `scopes` gives the number and the distinct variables of each constraint that may take part.
pub(crate) fn groups<'s>(
    scopes: impl Iterator<Item = (usize, &'s [u32])>,
    growth: usize,
    arity: usize,
) -> Vec<Vec<usize>> {
    let mut grouping =
        Grouping { growth, arity, groups: Vec::new(), index: BTreeSet::new(), degrees: Vec::new() };
    for (constraint, scope) in scopes.filter(|(_, scope)| scope.len() <= arity) {
        let mut variables = scope.to_vec();
        variables.sort_unstable();
        grouping
            .degrees
            .resize(grouping.degrees.len().max(variables.last().map_or(0, |&last| last as usize + 1)), 0);
        variables.iter().for_each(|&variable| grouping.degrees[variable as usize] += 1);
        grouping.groups.push(Some(Group { variables, members: vec![constraint] }));
    }
    let sized = grouping.groups.iter().flatten().map(|group| &group.variables).enumerate();
    grouping.index = sized
        .flat_map(|(number, all)| all.iter().map(move |&variable| (variable, all.len(), number)))
        .collect();
    // A group that grows may now suit a smaller one that has had its turn.
    let mut merged = true;
    while std::mem::take(&mut merged) {
        for number in 0..grouping.groups.len() {
            if let Some(partner) = grouping.partner(number) {
                grouping.merge(number, partner);
                merged = true;
            }
        }
    }
    let mut groups: Vec<Vec<usize>> = grouping
        .groups
        .into_iter()
        .flatten()
        .map(|group| group.members)
        .filter(|members| members.len() > 1)
        .collect();
    groups.iter_mut().for_each(|members| members.sort_unstable());
    groups.sort_unstable();
    groups
}
