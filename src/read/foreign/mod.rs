//! Tells other tools' files by their content, so that none passes for a table of one column.
//!
//! A test asks for its format's own syntax, nearly always on the first line that is no comment. In
//! a table that line is the header, so that its values do not matter.

mod head;
mod style;

pub(super) use style::{Style, style};

use head::{Head, after_identifier, counts, indentation, is_in_word, starts};

pub(super) fn is_pla(content: &str) -> bool {
    let head = Head::new(content, &["#"]);
    let has_count =
        |keyword| head.lines().any(|line| counts(line.split('#').next().unwrap_or(line), &[keyword], 1));
    // Some have their name on the first line.
    (has_count(".i") || has_count(".mv")) && (head.first().starts_with('.') || has_count(".o"))
}

pub(super) fn is_blif(content: &str) -> bool {
    let head = Head::new(content, &["#"]);
    head.opens(&[".model", ".inputs"]) && head.has(&[".outputs", ".names"])
}

pub(super) fn is_aiger(content: &str) -> bool {
    counts(Head::new(content, &[]).first(), &["aag", "aig"], 5)
}

pub(super) fn is_uvl(content: &str) -> bool {
    let head = Head::new(content, &["//", "/*"]);
    let code: Vec<_> = head.0.iter().map(|line| line.split("//").next().unwrap_or(line).trim_end()).collect();
    let Some(start) = code.iter().position(|line| *line == "features") else { return false };
    let is_group =
        |line: &str| starts(line, &["mandatory", "optional", "alternative", "or"]) || line.starts_with('[');
    let has_tree = match code[start + 1..] {
        [root, next, ..] if indentation(next) > indentation(root) => is_group(next.trim_start()),
        [root] | [root, "constraints", ..] => indentation(root) > 0,
        _ => false,
    };
    has_tree && head.opens(&["namespace", "include", "imports", "features"])
}

/// The name and the rest of a line such as `Disk: ssd, hdd`.
fn key_and_value(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once(':')?;
    // `10:30` is a time.
    let is_name =
        key.starts_with(is_in_word) && (key.contains(char::is_alphabetic) || value.starts_with(' '));
    (is_name && !key.contains([',', ';', '\t', '|'])).then_some((key, value))
}

pub(super) fn is_pict(content: &str) -> bool {
    let head = Head::new(content, &["#"]);
    let values: Vec<_> = head.lines().map_while(key_and_value).map(|(_, values)| values).collect();
    let is_condition = |line: &str| starts(line, &["IF", "If", "if", "NOT", "not"]);
    // In a table such as `x:a,x:b` the other cells have colons too.
    let lists = |first: &&str| {
        (first.starts_with(' ') || !first.contains(':')) && !first.trim_start().starts_with(['[', '{'])
    };
    let has_parameters = values.first().is_some_and(lists)
        && values.iter().any(|values| values.contains(','))
        && values.iter().all(|values| !values.is_empty() && !values.ends_with(';'))
        && head
            .lines()
            .nth(values.len())
            .is_none_or(|line| is_condition(line) || line.starts_with(['[', '{', '(']));
    // The older syntax has a comma for the colon, and only its rules give it away.
    let is_rule =
        |line: &str| is_condition(line) && line.to_lowercase().contains("then [") && line.ends_with(';');
    has_parameters || head.first().contains([':', ',']) && head.lines().any(is_rule)
}

pub(super) fn is_yaml(content: &str) -> bool {
    let head = Head::new(content, &["#"]);
    let is_key =
        |line: &str| key_and_value(line).is_some_and(|(_, value)| value.is_empty() || value.starts_with(' '));
    let is_entry = |line: &str| is_key(line) || line.starts_with("- ") || line == "---";
    head.opens(&["%YAML"])
        || head.0.len() > 1
            && is_entry(head.first())
            && head
                .0
                .iter()
                .all(|line| is_entry(line) || indentation(line) > 0 || matches!(*line, "..." | "-"))
}

pub(super) fn is_flatzinc_json(content: &str) -> bool {
    #[derive(serde::Deserialize)]
    struct Top {
        solve: serde_json::Map<String, serde_json::Value>,
    }
    content.trim_start().starts_with('{')
        && content.contains("\"solve\"")
        && serde_json::from_str::<Top>(content).is_ok_and(|top| top.solve.contains_key("method"))
}

pub(super) fn is_json_list(content: &str) -> bool {
    let content = content.trim();
    content.starts_with('[') && serde_json::from_str::<serde::de::IgnoredAny>(content).is_ok()
}

pub(super) fn is_smtlib(content: &str) -> bool {
    let command = Head::new(content, &[";"]).first().strip_prefix('(').unwrap_or_default().trim_start();
    starts(
        command,
        &["set-logic", "set-info", "set-option", "declare", "define-fun", "define-sort", "assert"],
    )
}

const ZINC_ITEMS: [&str; 8] = ["var", "array", "constraint", "solve", "predicate", "int", "bool", "set of"];

/// MiniZinc with one plain item a line, and calls for its constraints.
pub(super) fn is_flatzinc(content: &str) -> bool {
    let head = Head::new(content, &["%"]);
    let is_flat = |line: &str| match line.strip_prefix("constraint ") {
        Some(call) => call
            .split_once('(')
            .is_some_and(|(name, _)| name.contains(['_', '2']) && name.chars().all(is_in_word)),
        None => starts(line, &ZINC_ITEMS),
    };
    // The last line of the head may be cut short.
    let whole = head.0.len().saturating_sub(1).max(1);
    is_minizinc(content) && head.lines().take(whole).all(|line| line.ends_with(';') && is_flat(line))
}

/// A model, or its data.
pub(super) fn is_minizinc(content: &str) -> bool {
    let head = Head::new(content, &["%", "/*"]);
    let is_item =
        head.opens(&ZINC_ITEMS) || head.opens(&["include", "enum", "par", "float", "function", "string"]);
    let statement = head.first().split(';').next().unwrap_or_default();
    let assigns = after_identifier(statement).is_some_and(|rest| rest.trim_start().starts_with('='));
    // In a table with semicolons they stand between the cells, or several in a row.
    let code = head.lines().map(|line| line.split('%').next().unwrap_or(line).trim_end());
    let (ending, others): (Vec<_>, Vec<_>) =
        code.filter(|line| line.contains(';')).partition(|line| line.ends_with(';') && !line.ends_with(";;"));
    (assigns || is_item && statement.contains([':', '=', '"', '<', '>', '['])) && ending.len() > others.len()
}

pub(super) fn is_opb(content: &str) -> bool {
    let is_term = |word: &str| {
        let word = word.trim_end_matches(';').trim_start_matches(['+', '-', '~']);
        matches!(word, ">=" | "<=" | "=" | "min:" | "max:")
            || word.trim_start_matches('x').bytes().all(|byte| byte.is_ascii_digit())
    };
    let first = Head::new(content, &["*"]).first();
    content.starts_with("* #variable")
        || first.ends_with(';')
            && first.contains('x')
            && first.contains(['=', ':'])
            && first.split_whitespace().all(is_term)
}

/// CPLEX's format or lp_solve's.
pub(super) fn is_lp(content: &str) -> bool {
    let head = Head::new(content, &["\\", "/*", "//"]);
    let opens = |line: &str, keywords: &[&str]| starts(&line.to_lowercase(), keywords);
    let first = head.first();
    opens(first, &["minimize", "maximize", "minimise", "maximise", "minimum", "maximum", "min", "max"])
        && head.lines().any(|line| line.contains(['<', '>', '=']))
        && (first.contains(':') && first.ends_with(';')
            || head.lines().any(|line| opens(line, &["subject to", "such that", "st", "s.t."])))
}

pub(super) fn is_mps(content: &str) -> bool {
    let head = Head::new(content, &["*"]);
    let mut rows = head.lines().skip_while(|line| *line != "ROWS");
    head.opens(&["NAME", "ROWS"])
        && rows.nth(1).is_some_and(|row| starts(row, &["N", "L", "G", "E"]) && row.len() > 2)
}

pub(super) fn is_asp(content: &str) -> bool {
    const DIRECTIVES: [&str; 8] =
        ["#show", "#const", "#include", "#program", "#script", "#external", "#minimize", "#maximize"];
    let head = Head::new(content, &["%"]);
    let code = head.lines().map(|line| line.split('%').next().unwrap_or(line).trim_end());
    let is_rule = |line: &str| {
        line.starts_with(":-") || line.contains(" :-") || line.contains("):-") || starts(line, &DIRECTIVES)
    };
    let is_fact = |line: &str| {
        let has_arguments = after_identifier(line).is_some_and(|rest| rest.starts_with('('));
        has_arguments && line.ends_with(").") || line.ends_with('.') && line.contains('{')
    };
    let first = code.clone().next().unwrap_or_default();
    let opens = is_rule(first)
        || first.ends_with('.') && !first.starts_with(char::is_uppercase) && !first.starts_with("# ");
    counts(first, &["asp"], 3)
        || is_fact(first)
        || opens && code.clone().any(is_rule) && code.clone().any(|line| line.ends_with('.'))
}

/// What a SAT solver prints.
pub(super) fn is_answer(content: &str) -> bool {
    let head = Head::new(content, &["c ", "c\n"]);
    let mut lines = head.lines().filter(|line| *line != "c");
    match lines.next() {
        Some("SAT") => lines.next().is_some_and(|line| line.ends_with(" 0")),
        first => first.is_some_and(|line| starts(line, &["s SATISFIABLE", "s UNSATISFIABLE", "s OPTIMUM"])),
    }
}

/// Essence, Minion, SMV, HOA, BTOR, Mata, ARFF, PDDL, compiled NNFs, UAI, Kconfig and WCSP.
pub(super) fn is_other_model(content: &str) -> bool {
    let head = Head::new(content, &["#", "$", "%", ";", "--", "//"]);
    let (first, second) = (head.first(), head.lines().nth(1).unwrap_or_default());
    let is_integer = |word: &str| word.parse::<u32>().is_ok();
    let is_kconfig = head.opens(&["config", "menuconfig", "mainmenu", "menu"])
        && head
            .0
            .iter()
            .any(|line| indentation(line) > 0 && starts(line.trim_start(), &["bool", "tristate"]));
    let name = first.split(' ').next().unwrap_or_default();
    let is_wcsp = !is_integer(name)
        && counts(first, &[name], 4)
        && head.lines().skip(1).flat_map(str::split_whitespace).all(is_integer)
        && head.lines().any(|line| line.split_whitespace().count() < 5);
    head.opens(&[
        "language Essence",
        "language ESSENCE",
        "MINION 3",
        "MODULE main",
        "HOA: v1",
        "1 sort bitvec",
    ]) || head.opens(&["@NFA", "@DFA", "@relation", "@RELATION", "(define"])
        || counts(first, &["nnf", "sdd", "vtree"], 1)
        || matches!(first, "MARKOV" | "BAYES") && is_integer(second)
        || is_kconfig
        || is_wcsp
}
