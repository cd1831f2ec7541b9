//! Random FlatZinc files, whose solutions are worked out call by call as they are written.

use crate::support::{Rng, compile, count, for_seeds, parse};
use gacc::{CompileOptions, FlatZinc, FlatZincEvent, FlatZincOptions};
use std::{collections::BTreeSet, ops::ControlFlow};

#[derive(Clone, Copy)]
enum Atom {
    Int(i64),
    Bool(bool),
    Variable(usize),
}

impl std::fmt::Display for Atom {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Atom::Int(number) => write!(f, "{number}"),
            Atom::Bool(truth) => write!(f, "{truth}"),
            Atom::Variable(variable) => write!(f, "v{variable}"),
        }
    }
}

impl Atom {
    fn at(self, tuple: &[i64]) -> i64 {
        match self {
            Atom::Int(number) => number,
            Atom::Bool(truth) => truth.into(),
            Atom::Variable(variable) => tuple[variable],
        }
    }
}

fn commas<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(",")
}

fn values(atoms: &[Atom], tuple: &[i64]) -> Vec<i64> {
    atoms.iter().map(|atom| atom.at(tuple)).collect()
}

fn some_set(rng: &mut Rng, low: i64, high: i64) -> Vec<i64> {
    (low..=high).filter(|_| rng.bool()).collect()
}

const COMPARISONS: [&str; 4] = ["eq", "ne", "le", "lt"];

fn compares(name: &str, a: i64, b: i64) -> bool {
    match &name[name.len() - 2..] {
        "eq" => a == b,
        "ne" => a != b,
        "le" => a <= b,
        _ => a < b,
    }
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    let raised = base.checked_pow(exponent.unsigned_abs().try_into().ok()?);
    if exponent >= 0 { raised } else { raised.map_or(Some(0), |raised| 1i64.checked_div(raised)) }
}

/// A file so far, with its solutions.
#[derive(Default)]
struct Sample {
    /// The type of each variable.
    types: Vec<String>,
    is_output: Vec<bool>,
    constraints: String,
    solutions: Vec<Vec<i64>>,
}

impl Sample {
    fn new(rng: &mut Rng) -> Sample {
        let mut sample = Sample { solutions: vec![Vec::new()], ..Sample::default() };
        for variable in 0..5 {
            let low = rng.i64(-3..=1);
            let (kind, domain) = match variable {
                0 => (format!("{low}..{}", low + 5), Vec::from_iter(low..=low + 5)),
                1 | 2 => {
                    let domain = [some_set(rng, low, 2), vec![3]].concat();
                    (format!("{{{}}}", commas(&domain)), domain)
                }
                _ => ("bool".into(), vec![0, 1]),
            };
            let longer = |start: &Vec<i64>| {
                Vec::from_iter(domain.iter().map(|&value| [&start[..], &[value]].concat()))
            };
            sample.solutions = sample.solutions.iter().flat_map(longer).collect();
            sample.types.push(kind);
            sample.is_output.push(rng.u8(..5) < 4);
        }
        sample
    }

    /// Later variables are likelier, so that definitions nest.
    fn atom(&self, rng: &mut Rng, is_boolean: bool) -> Atom {
        let fitting = Vec::from_iter(
            (0..self.types.len()).filter(|&variable| (self.types[variable] == "bool") == is_boolean),
        );
        match rng.u8(..8) {
            7 if is_boolean => Atom::Bool(rng.bool()),
            7 => Atom::Int(rng.i64(-2..=3)),
            5 | 6 => Atom::Variable(fitting[fitting.len() - 1]),
            _ => Atom::Variable(rng.choice(fitting).unwrap()),
        }
    }

    fn atoms(&self, rng: &mut Rng, is_boolean: bool, least: usize) -> Vec<Atom> {
        (0..rng.usize(least..=3)).map(|_| self.atom(rng, is_boolean)).collect()
    }

    /// Posts a call in which `@` stands for the result: a new variable, or any atom.
    fn define(
        &mut self,
        rng: &mut Rng,
        is_boolean: bool,
        call: String,
        value: impl Fn(&[i64]) -> Option<i64>,
    ) {
        if rng.u8(..4) == 3 {
            let result = self.atom(rng, is_boolean);
            self.solutions.retain(|tuple| value(tuple) == Some(result.at(tuple)));
            let note = if rng.bool() { format!(" :: defines_var({result})") } else { String::new() };
            return self.constraints +=
                &format!("constraint {}{note};\n", call.replace('@', &result.to_string()));
        }
        let (kind, low, high) = match rng.u8(..5) {
            _ if is_boolean => ("bool", 0, 1),
            0 | 1 => ("-99..99", -99, 99),
            2 => ("-1..4", -1, 4),
            3 => ("-5000..9", -5000, 9),
            // Without bounds, a product of powers would be too wide.
            _ if call.contains("pow") || call.contains("times") => ("-200..200", -200, 200),
            _ => ("int", i64::MIN, i64::MAX),
        };
        let longer = |tuple: &mut Vec<i64>| {
            value(tuple).filter(|value| (low..=high).contains(value)).map(|value| tuple.push(value))
        };
        self.solutions.retain_mut(|tuple| longer(tuple).is_some());
        let result = Atom::Variable(self.types.len());
        self.constraints +=
            &format!("constraint {} :: defines_var({result});\n", call.replace('@', &result.to_string()));
        self.types.push(kind.into());
        self.is_output.push(rng.u8(..4) == 3);
    }

    /// Posts a predicate as it is, reified or half-reified.
    fn state(&mut self, rng: &mut Rng, name: &str, arguments: String, holds: impl Fn(&[i64]) -> bool) {
        let (switch, call) = match (rng.u8(..5), self.atom(rng, true)) {
            (0, _) => (Atom::Bool(true), format!("{name}({arguments})")),
            (1, switch) => (switch, format!("{name}_imp({arguments},{switch})")),
            _ => {
                let is_reified = ["_and", "_or", "l_xor"].iter().any(|end| name.ends_with(end));
                let call = format!("{name}{}({arguments},@)", if is_reified { "" } else { "_reif" });
                return self.define(rng, true, call, |tuple| Some(holds(tuple).into()));
            }
        };
        self.solutions.retain(|tuple| switch.at(tuple) == 0 || holds(tuple));
        self.constraints += &format!("constraint {call};\n");
    }

    fn add_condition(&mut self, rng: &mut Rng) {
        let is_boolean = rng.bool();
        let (kind, comparison) = (if is_boolean { "bool" } else { "int" }, rng.choice(COMPARISONS).unwrap());
        let [a, b] = [(); 2].map(|()| self.atom(rng, is_boolean));
        let ([p, q], [ps, qs]) =
            ([(); 2].map(|()| self.atom(rng, true)), [(); 2].map(|()| self.atoms(rng, true, 0)));
        let trues = |atoms: &[Atom], tuple: &[i64]| values(atoms, tuple).iter().sum::<i64>() as usize;
        let (pair, list) = (format!("{p},{q}"), format!("[{}]", commas(&ps)));
        match rng.u8(..12) {
            0 | 1 => self.state(rng, &format!("{kind}_{comparison}"), format!("{a},{b}"), |tuple| {
                compares(comparison, a.at(tuple), b.at(tuple))
            }),
            2 | 3 => {
                let (terms, total) = (self.atoms(rng, is_boolean, 0), rng.i64(-3..=5));
                let factors = Vec::from_iter(terms.iter().map(|_| rng.i64(-2..=3)));
                let arguments = format!("[{}],[{}],{total}", commas(&factors), commas(&terms));
                self.state(rng, &format!("{kind}_lin_{comparison}"), arguments, |tuple| {
                    compares(
                        comparison,
                        factors.iter().zip(values(&terms, tuple)).map(|(a, b)| a * b).sum(),
                        total,
                    )
                })
            }
            4 => {
                let (term, set) = (self.atom(rng, false), some_set(rng, -2, 4));
                self.state(rng, "set_in", format!("{term},{{{}}}", commas(&set)), |tuple| {
                    set.contains(&term.at(tuple))
                })
            }
            5 => self.state(rng, "bool_and", pair, |tuple| trues(&[p, q], tuple) == 2),
            6 => self.state(rng, "bool_or", pair, |tuple| trues(&[p, q], tuple) > 0),
            7 => self.state(rng, "bool_xor", pair, |tuple| trues(&[p, q], tuple) == 1),
            8 => self.state(rng, "array_bool_and", list, |tuple| trues(&ps, tuple) == ps.len()),
            9 => self.state(rng, "array_bool_or", list, |tuple| trues(&ps, tuple) > 0),
            10 => self.state(rng, "array_bool_xor", list, |tuple| trues(&ps, tuple) % 2 == 1),
            _ => self.state(rng, "bool_clause", format!("{list},[{}]", commas(&qs)), |tuple| {
                trues(&ps, tuple) > 0 || trues(&qs, tuple) < qs.len()
            }),
        }
    }

    fn add_function(&mut self, rng: &mut Rng) {
        type Binary = fn(i64, i64) -> Option<i64>;
        const BINARY: [(&str, Binary); 7] = [
            ("plus", i64::checked_add),
            ("times", i64::checked_mul),
            ("div", i64::checked_div),
            ("mod", i64::checked_rem),
            ("pow", power),
            ("min", |a, b| Some(a.min(b))),
            ("max", |a, b| Some(a.max(b))),
        ];
        let ([a, b], p, terms) =
            ([(); 2].map(|()| self.atom(rng, false)), self.atom(rng, true), self.atoms(rng, false, 1));
        let list = commas(&terms);
        match rng.usize(..17) {
            // A power's operands stay small.
            4 => {
                let [a, b] = [(); 2].map(|()| Atom::Variable(rng.usize(..3)));
                self.define(rng, false, format!("int_pow({a},{b},@)"), |tuple| {
                    power(a.at(tuple), b.at(tuple))
                })
            }
            choice @ ..7 => {
                let (name, apply) = BINARY[choice];
                self.define(rng, false, format!("int_{name}({a},{b},@)"), |tuple| {
                    apply(a.at(tuple), b.at(tuple))
                })
            }
            7 => self.define(rng, false, format!("int_abs({a},@)"), |tuple| Some(a.at(tuple).abs())),
            8 => self.define(rng, false, format!("bool2int({p},@)"), |tuple| Some(p.at(tuple))),
            9 => self.define(rng, true, format!("bool_not({p},@)"), |tuple| Some(1 - p.at(tuple))),
            10 => self.define(rng, false, format!("array_int_maximum(@,[{list}])"), |tuple| {
                values(&terms, tuple).into_iter().max()
            }),
            11 => self.define(rng, false, format!("array_int_minimum(@,[{list}])"), |tuple| {
                values(&terms, tuple).into_iter().min()
            }),
            12 => self.define(rng, false, format!("bool_lin_eq([3],[{p}],@)"), |tuple| Some(3 * p.at(tuple))),
            13 | 14 => {
                let (sign, factor) = (rng.choice([1, -1]).unwrap(), rng.i64(-2..=3));
                let call = format!("int_lin_eq([{factor},{sign},1],[{a},@,{b}],2)");
                self.define(rng, false, call, |tuple| Some(sign * (2 - factor * a.at(tuple) - b.at(tuple))))
            }
            _ => {
                let (is_boolean, is_constant) = (rng.bool(), rng.bool());
                let entry = |_| match (is_constant, is_boolean) {
                    (true, true) => Atom::Bool(rng.bool()),
                    (true, false) => Atom::Int(rng.i64(-2..=6)),
                    (false, _) => self.atom(rng, is_boolean),
                };
                let mut entries = Vec::from_iter((0..6).map(entry));
                entries.truncate(6 - rng.usize(..=6));
                let (kind, var) =
                    (if is_boolean { "bool" } else { "int" }, if is_constant { "" } else { "var_" });
                let call = format!("array_{var}{kind}_element({a},[{}],@)", commas(&entries));
                self.define(rng, is_boolean, call, |tuple| {
                    Some(entries.get(usize::try_from(a.at(tuple) - 1).ok()?)?.at(tuple))
                })
            }
        }
    }

    fn add_global(&mut self, rng: &mut Rng) {
        let kind = rng.u8(..7);
        let scope = self.atoms(rng, false, usize::from(kind == 0));
        let (list, set) = (format!("[{}]", commas(&scope)), some_set(rng, 0, 3));
        let braced = |set: &Vec<i64>| format!("{{{}}}", commas(set));
        match kind {
            0 => {
                let cells = Vec::from_iter((0..scope.len() * rng.usize(..20)).map(|_| rng.i64(0..=3)));
                self.state(rng, "gacc_table", format!("{list},[{}]", commas(&cells)), |tuple| {
                    cells.chunks(scope.len()).any(|row| row == values(&scope, tuple))
                })
            }
            1 | 2 => {
                let cell = |_| if kind == 1 { vec![rng.i64(0..=3)] } else { some_set(rng, 1, 3) };
                let (next, accepting) = (Vec::from_iter((0..3 * set.len()).map(cell)), some_set(rng, 1, 3));
                let (name, cells) = match kind {
                    1 => ("gacc_regular", commas(next.concat())),
                    _ => ("gacc_regular_nfa", commas(next.iter().map(braced))),
                };
                let step = |states: Vec<i64>, value: i64| {
                    let column = set.iter().position(|&label| label == value);
                    let cell = |state: i64| {
                        Some(next[(state as usize).checked_sub(1)? * set.len() + column?].clone())
                    };
                    states.into_iter().filter_map(cell).flatten().collect()
                };
                self.state(
                    rng,
                    name,
                    format!("{list},3,{},[{cells}],2,{}", braced(&set), braced(&accepting)),
                    |tuple| {
                        values(&scope, tuple)
                            .into_iter()
                            .fold(vec![2], step)
                            .iter()
                            .any(|state| accepting.contains(state))
                    },
                )
            }
            3 => {
                let ([a, b], labels) =
                    ([(); 2].map(|()| self.atom(rng, false)), [(); 4].map(|()| some_set(rng, -1, 3)));
                let arguments =
                    format!("[{a},{b}],3,[1,1,2,3],[{}],[2,3,0,0]", commas(labels.iter().map(braced)));
                self.state(rng, "gacc_mdd", arguments, |tuple| {
                    (0..2).any(|path| {
                        labels[path].contains(&a.at(tuple)) && labels[path + 2].contains(&b.at(tuple))
                    })
                })
            }
            4 => self.state(rng, "gacc_all_different", format!("{list},{}", braced(&set)), |tuple| {
                let mut seen = BTreeSet::new();
                values(&scope, tuple).into_iter().all(|value| set.contains(&value) || seen.insert(value))
            }),
            5 => {
                let (other, strict) = (self.atoms(rng, false, 0), rng.bool());
                self.state(rng, "gacc_lex", format!("{list},[{}],{strict}", commas(&other)), |tuple| {
                    let (low, high) = (values(&scope, tuple), values(&other, tuple));
                    low < high || low == high && !strict
                })
            }
            _ => {
                let (width, least, most) = (rng.usize(1..=3), rng.i64(-1..=2), rng.i64(-1..=4));
                self.state(
                    rng,
                    "gacc_sequence",
                    format!("{list},{},{width},{least},{most}", braced(&set)),
                    |tuple| {
                        let counted =
                            |window: &[i64]| window.iter().filter(|value| set.contains(value)).count() as i64;
                        values(&scope, tuple)
                            .windows(width)
                            .all(|window| (least..=most).contains(&counted(window)))
                    },
                )
            }
        }
    }

    /// The first five variables are the user's.
    fn text(&self, solve: &str) -> String {
        let declaration = |(variable, kind): (usize, &String)| {
            let note =
                [(self.is_output[variable], " :: output_var"), (variable >= 5, " :: var_is_introduced")];
            format!("var {kind}: v{variable}{};\n", note.iter().find(|note| note.0).map_or("", |note| note.1))
        };
        String::from_iter(self.types.iter().enumerate().map(declaration))
            + &self.constraints
            + "solve "
            + solve
            + ";"
    }

    fn printed(&self, tuple: &[i64]) -> String {
        let line = |variable: usize| match self.types[variable].as_str() {
            "bool" => format!("v{variable} = {};\n", tuple[variable] == 1),
            _ => format!("v{variable} = {};\n", tuple[variable]),
        };
        (0..tuple.len()).filter(|&variable| self.is_output[variable]).map(line).collect()
    }

    fn check(&self, rng: &mut Rng) {
        let text = self.text("satisfy");
        let mut listed = Vec::from_iter(answers(&text).into_iter().map(|answer| answer.0));
        listed.sort();
        let wanted = BTreeSet::from_iter(self.solutions.iter().map(|tuple| self.printed(tuple)));
        assert_eq!(listed, Vec::from_iter(wanted), "{text}");
        let bundle = compile(&parse("m.fzn", &text), &CompileOptions::default());
        assert_eq!(count(&bundle), self.solutions.len() as u128, "{text}");

        let (objective, sign) = (self.atom(rng, false), rng.choice([1, -1]).unwrap());
        let text = self.text(&format!("{} {objective}", if sign == 1 { "minimize" } else { "maximize" }));
        let (found, best) =
            (answers(&text), self.solutions.iter().map(|tuple| sign * objective.at(tuple)).min());
        assert_eq!(found.last().map(|answer| sign * answer.1.unwrap()), best, "{text}");
        for (printed, value) in found {
            let is_it =
                |tuple: &Vec<i64>| self.printed(tuple) == printed && Some(objective.at(tuple)) == value;
            assert!(self.solutions.iter().any(is_it), "{printed}in\n{text}");
        }
    }
}

/// Every solution reported, in a search that must be complete.
fn answers(text: &str) -> Vec<(String, Option<i64>)> {
    let (mut options, mut found) = (FlatZincOptions::default(), Vec::new());
    options.all = true;
    let outcome = FlatZinc::parse("m.fzn", text.as_bytes()).and_then(|model| {
        model.solve(&options, |event| {
            if let FlatZincEvent::Solution { text, objective, .. } = event {
                found.push((text.to_owned(), objective));
            }
            ControlFlow::Continue(())
        })
    });
    assert!(outcome.unwrap_or_else(|error| panic!("{error}\n{text}")), "{text}");
    found
}

fn check_each(cases: u32, add: fn(&mut Sample, &mut Rng)) {
    for_seeds(cases, |rng| {
        let mut sample = Sample::new(rng);
        add(&mut sample, rng);
        sample.check(rng);
    });
}

#[test]
fn each_condition_has_its_meaning() {
    check_each(250, Sample::add_condition);
}

#[test]
fn each_function_has_its_meaning() {
    check_each(250, Sample::add_function);
}

#[test]
fn each_global_has_its_meaning() {
    check_each(200, Sample::add_global);
}

#[test]
fn nested_definitions_keep_their_meaning() {
    check_each(200, |sample, rng| {
        let kinds = [Sample::add_function, Sample::add_condition, Sample::add_function, Sample::add_global];
        (0..rng.usize(2..7)).for_each(|_| rng.choice(kinds).unwrap()(sample, rng));
    });
}
