//! What all commands print alike: messages, tables, names, JSON values and the progress bar.
//!
//! Colour goes through anstream, which drops it unless the stream is a terminal and `NO_COLOR` is unset.

use anstyle::{AnsiColor, Style};
use gacc::{Progress, Value};
use std::{
    borrow::Cow,
    io::{self, BufWriter, IsTerminal, Write},
    sync::mpsc::{self, RecvTimeoutError},
    time::Duration,
};

/// Work shorter than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(300);

fn message(label: &str, colour: AnsiColor, text: &str) {
    let (style, text) = (colour.on_default().bold(), crate::flags::with_flags(text));
    // There is nowhere left to report a failure to write here.
    _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {text}");
}

pub fn error(text: &str) {
    message("error", AnsiColor::Red, text);
}

pub fn warnings(texts: &[String]) {
    texts.iter().for_each(|text| message("warning", AnsiColor::Yellow, text));
}

pub fn stdout() -> BufWriter<io::StdoutLock<'static>> {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

pub fn json_line(out: &mut impl Write, value: &serde_json::Value) -> io::Result<()> {
    writeln!(out, "{value}")
}

pub fn json_value(value: &Value) -> serde_json::Value {
    match value {
        Value::Int(number) => (*number).into(),
        Value::Name(name) => name.as_str().into(),
    }
}

/// A figure as text, in which a string has no quotes.
pub fn bare(figure: &serde_json::Value) -> String {
    figure.as_str().map_or_else(|| figure.to_string(), String::from)
}

fn quoted_if(text: &str, odd: impl Fn(char) -> bool) -> Cow<'_, str> {
    if text.is_empty() || text.contains(|c: char| c.is_control() || odd(c)) {
        serde_json::Value::from(text).to_string().into()
    } else {
        text.into()
    }
}

/// Text that stays on its line.
pub fn line(text: &str) -> Cow<'_, str> {
    quoted_if(text, |_| false)
}

/// Text that reads as one item of a list separated by spaces.
pub fn word(text: &str) -> Cow<'_, str> {
    quoted_if(text, |c| c.is_whitespace() || c == '"')
}

/// Prints rows under a header. The first `text_columns` align left, and the rest right.
pub fn table(header: &[&str], text_columns: usize, rows: &[Vec<String>]) -> io::Result<()> {
    aligned_table(header, |column| column < text_columns, rows)
}

/// As `table`, for text columns anywhere.
pub fn aligned_table(
    header: &[&str],
    is_text: impl Fn(usize) -> bool,
    rows: &[Vec<String>],
) -> io::Result<()> {
    let header: Vec<String> = header.iter().map(ToString::to_string).collect();
    let all = || [&header].into_iter().chain(rows);
    let widths: Vec<usize> = (0..header.len())
        .map(|column| all().map(|row| row[column].chars().count()).max().unwrap_or(0))
        .collect();
    let mut text = String::new();
    for (index, row) in all().enumerate() {
        let pad = |(column, (cell, &width)): (usize, (&String, &usize))| {
            if is_text(column) { format!("{cell:width$}") } else { format!("{cell:>width$}") }
        };
        let style = if index == 0 { Style::new().bold() } else { Style::new() };
        text += &format!(
            "{style}{}{style:#}\n",
            row.iter().zip(&widths).enumerate().map(pad).collect::<Vec<_>>().join("  ").trim_end()
        );
    }
    anstream::stdout().write_all(text.as_bytes())
}

/// Shows the jobs done so far, if standard error is a terminal and the work takes a while.
pub struct ProgressBar(Option<(indicatif::ProgressBar, mpsc::Sender<()>, std::thread::JoinHandle<()>)>);

impl ProgressBar {
    pub fn new(doing: &str, jobs: &str) -> ProgressBar {
        ProgressBar(io::stderr().is_terminal().then(|| {
            let style = indicatif::ProgressStyle::with_template(&format!(
                "{{spinner}} {doing} [{{bar:30}}] {{pos}}/{{len}} {jobs}, {{elapsed}}"
            ));
            let bar = indicatif::ProgressBar::hidden()
                .with_style(style.expect("the template is valid").progress_chars("=> "));
            let (finished, wait) = mpsc::channel();
            let shown = bar.clone();
            let reveal = std::thread::spawn(move || {
                if wait.recv_timeout(BAR_DELAY) == Err(RecvTimeoutError::Timeout) {
                    shown.set_draw_target(indicatif::ProgressDrawTarget::stderr());
                    shown.enable_steady_tick(Duration::from_millis(100));
                }
            });
            (bar, finished, reveal)
        }))
    }

    pub fn listener(&self) -> Option<Progress> {
        let bar = self.0.as_ref()?.0.clone();
        Some(Progress::new(move |done, total| {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        }))
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        if let Some((bar, finished, reveal)) = self.0.take() {
            drop(finished);
            _ = reveal.join();
            bar.finish_and_clear();
        }
    }
}
