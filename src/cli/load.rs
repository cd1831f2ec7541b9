//! Turns the common options into the library's, and a `FILE` argument into a bundle or a model.

use crate::{Failure, LIMIT, Outcome, args::Common, files, print};
use gacc::{
    Bundle, Choice, Compilation, CompileOptions, Conjoin, Encoding, Input, Model, Purpose, ReadOptions,
    Strength,
};
use std::{
    path::Path,
    sync::Once,
    thread,
    time::{Duration, Instant},
};

/// How long work that does not watch the clock, such as reading, may run past `--timeout`.
const GRACE: Duration = Duration::from_millis(500);
/// Expressions and markup are walked recursively, to a limited depth.
const STACK_BYTES: usize = 16 << 20;
const MOST_THREADS: usize = 1024;

pub struct Loader {
    pub read: ReadOptions,
    pub compile: CompileOptions,
    jobs: Option<usize>,
    /// An option that was given and that means nothing for a bundle.
    source_option: Option<&'static str>,
}

impl Loader {
    /// Also starts the clock of `--timeout`.
    pub fn new(common: &Common) -> Loader {
        Loader::by_default_for(Purpose::Propagation, common)
    }

    pub fn by_default_for(purpose: Purpose, common: &Common) -> Loader {
        let mut read = ReadOptions::default();
        (read.forbidden, read.length, read.cnf_as) = (common.forbidden, common.length, common.cnf_as);
        (read.any, read.lists) = (common.any.clone(), common.lists);
        (read.pla_as, read.matrix) = (common.pla_as, common.matrix.clone());
        read.sheets = common.sheets.clone().unwrap_or_default();
        read.whole_formula = matches!(
            common.encoding.0,
            Some(Encoding::Primes | Encoding::Minimal | Encoding::Chain | Encoding::Cover)
        );
        let mut compile = CompileOptions::default();
        (compile.encoding, compile.engine, compile.conjoin) =
            (common.encoding.0, common.engine, common.conjoin);
        (compile.require_gac, compile.max_clauses) = (common.require.is_some(), common.max_clauses);
        (compile.purpose, compile.effort) = (common.purpose.unwrap_or(purpose), common.effort);
        compile.strengthen.clone_from(&common.strengthen);
        compile.deadline = common.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        if let Some(timeout) = common.timeout {
            thread::spawn(move || {
                thread::sleep(timeout.saturating_add(GRACE));
                print::error("time ran out\n  help: raise --timeout");
                files::exit_cleanly(LIMIT);
            });
        }
        let given = [
            ("--for", common.purpose.is_some()),
            ("--encoding", common.encoding.0.is_some()),
            ("--conjoin", matches!(common.conjoin, Conjoin::Rule { .. })),
            ("--strengthen", !common.strengthen.is_empty()),
        ];
        let source_option = given.into_iter().find(|&(_, given)| given).map(|(option, _)| option);
        Loader { read, compile, jobs: common.jobs.map(|jobs| jobs.get().min(MOST_THREADS)), source_option }
    }

    /// Sets up the threads. Left until they are needed, since a quick command on a bundle needs none.
    pub fn start_threads(&self) {
        start_threads(self.jobs);
    }

    pub fn threads(&self) -> usize {
        self.jobs.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from))
    }

    pub fn input(&self, path: &Path) -> Outcome<Input> {
        let input = Input::read(path, &self.read)?;
        if let Input::Model(model) = &input {
            print::warnings(model.warnings());
        }
        Ok(input)
    }

    /// Runs a compilation with threads and a progress bar, and prints its warnings.
    pub fn compiling(
        &self,
        work: impl FnOnce(&CompileOptions) -> Result<Compilation, gacc::Error>,
    ) -> Outcome<Compilation> {
        self.start_threads();
        let bar = print::ProgressBar::new("compiling", "relations");
        let mut options = self.compile.clone();
        options.progress = bar.listener();
        let compilation = work(&options);
        drop(bar);
        print::warnings(compilation.as_ref().map_or(&[], |compilation| &compilation.warnings));
        Ok(compilation?)
    }

    /// A bundle as it is, or an input compiled on the spot. It may be a library.
    pub fn bundle_or_library(&self, path: &Path) -> Outcome<Bundle> {
        self.compiled(self.input(path)?, path)
    }

    fn compiled(&self, input: Input, path: &Path) -> Outcome<Bundle> {
        let bundle = match input {
            Input::Model(model) => {
                return Ok(self.compiling(|options| gacc::compile(&model, options))?.bundle);
            }
            Input::Bundle(bundle) => bundle,
        };
        if let Some(option) = self.source_option {
            print::warnings(&[format!("{} is already compiled, so {option} does nothing", path.display())]);
        }
        let relations = if self.compile.require_gac { bundle.relations() } else { Vec::new() };
        match relations.iter().find(|relation| relation.strength != Strength::Gac) {
            Some(weak) => Err(Failure::TooWeak(format!(
                "{}: `{}` is {}, and GAC is required",
                path.display(),
                weak.name,
                weak.strength
            ))),
            None => Ok(bundle),
        }
    }

    pub fn bundle(&self, path: &Path) -> Outcome<Bundle> {
        self.bundle_of(self.input(path)?, path)
    }

    /// As `bundle`, for what was read from `path` already.
    pub fn bundle_of(&self, input: Input, path: &Path) -> Outcome<Bundle> {
        let bundle = self.compiled(input, path)?;
        if bundle.is_library() {
            let help = "post its relations from a model file, with `use` and `relation`";
            return Err(Failure::Usage(
                format!("{} is a library, which has no variables", path.display()),
                help.into(),
            ));
        }
        Ok(bundle)
    }

    /// The bundle with its DNNF, which is built on the spot if it has none.
    pub fn countable(&self, bundle: Bundle) -> Outcome<Bundle> {
        Ok(if bundle.is_countable() { bundle } else { gacc::make_countable(&bundle, &self.compile)? })
    }

    /// An input as it is, or a bundle read back as a model.
    pub fn model(&self, path: &Path) -> Outcome<Model> {
        Ok(self.model_of(self.input(path)?))
    }

    /// As `model`, for what was read already.
    pub fn model_of(&self, input: Input) -> Model {
        self.start_threads();
        match input {
            Input::Model(model) => model,
            Input::Bundle(bundle) => Model::from_bundle(&bundle),
        }
    }
}

/// Sets up so many threads, or one for each core, unless that is done.
pub fn start_threads(jobs: Option<usize>) {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs.unwrap_or(0).min(MOST_THREADS))
            .stack_size(STACK_BYTES);
        if let Err(cause) = pool.build_global() {
            print::error(&format!(
                "cannot start the threads: {cause}\n  help: lower --jobs, or allow more memory"
            ));
            files::exit_cleanly(LIMIT);
        }
    });
}

pub fn choices(bundle: &Bundle, texts: &[String]) -> Outcome<Vec<Choice>> {
    Ok(texts.iter().map(|text| bundle.parse_choice(text)).collect::<Result<_, _>>()?)
}

pub fn require_costs(bundle: &Bundle) -> Outcome<()> {
    if bundle.has_costs() {
        return Ok(());
    }
    let help = "give them under `[costs]` in a model file, which may be compiled beside other inputs";
    Err(Failure::Usage("the model has no costs".into(), help.into()))
}
