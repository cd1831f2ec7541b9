//! Built-ins whose operands' ranges pass 64 bits, though their solutions do not.

use crate::support::program::Folder;

/// The domains of `a`, `b` and `r`, a call, and its number of solutions.
#[rustfmt::skip]
const CASES: &[(&str, &str, &str, &str, usize)] = &[
    // 3^4 and 9^2.
    ("0..30", "0..30", "0..0", "int_pow(a,b,81)", 2),
    ("0..30", "0..30", "81..81", "int_pow(a,b,r)", 2),
    ("2..2", "0..200", "0..0", "int_pow(2,b,1024)", 1),
    ("-900..900", "0..0", "-600..600", "int_pow_fixed(a,9,r)", 5),
    // 64^1, (±8)^2, 4^3 and (±2)^6.
    ("-100000..100000", "-1000..1000", "0..0", "int_pow(a,b,64)", 6),
    // -8, 8 and 9 to the first, (±2)^3 and (±3)^2.
    ("-100000..100000", "-1000..1000", "{-8,8,9}", "int_pow(a,b,r)", 7),
    // -1 to each odd power.
    ("-100000..100000", "-20..20", "0..0", "int_pow(a,b,-1)", 20),
    // 0 to each positive power, and ±2 and ±3 to the two negative ones.
    ("{-3,-2,-1,0,1,2,3}", "-2..20000", "0..0", "int_pow(a,b,0); constraint int_lin_le_reif([1],[b],5,p); constraint int_le_reif(b,-9,q); constraint bool_or(p,q,true)", 13),
    ("{0,3,4000000000000}", "{2,5000000000000}", "0..10", "int_times(a,b,r)", 3),
    // A result that may be 0 hides the factors from the inference of bounds.
    ("0..4000000000", "0..4000000000", "{0,12}", "int_times(a,b,r); constraint int_ne(r,0)", 6),
    ("-3..1000", "4000000000000000000..4000000000000000100", "-5..5", "int_times(a,b,r)", 101),
    ("{1,5000000000000000000}", "{2,5000000000000000000}", "0..9", "int_plus(a,b,r)", 1),
    ("0..20", "0..20", "0..0", "int_lin_eq([1000000000000000000,-1000000000000000000],[a,b],0)", 21),
    ("0..20", "0..20", "0..1", "int_lin_le_reif([1000000000000000000,-1000000000000000000],[a,b],0,p); constraint bool2int(p,r); constraint int_eq(r,0)", 210),
];

#[test]
fn results_beyond_64_bits_are_just_no_solutions() {
    for (a, b, r, call, count) in CASES {
        let text = format!(
            "var {a}: a :: output_var; var {b}: b :: output_var; var {r}: r :: output_var;
            var bool: p :: var_is_introduced; var bool: q :: var_is_introduced; constraint {call}; solve satisfy;"
        );
        let folder = Folder::with(&[("m.fzn", &text)]);
        let listed = folder.gacc("flatzinc -a m.fzn").exits(0).stdout;
        assert_eq!(listed.matches("----------\n").count(), *count, "{call}");
        assert!(listed.ends_with("==========\n"), "{call}");
    }
}
