//! The library's messages name an option as Rust does. Here they get the command line's flags.

/// What is no field of some options.
const PHRASES: [(&str, &str); 8] = [
    ("`compile_library`", "`gacc compile --library`"),
    ("`write_dimacs`", "--format dimacs"),
    ("`DomainEncoding::Auto` or `Order`", "--domains auto or order"),
    ("`Session::cheapest`", "--cheapest"),
    ("`Search::Learning`", "`gacc solve --search learning`"),
    ("the `arguments` of `Search::Program`", "--solver-arg"),
    ("`CompileOptions::require_gac = true`", "--require gac"),
    ("`CompileOptions::encoding = None`", "--encoding auto"),
];

const OPTIONS: [&str; 4] = ["ReadOptions", "CompileOptions", "SolveOptions", "VerifyOptions"];

pub fn with_flags(message: &str) -> String {
    let message = PHRASES.iter().fold(message.to_owned(), |text, (rust, flag)| text.replace(rust, flag));
    let (mut worded, mut rest) = (String::new(), message.as_str());
    while let Some((before, after)) = rest.split_once('`') {
        match after.split_once('`').and_then(|(inside, later)| Some((flag(inside)?, later))) {
            Some((flag, later)) => {
                worded += &before.strip_suffix("set ").map_or(before.into(), |start| format!("{start}give "));
                (worded, rest) = (worded + &flag, later);
            }
            None => (worded, rest) = (worded + before + "`", after),
        }
    }
    worded + rest
}

/// For `Options::field` or `Options::field = value`.
fn flag(option: &str) -> Option<String> {
    let (_, setting) = option.split_once("::").filter(|(options, _)| OPTIONS.contains(options))?;
    let (field, value) = setting.split_once(" = ").unwrap_or((setting, "true"));
    let flag = match field {
        "deadline" => "--timeout".into(),
        "require_gac" => "--require".into(),
        _ => format!("--{}", field.replace('_', "-")),
    };
    let text = value.trim_matches(['[', ']']).strip_prefix('"').and_then(|text| text.strip_suffix('"'));
    let value = match (text, value.split_once("::")) {
        _ if value == "true" => return Some(flag),
        (Some(word), _) if word == "-" || word.chars().all(char::is_alphanumeric) => word.into(),
        (Some(text), _) => format!("\"{text}\""),
        (None, Some((_, "Named(...)"))) => "NAME,...".into(),
        (None, Some((_, variant))) => variant.to_lowercase(),
        (None, None) => value.into(),
    };
    Some(format!("`{flag} {value}`"))
}
