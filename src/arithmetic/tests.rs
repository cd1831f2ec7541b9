//! Gates against the meaning of their expressions, tuple by tuple, under allowances that force
//! each coding.

use crate::{
    budget::{Deadline, Stop},
    bundle::{Bundle, Parts, Posted, Stored, Subset},
    core::{Declaration, Domain, Encoded, Encoding, Id, Strength},
    lower::ByValue,
    model::{Expr, Op, Scalar},
    plan::{Standalone, Thrift},
    property::{Rng, for_seeds},
    runtime::Kernel,
    search::{Meter, Solver},
};

const ALLOWANCES: [u64; 3] = [1_000_000, 0, 30];

fn compile(expr: &Expr, values: &ByValue<Scalar>, allowance: u64) -> Result<Encoded, Stop> {
    Standalone::new(expr, values, Thrift::within(allowance))?.encode(u64::MAX, Deadline::default())
}

fn kernel(relation: Encoded) -> Kernel<'static> {
    let sizes = relation.layout.sizes().to_vec();
    let (scope, columns, sources) = ((0..sizes.len()).map(Id::new).collect(), Vec::new(), Vec::new());
    let parts = Parts {
        domains: sizes.iter().map(|&size| Domain::range(0, size)).collect(),
        variables: (0..sizes.len())
            .map(|variable| Declaration { name: variable.to_string(), domain: Id::new(variable) })
            .collect(),
        relations: vec![Stored { name: String::new(), states: None, relation: relation.into() }],
        constraints: vec![Posted { relation: Id::new(0), scope, columns, sources, reads: None }],
        ..Parts::default()
    };
    Kernel::new(&Bundle::validate(parts).unwrap(), &[], Subset::Whole)
}

fn tuples(domains: &[Vec<u32>]) -> Vec<Vec<u32>> {
    let extend = |tuples: Vec<Vec<u32>>, domain: &Vec<u32>| {
        tuples.iter().flat_map(|tuple| domain.iter().map(|&value| [&tuple[..], &[value]].concat())).collect()
    };
    domains.iter().fold(vec![Vec::new()], extend)
}

fn holds(expr: &Expr, values: &ByValue<Scalar>, tuple: &[u32]) -> bool {
    expr.evaluate(&|position| values[position as usize][tuple[position as usize] as usize].clone())
        .unwrap()
        .holds()
        .unwrap()
}

fn range(low: i64, size: i64) -> std::sync::Arc<[Scalar]> {
    (low..low + size).map(Scalar::Int).collect()
}

fn small_domain(rng: &mut Rng) -> std::sync::Arc<[Scalar]> {
    match rng.u8(..6) {
        0 => range(0, 2),
        1..=3 => range(rng.i64(-4..3), rng.i64(1..7)),
        _ => {
            let count = rng.usize(2..6);
            let mut values = rng.choose_multiple((-6..9).map(Scalar::Int), count);
            if rng.bool() {
                values.sort();
            }
            values.into()
        }
    }
}

fn any_expr(rng: &mut Rng, arity: u32, depth: u32) -> Expr {
    use Op::*;
    if depth == 0 || rng.u8(..6) == 0 {
        return if rng.u8(..4) < 3 { Expr::Position(rng.u32(..arity)) } else { Expr::int(rng.i64(-3..8)) };
    }
    let ops = [
        Add, Le, Eq, Sub, Mul, Lt, Ne, Neg, Abs, Not, Holds, Div, Mod, Pow, SignedPow, And, Or, All, Any,
        Xor, Min, Max, In, If,
    ];
    let op = rng.choice(ops).unwrap();
    let count = match op {
        Neg | Abs | Not | Holds => 1,
        Sub | Div | Mod | Pow | SignedPow | Lt | Le | Eq | Ne => 2,
        If => 3,
        _ => rng.usize(1..4),
    };
    Expr::apply(op, (0..count).map(|_| any_expr(rng, arity, depth - 1)))
}

fn assert_same_solutions(expr: &Expr, values: &ByValue<Scalar>, relation: Encoded, tuples: &[Vec<u32>]) {
    let mut solver = Solver::new(kernel(relation));
    for tuple in tuples {
        let literals = Vec::from_iter(
            tuple
                .iter()
                .enumerate()
                .map(|(position, &value)| solver.kernel.layout().literal(position, value)),
        );
        let found = solver.solve(&literals, &[], &mut Meter::unlimited());
        assert_eq!(found, Ok(holds(expr, values, tuple)), "{expr:?} on {tuple:?} of {values:?}");
    }
}

fn all_values(values: &ByValue<Scalar>) -> Vec<Vec<u32>> {
    values.iter().map(|domain| (0..domain.len() as u32).collect()).collect()
}

#[test]
fn every_operator_has_its_meaning_in_every_coding() {
    for_seeds(600, |rng| {
        let values = Vec::from_iter((0..3).map(|_| small_domain(rng)));
        // A comparison at the top looks at the whole value, and not only at whether it is 0.
        let sides = [any_expr(rng, 3, 3), any_expr(rng, 3, 1)];
        let expr = Expr::apply(rng.choice([Op::Le, Op::Eq, Op::Ne, Op::Any]).unwrap(), sides);
        for relation in ALLOWANCES.into_iter().filter_map(|allowance| compile(&expr, &values, allowance).ok())
        {
            assert_same_solutions(&expr, &values, relation, &tuples(&all_values(&values)));
        }
    });
}

#[test]
fn operators_on_large_domains_have_their_meaning() {
    for_seeds(150, |rng| {
        let values = vec![
            range(rng.i64(-90..20), rng.i64(65..130)),
            range(rng.i64(-50..3), rng.i64(30..80)),
            small_domain(rng),
        ];
        let (side, sample) = (any_expr(rng, 3, 2), |rng: &mut Rng| {
            Vec::from_iter(values.iter().map(|domain| rng.u32(..domain.len() as u32)))
        });
        let tuples = Vec::from_iter((0..60).map(|_| sample(rng)));
        let reached = side
            .evaluate(&|position| values[position as usize][tuples[0][position as usize] as usize].clone());
        let bound =
            Expr::Const(reached.ok().filter(|result| *result != Scalar::Undefined).unwrap_or(Scalar::Int(0)));
        let expr = Expr::apply(rng.choice([Op::Eq, Op::Le]).unwrap(), [side, bound]);
        for relation in
            [20_000, 0].into_iter().filter_map(|allowance| compile(&expr, &values, allowance).ok())
        {
            assert_same_solutions(&expr, &values, relation, &tuples);
        }
    });
}

#[test]
fn names_are_compared_and_never_added() {
    let name = |text: &str| Scalar::Name(text.into());
    let values: ByValue<Scalar> = vec![
        [name("a"), Scalar::Int(0), name("b")].into(),
        [Scalar::Int(1), name("b"), Scalar::Int(0)].into(),
        range(0, 2),
    ];
    let [x, y, switch] = [0, 1, 2].map(Expr::Position);
    let chosen = Expr::apply(Op::If, [switch, y.clone(), Expr::Const(name("a"))]);
    for op in [Op::Eq, Op::Ne] {
        let expr = Expr::apply(op, [x.clone(), chosen.clone()]);
        assert_same_solutions(
            &expr,
            &values,
            compile(&expr, &values, 1000).unwrap(),
            &tuples(&all_values(&values)),
        );
    }
    assert!(matches!(compile(&Expr::apply(Op::Lt, [x, y]), &values, 1000), Err(Stop::Invalid(_))));
}

/// An expression in which no position stands twice, of the shapes that can propagate well.
fn tree(rng: &mut Rng, positions: &[u32], is_truth: bool) -> Expr {
    if let ([only], false) = (positions, is_truth) {
        let (variable, constant) = (Expr::Position(*only), Expr::int(rng.i64(-2..4)));
        let op =
            rng.choice([None, None, None, Some(Op::Mul), Some(Op::Eq), Some(Op::Le), Some(Op::Mod)]).unwrap();
        return op.map_or(variable.clone(), |op| Expr::apply(op, [variable, constant]));
    }
    let is_connective = is_truth && positions.len() > 1 && rng.u8(..4) == 3;
    let (left, right) =
        positions.split_at(rng.usize(1..positions.len() + usize::from(is_truth && !is_connective)));
    let ops: &[Op] = match (is_connective, is_truth) {
        (true, _) => &[Op::Or, Op::And, Op::Xor, Op::Eq],
        (_, true) => &[Op::Le, Op::Eq, Op::Lt, Op::Ne],
        _ if rng.u8(..8) == 7 => return tree(rng, positions, true),
        _ => &[Op::Add, Op::Add, Op::Sub, Op::Max, Op::Min, Op::Mul],
    };
    let right = if right.is_empty() { Expr::int(rng.i64(-3..7)) } else { tree(rng, right, is_connective) };
    Expr::apply(*rng.choice(ops).unwrap(), [tree(rng, left, is_connective), right])
}

/// What unit propagation leaves of `domains`, or `None` in a conflict.
fn propagated(kernel: &mut Kernel, domains: &[Vec<u32>]) -> Option<Vec<Vec<u32>>> {
    kernel.root_conflict.is_none().then_some(())?;
    kernel.backtrack(0);
    for (position, domain) in domains.iter().enumerate() {
        for gone in (0..kernel.layout().sizes()[position]).filter(|value| !domain.contains(value)) {
            kernel.decide(!kernel.layout().literal(position, gone)).ok()?;
        }
    }
    Some((0..domains.len()).map(|position| kernel.live_values(position).collect()).collect())
}

#[test]
fn a_stated_strength_holds_from_any_domains() {
    let mut stated = [0, 0];
    for_seeds(2000, |rng| {
        let values = Vec::from_iter((0..rng.usize(1..5)).map(|_| small_domain(rng)));
        let expr = tree(rng, &Vec::from_iter(0..values.len() as u32), true);
        let relation = compile(&expr, &values, rng.choice(ALLOWANCES).unwrap()).unwrap();
        let (strength, mut kernel) = (relation.strength, kernel(relation));
        for _ in (0..30).filter(|_| strength != Strength::Partial) {
            let mut domains = all_values(&values);
            domains.iter_mut().for_each(|domain| domain.retain(|_| rng.u8(..4) > 0));
            let Some(left) = propagated(&mut kernel, &domains) else { continue };
            let is_gac = strength == Strength::Gac;
            let hulls = Vec::from_iter(left.iter().map(|domain| {
                if is_gac { domain.clone() } else { (domain[0]..=domain[domain.len() - 1]).collect() }
            }));
            let supports =
                Vec::from_iter(tuples(&hulls).into_iter().filter(|tuple| holds(&expr, &values, tuple)));
            for (position, domain) in left.iter().enumerate() {
                let asked = if is_gac { domain.clone() } else { vec![domain[0], domain[domain.len() - 1]] };
                let is_supported = |value: &u32| supports.iter().any(|tuple| tuple[position] == *value);
                assert!(
                    asked.iter().all(is_supported),
                    "{expr:?} is not {strength} from {domains:?} of {values:?}"
                );
            }
            stated[usize::from(is_gac)] += 1;
        }
    });
    assert!(stated.iter().all(|&count| count > 100), "{stated:?}");
}

#[test]
fn a_long_count_is_gac_as_a_network() {
    let mut networks = 0;
    for_seeds(12, |rng| {
        let length = rng.i64(230..400);
        let (low, high) =
            [(0, rng.i64(60..length - 60)), (rng.i64(60..length - 60), length), (100, rng.i64(100..110))]
                [rng.usize(..3)];
        let count = Expr::apply(Op::Add, (0..length as u32).map(Expr::Position));
        let relation =
            compile(&Expr::between(low, count, high), &vec![range(0, 2); length as usize], u64::MAX / 2)
                .unwrap();
        assert_eq!(relation.strength, Strength::Gac);
        networks += usize::from(relation.encoding == Encoding::Network);
        let mut kernel = kernel(relation);
        for (value, most) in [(1, high), (0, length - low)].into_iter().filter(|&(_, most)| most < length) {
            let mut domains = vec![vec![0, 1]; length as usize];
            let taken = rng.choose_multiple(0..length as usize, most as usize);
            taken[1..].iter().for_each(|&position| domains[position] = vec![value]);
            assert_eq!(propagated(&mut kernel, &domains).as_ref(), Some(&domains));
            domains[taken[0]] = vec![value];
            let full = Vec::from_iter(
                domains.iter().map(|domain| vec![if domain.len() == 1 { value } else { 1 - value }]),
            );
            assert_eq!(propagated(&mut kernel, &domains), Some(full));
        }
    });
    assert!(networks > 0);
}
