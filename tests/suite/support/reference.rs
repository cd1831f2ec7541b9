//! Models as plain predicates, and brute force on them.

use gacc::{Bundle, Choice, Model, Value};
use serde_json::{Value as Json, json};
use std::rc::Rc;

pub type Domains = Vec<Vec<Value>>;
pub type Predicate = Rc<dyn Fn(&[Value]) -> bool>;

#[derive(Clone)]
pub struct Constraint {
    /// A variable may stand twice.
    pub scope: Vec<usize>,
    /// Its keys in a model file.
    pub keys: Json,
    pub allows: Predicate,
}

/// Variable `i` is named `v{i}`, and constraint `i` is named `c{i}`.
#[derive(Clone)]
pub struct Case {
    pub domains: Domains,
    pub constraints: Vec<Constraint>,
}

pub fn to_json(value: &Value) -> Json {
    match value {
        Value::Int(number) => json!(number),
        Value::Name(name) => json!(name),
    }
}

pub fn tuples(domains: &[Vec<Value>]) -> Vec<Vec<Value>> {
    let extend = |prefixes: Vec<Vec<Value>>, domain: &Vec<Value>| {
        prefixes
            .iter()
            .flat_map(|prefix| {
                domain.iter().map(move |value| [&prefix[..], std::slice::from_ref(value)].concat())
            })
            .collect()
    };
    domains.iter().fold(vec![vec![]], extend)
}

/// The values of `domains` that some tuple has, or `None` if there is no tuple.
pub fn supported(domains: &[Vec<Value>], tuples: &[Vec<Value>]) -> Option<Domains> {
    let kept = |(variable, domain): (usize, &Vec<Value>)| {
        domain.iter().filter(|&value| tuples.iter().any(|tuple| tuple[variable] == *value)).cloned().collect()
    };
    (!tuples.is_empty()).then(|| domains.iter().enumerate().map(kept).collect())
}

impl Constraint {
    pub fn holds(&self, assignment: &[Value]) -> bool {
        (self.allows)(&self.scope.iter().map(|&variable| assignment[variable].clone()).collect::<Vec<_>>())
    }
}

impl Case {
    pub fn text(&self) -> String {
        let declare = |(index, domain): (usize, &Vec<Value>)| {
            (format!("v{index}"), domain.iter().map(to_json).collect::<Json>())
        };
        let post = |(index, constraint): (usize, &Constraint)| {
            let mut keys = constraint.keys.clone();
            keys["name"] = format!("c{index}").into();
            if keys.get("expr").is_none() {
                keys["scope"] = constraint.scope.iter().map(|variable| format!("v{variable}")).collect();
            }
            keys
        };
        let variables: Json = self.domains.iter().enumerate().map(declare).collect();
        json!({ "variables": variables, "constraints": self.constraints.iter().enumerate().map(post).collect::<Json>() }).to_string()
    }

    pub fn model(&self) -> Model {
        super::parse("case.json", &self.text())
    }

    /// The same variables with only some of the constraints.
    pub fn only(&self, keep: impl Fn(usize) -> bool) -> Case {
        let constraints = self
            .constraints
            .iter()
            .enumerate()
            .filter(|&(index, _)| keep(index))
            .map(|(_, constraint)| constraint.clone());
        Case { domains: self.domains.clone(), constraints: constraints.collect() }
    }

    pub fn solutions(&self, domains: &[Vec<Value>]) -> Vec<Vec<Value>> {
        tuples(domains)
            .into_iter()
            .filter(|tuple| self.constraints.iter().all(|constraint| constraint.holds(tuple)))
            .collect()
    }

    /// The values that belong to some solution within `domains`.
    pub fn complete(&self, domains: &[Vec<Value>]) -> Option<Domains> {
        supported(domains, &self.solutions(domains))
    }

    /// The fixpoint of GAC on each constraint.
    pub fn gac(&self, domains: &[Vec<Value>]) -> Option<Domains> {
        let mut domains = domains.to_vec();
        while !domains.iter().any(Vec::is_empty) {
            let before = domains.clone();
            for constraint in &self.constraints {
                // Variables outside the scope need only one value.
                let narrowed = |(variable, domain): (usize, &Vec<Value>)| {
                    domain[..if constraint.scope.contains(&variable) { domain.len() } else { 1 }].to_vec()
                };
                let mut tuples = tuples(&domains.iter().enumerate().map(narrowed).collect::<Vec<_>>());
                tuples.retain(|tuple| constraint.holds(tuple));
                let kept = supported(&domains, &tuples)?;
                constraint.scope.iter().for_each(|&variable| domains[variable].clone_from(&kept[variable]));
            }
            if domains == before {
                return Some(domains);
            }
        }
        None
    }

    /// Singleton GAC: no value is left whose assignment makes GAC fail.
    pub fn singleton_gac(&self, domains: &[Vec<Value>]) -> Option<Domains> {
        let mut domains = self.gac(domains)?;
        for variable in 0..domains.len() {
            for value in domains[variable].clone() {
                let mut assigned = domains.clone();
                assigned[variable] = vec![value.clone()];
                if self.gac(&assigned).is_none() {
                    domains[variable].retain(|other| *other != value);
                    return self.singleton_gac(&domains);
                }
            }
        }
        Some(domains)
    }

    /// What choices leave of the declared domains, before any propagation.
    pub fn after(&self, choices: &[Choice]) -> Domains {
        let agrees = |variable: usize, index: usize| {
            choices.iter().all(|choice| {
                choice.variable().index() != variable || (choice.value().index() == index) == choice.assigns()
            })
        };
        let left = |(variable, domain): (usize, &Vec<Value>)| {
            (0..domain.len())
                .filter(|&index| agrees(variable, index))
                .map(|index| domain[index].clone())
                .collect()
        };
        self.domains.iter().enumerate().map(left).collect()
    }
}

/// A solution's values, in declared order.
pub fn values(solution: &gacc::Solution) -> Vec<Value> {
    solution.iter().map(|(_, value)| value.clone()).collect()
}

/// All of a bundle's solutions that a search lists, sorted.
pub fn listed(bundle: &Bundle, choices: &[Choice], search: gacc::Search) -> Vec<Vec<Value>> {
    let (mut options, mut found) = (gacc::SolveOptions::default(), Vec::new());
    options.search = search;
    gacc::solve_all(bundle, choices, &options, |solution| {
        found.push(values(solution));
        std::ops::ControlFlow::Continue(())
    })
    .unwrap();
    found.sort();
    found
}
