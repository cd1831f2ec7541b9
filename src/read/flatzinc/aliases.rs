//! Makes one variable of those that are equal, and a constant of one that has a single value.

use super::{
    set::IntSet,
    syntax::{Atom, FlatFile, FlatValue},
};
use crate::{error::Result, read::Draft};
use petgraph::unionfind::UnionFind;

/// What each variable of the file has become.
pub(super) struct Aliases(Vec<Atom>);

impl Aliases {
    /// Takes the calls that only equate or restrict variables out of the file.
    pub fn merge(file: &mut FlatFile, draft: &mut Draft) -> Result<Aliases> {
        let (mut pairs, mut memberships) = (std::mem::take(&mut file.aliases), Vec::new());
        file.calls.retain(|call| match (call.name, &call.arguments[..]) {
            ("int_eq" | "bool_eq" | "bool2int", &[FlatValue::Atom(a), FlatValue::Atom(b)]) => {
                pairs.push((call.name, a, b));
                false
            }
            ("set_in", [FlatValue::Atom(atom), FlatValue::Set(set)]) => {
                memberships.push((call.name, *atom, set.clone()));
                false
            }
            _ => true,
        });
        for (place, atom, set) in memberships {
            let held = atom.variable().map_or(0, |variable| file.domains[variable as usize].runs().len());
            draft.expand(set.runs().len() + held)?;
            file.restrict(atom, &set, place);
        }
        let mut classes = UnionFind::<u32>::new(file.domains.len());
        for &(place, a, b) in &pairs {
            let [a, b] = [a, b].map(|atom| {
                atom.variable().map_or(atom, |variable| Atom::Variable(classes.find_mut(variable)))
            });
            let values = |atom| match atom {
                Atom::Constant(number) => IntSet::range(number, number),
                Atom::Variable(variable) => file.domains[variable as usize].clone(),
            };
            for (atom, other) in [(a, values(b)), (b, values(a))] {
                draft.expand(other.runs().len() - 1)?;
                file.restrict(atom, &other, place);
            }
            a.variable().zip(b.variable()).map(|(a, b)| classes.union(a, b));
        }
        let image =
            |root: u32| file.domains[root as usize].sole().map_or(Atom::Variable(root), Atom::Constant);
        Ok(Aliases(classes.into_labeling().into_iter().map(image).collect()))
    }

    pub fn image(&self, atom: Atom) -> Atom {
        atom.variable().map_or(atom, |variable| self.0[variable as usize])
    }
}
