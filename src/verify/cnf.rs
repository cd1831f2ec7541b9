//! A CNF that a user wrote, checked against the whole of a model.

use super::{
    Check, Counterexample, Fault, Status, Verification, VerifyOptions,
    claim::{Claim, failure},
    formula::{Formula, Oracle, all_values},
    source::Original,
    unit_checker::UnitChecker,
};
use crate::{
    budget::{Work, attempt},
    core::{Layout, Literal, Strength},
    error::{Error, Result},
    model::Model,
    progress::Tally,
    read::dimacs::{Dimacs, read_raw},
    steps,
};
use std::{fmt, path::Path};

/// A DIMACS file that is meant to encode a model.
pub struct UserCnf {
    pub(super) name: String,
    pub(super) dimacs: Dimacs,
}

impl fmt::Debug for UserCnf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UserCnf").field("name", &self.name).finish_non_exhaustive()
    }
}

impl UserCnf {
    /// Reads a file, which may be packed. `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<UserCnf> {
        let (mut dimacs, name) = (read_raw(path.as_ref())?, path.as_ref().display().to_string());
        // A variable that no clause needs may stand only in the map.
        let mapped = dimacs.map.iter().map(|(literal, ..)| literal.boolean() + 1);
        dimacs.variables = mapped.fold(dimacs.variables, u32::max);
        Ok(UserCnf { name, dimacs })
    }

    /// For each variable, the file's literal for each value, by its place among gacc's Booleans.
    fn by_position(&self, layout: &Layout) -> Result<Vec<Vec<Literal>>> {
        let (needed, variables) = (layout.visible(), self.dimacs.variables);
        let shown = self.dimacs.visible.clone().unwrap_or_else(|| (0..needed.min(variables)).collect());
        if shown.len() != needed as usize {
            let message = format!("it has {} visible variables, and the input needs {needed}", shown.len());
            return Err(Error::input(message).with_help(
                "a variable with two values takes one, and any other one a value; or add `c map` lines",
            ));
        }
        let theirs = |ours: Literal| Literal::new(shown[ours.boolean() as usize], ours.is_positive());
        Ok((0..layout.arity()).map(|position| layout.literals(position).map(theirs).collect()).collect())
    }

    /// The same by the `c map` lines. Those for variables that the model lacks are hidden ones.
    fn by_map(&self, model: &Model) -> Result<Vec<Vec<Literal>>> {
        let mut slots =
            Vec::from_iter(model.variables.values().map(|domain| vec![None; domain.size() as usize]));
        for (literal, name, value) in &self.dimacs.map {
            let Some((variable, _, domain)) = model.variables.get_full(name) else { continue };
            let Some(index) = domain.index_of(value) else {
                return Err(Error::input(format!(
                    "it maps `{name}={value}`, and the input has no such value"
                )));
            };
            if slots[variable][index.index()].replace(*literal).is_some_and(|other| other != *literal) {
                return Err(Error::input(format!("it maps `{name}={value}` to two literals")));
            }
        }
        let mut all = Vec::new();
        for ((name, domain), mut literals) in model.variables.iter().zip(slots) {
            if let [first, second] = literals[..] {
                literals = vec![first.or(second.map(|other| !other)), second.or(first.map(|other| !other))];
            }
            if let Some(index) = literals.iter().position(Option::is_none) {
                let message =
                    format!("no `c map` line gives a literal for `{name}={}`", domain.values()[index]);
                return Err(Error::input(message).with_help("map every value, or none to match by position"));
            }
            all.push(literals.into_iter().flatten().collect());
        }
        Ok(all)
    }
}

/// A clause of a variable's domain that the file's clauses do not absorb.
pub(super) struct DomainGap {
    /// In the file's numbering.
    pub clause: Vec<Literal>,
    /// Each literal as a choice, and its negation. The last does not follow once the others are false.
    spelled: Vec<(String, String)>,
}

/// A user's file laid over the variables of a model.
pub(super) struct Matched<'a> {
    pub cnf: &'a UserCnf,
    model: &'a Model,
    pub source: Original<'a>,
    /// By variable and value, in the file's numbering.
    pub values: Vec<Vec<Literal>>,
    /// The file's clauses in gacc's numbering.
    pub formula: Formula,
}

impl<'a> Matched<'a> {
    pub fn new(model: &'a Model, cnf: &'a UserCnf) -> Result<Matched<'a>> {
        model.check_listable("the check of a CNF")?;
        let scope = Vec::from_iter(0..model.variables.len() as u32);
        let source = Original::new(model, &scope, &Vec::from_iter(0..model.constraints.len()));
        let layout = &source.layout;
        let values = if cnf.dimacs.map.is_empty() { cnf.by_position(layout) } else { cnf.by_map(model) };
        let values = values.map_err(|error| error.in_file(&cnf.name))?;

        let pairs = Vec::from_iter(all_values(layout).zip(values.iter().flatten().copied()));
        let mut images = vec![None; cnf.dimacs.variables as usize];
        for (ours, theirs) in pairs.iter().filter(|(ours, _)| ours.is_positive()) {
            images[theirs.boolean() as usize].get_or_insert(ours.signed(theirs.is_positive()));
        }
        let mut formula = Formula::new(layout.clone());
        let mut image = |theirs: Literal, formula: &mut Formula| {
            images[theirs.boolean() as usize]
                .get_or_insert_with(|| formula.fresh())
                .signed(theirs.is_positive())
        };
        for clause in cnf.dimacs.clauses.iter() {
            let clause = Vec::from_iter(clause.iter().map(|&theirs| image(theirs, &mut formula)));
            formula.add(clause);
        }
        // Mostly these say nothing. They tie in a second Boolean for two values, or a shared one.
        for (ours, theirs) in pairs {
            let theirs = image(theirs, &mut formula);
            formula.add([!ours, theirs]);
            formula.add([ours, !theirs]);
        }
        Ok(Matched { cnf, model, source, values, formula })
    }

    pub fn claim<'c>(&'c self, options: &'c VerifyOptions) -> Claim<'c> {
        Claim { source: &self.source, formula: &self.formula, strength: Strength::Gac, options }
    }

    /// The file's clauses as they stand, with no domains behind them.
    fn bare(&self) -> Formula {
        let mut bare = Formula::new(Layout::new(Vec::new()));
        bare.hidden = self.cnf.dimacs.variables;
        self.cnf.dimacs.clauses.iter().for_each(|clause| bare.add(clause.iter().copied()));
        bare
    }

    /// Where the file does not itself propagate that each variable takes exactly one value. Without
    /// such a gap, it propagates just as it does with the domains taken as given.
    pub fn domain_gaps(&self, options: &VerifyOptions) -> Work<Vec<DomainGap>> {
        let (bare, mut budget, mut gaps) = (self.bare(), options.budget(u64::MAX), Vec::new());
        let mut propagator = UnitChecker::new(&bare);
        for ((name, domain), literals) in self.model.variables.iter().zip(&self.values) {
            if options.assume_domains || matches!(literals[..], [first, second] if first == !second) {
                continue;
            }
            let spell = |index: usize, takes: bool| {
                let [is, is_not] = ["=", "!="].map(|sign| format!("{name}{sign}{}", domain.values()[index]));
                if takes { (is, is_not) } else { (is_not, is) }
            };
            let mut open_pairs = std::collections::BTreeMap::new();
            for (first, &chosen) in literals.iter().enumerate() {
                if propagator.assume(&[chosen]) {
                    let left = |&second: &usize| second != first && !propagator.is_false(literals[second]);
                    for second in (0..literals.len()).filter(left) {
                        open_pairs.entry((first.min(second), first.max(second))).or_insert([first, second]);
                    }
                }
                budget.spend(literals.len())?;
            }
            gaps.extend(open_pairs.into_values().map(|pair| DomainGap {
                clause: pair.map(|index| !literals[index]).to_vec(),
                spelled: pair.map(|index| spell(index, false)).to_vec(),
            }));
            if let Some(last) = propagator.unabsorbed(literals, &mut budget)? {
                let mut order = Vec::from_iter(0..literals.len());
                order.sort_by_key(|&index| literals[index] == last);
                let spelled = order.into_iter().map(|index| spell(index, true)).collect();
                gaps.push(DomainGap { clause: literals.clone(), spelled });
            }
        }
        Ok(gaps)
    }

    /// The worst that the gaps amount to: a model outside the domains, or else weak propagation.
    fn domain_fault(&self, gaps: &[DomainGap], options: &VerifyOptions) -> Work<Option<Counterexample>> {
        let denied =
            |spelled: &[(String, String)]| spelled.iter().map(|(_, denial)| denial.clone()).collect();
        let (bare, mut budget) = (self.bare(), options.budget(steps::verify::DOMAINS));
        let mut oracle = Oracle::new(&bare, &budget);
        for gap in gaps {
            let denial = Vec::from_iter(gap.clause.iter().map(|&literal| !literal));
            match attempt(oracle.is_satisfiable(&denial, &mut budget))? {
                Some(true) => {
                    return Ok(Some(Counterexample::new(Fault::BrokenDomain, denied(&gap.spelled), false)));
                }
                Some(false) => {}
                None => break,
            }
        }
        Ok(gaps.iter().min_by_key(|gap| gap.clause.len()).map(|gap| {
            let ((last, _), others) = gap.spelled.split_last().expect("a domain has a value");
            let example = Counterexample::new(Fault::MissedPropagation, denied(others), false);
            Counterexample { expected: vec![last.clone()], ..example }
        }))
    }

    fn check(&self, options: &VerifyOptions) -> Work<Check> {
        let domains = self.domain_fault(&self.domain_gaps(options)?, options)?.map(|example| Check {
            reason: "the clauses do not propagate that each variable takes exactly one value".into(),
            ..Check::failed(example)
        });
        let relation = self.claim(options).check()?.check;
        Ok(match domains {
            Some(domains) if relation.status != Status::Wrong => domains,
            _ => relation,
        })
    }
}

/// Checks that a CNF has the solutions of the whole model, and that unit propagation on it is GAC.
///
/// Its variables are matched by its `c map` lines. Without any, those of its projection line, or
/// else its first ones, stand for the Booleans as [`write_dimacs`](crate::write_dimacs) numbers
/// them. The others are hidden. It must itself give each variable exactly one value, unless
/// [`VerifyOptions::assume_domains`] is set.
pub fn verify_cnf(model: &Model, cnf: &UserCnf, options: &VerifyOptions) -> Result<Verification> {
    let tally = Tally::start(options.progress.as_ref(), 1);
    let check = Matched::new(model, cnf)?.check(options).map_err(|stop| failure(stop, &cnf.name))?;
    tally.finish_one();
    let check = Check { name: cnf.name.clone(), strength: Some(Strength::Gac), ..check };
    Ok(Verification { checks: vec![check], unchecked: Vec::new() })
}
