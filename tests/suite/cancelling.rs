//! A token stops each kind of work that takes options.

use crate::support;
use gacc::{CancelToken, CompileOptions, ErrorKind, FlatZinc, FlatZincOptions, SolveOptions, VerifyOptions};
use std::{ops::ControlFlow, sync::atomic::AtomicBool};

const MODEL: &str = "variables = { x = '0..9', y = '0..9' }\nconstraints = [{ expr = 'x * y != 12' }]";

#[test]
fn a_token_stops_work_only_once_it_is_cancelled() {
    let (model, token) = (support::parse("m.toml", MODEL), CancelToken::new());
    let bundle = support::compile(&model, &CompileOptions::default());
    let flatzinc = FlatZinc::parse("m.fzn", b"var 1..9: x :: output_var; solve satisfy;").unwrap();
    let (mut compiling, mut solving) = (CompileOptions::default(), SolveOptions::default());
    let (mut verifying, mut answering) = (VerifyOptions::default(), FlatZincOptions::default());
    compiling.cancel_token = Some(token.clone());
    solving.cancel_token = Some(token.clone());
    verifying.cancel_token = Some(token.clone());
    (answering.cancel_token, answering.all) = (Some(token.clone()), true);
    for is_cancelled in [false, true] {
        let errors = [
            gacc::compile(&model, &compiling).err(),
            gacc::solve(&bundle, &[], &solving).err(),
            gacc::verify(&model, &bundle, &verifying).err(),
        ];
        assert_eq!(errors.map(|error| Some(error?.kind())), [is_cancelled.then_some(ErrorKind::Limit); 3]);
        assert_eq!(flatzinc.solve(&answering, |_| ControlFlow::Continue(())).unwrap(), !is_cancelled);
        token.cancel();
    }
}

#[test]
fn a_token_and_a_static_flag_each_work_beside_the_other() {
    static FLAGS: [AtomicBool; 2] = [AtomicBool::new(false), AtomicBool::new(true)];
    let bundle = support::compile_toml(MODEL, None);
    for (flag, is_token_cancelled) in FLAGS.iter().zip([true, false]) {
        let (token, mut options) = (CancelToken::new(), SolveOptions::default());
        (options.cancel, options.cancel_token) = (Some(flag), Some(token.clone()));
        if is_token_cancelled {
            token.cancel();
        }
        assert_eq!(gacc::solve(&bundle, &[], &options).unwrap_err().kind(), ErrorKind::Limit);
    }
}
