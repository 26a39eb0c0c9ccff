//! Random schemas give Rust without warnings, their values round-trip, and no data crashes them.
//!
//! `DFDL_SEEDS=1000..1200` tries other schemas. One that fails is left in `target/tmp/random`.

use std::fmt::Write;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use dfdl_codegen::{Generated, Options};
use dfdl_driver::{
    Cache, Compiler, Direction, Entry, Format, Module, Output, Problem, Process, Profile, Progress,
    Request,
};
use dfdl_random::term::{self, Term};
use dfdl_random::{Dice, tame, wild};

use crate::cap;

const SEEDS: Range<u64> = 0..36;

struct Case {
    seed: u64,
    root: Term,
    /// Whether every value must round-trip.
    is_tame: bool,
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("random")
}

fn generate(root: &Term, options: &Options) -> Result<Generated, dfdl_codegen::Error> {
    let text = root.schema();
    let outcome = std::panic::catch_unwind(|| {
        dfdl_codegen::generate_from_text(&text, Path::new("random.xsd"), options)
    });
    let outcome = outcome.unwrap_or_else(|_| panic!("the generator panics on:\n{text}"));
    outcome.inspect_err(|error| assert!(!error.to_string().contains("is not Rust"), "{text}"))
}

fn cases() -> Vec<Case> {
    let seeds = std::env::var("DFDL_SEEDS").map_or(SEEDS, |seeds| {
        let (start, end) = seeds.split_once("..").expect("DFDL_SEEDS is START..END");
        start.parse().unwrap()..end.parse().unwrap()
    });
    seeds.map(Case::new).collect()
}

impl Case {
    fn new(seed: u64) -> Self {
        let dice = &mut Dice(seed);
        let mut case = Self { seed, root: tame::root(dice), is_tame: seed.is_multiple_of(3) };
        for _ in 0..if case.is_tame { 0 } else { dice.within(8..=30) } {
            let mut changed = case.root.clone();
            wild::change(&mut changed, dice);
            if generate(&changed, &Options::new()).is_ok() {
                case.root = changed;
            }
        }
        case
    }

    fn generate(&self, options: &Options) -> Generated {
        generate(&self.root, options).unwrap_or_else(|error| panic!("{}", self.blame(&error)))
    }

    fn blame(&self, complaint: &dyn std::fmt::Display) -> String {
        let file = folder().join(format!("{}.xsd", self.seed));
        fs::create_dir_all(folder()).unwrap();
        fs::write(&file, self.root.schema()).unwrap();
        format!("{}: {complaint}\n", file.display())
    }

    fn exercise(&self, entry: &Entry) -> Result<(), String> {
        let dice = &mut Dice(!self.seed);
        let mut process = Process::supervised(cap::command(&entry.program), Duration::MAX);
        let mut call = |direction, format, input: &[u8], length_bits| {
            let request = Request {
                direction,
                format,
                input: input.into(),
                length_bits,
                ..Request::default()
            };
            let answer = process.call::<Result<Output, Problem>>(&(entry.index, request));
            let story = |words| format!("{direction:?} of {}: {words}", input.escape_ascii());
            answer.map(|it| it.map_err(|it| story(it.story))).map_err(|it| story(it.to_string()))
        };
        for format in [Format::Xml, Format::Json].repeat(5) {
            let mut events = Vec::new();
            self.root.sample(dice, &mut events);
            let xml = term::to_xml(&events);
            let data = call(Direction::Unparse, Format::Xml, xml.as_bytes(), None)?;
            if self.is_tame {
                let Output { bytes, length_bits, .. } = data.clone()?;
                let infoset = call(Direction::Parse, format, &bytes, Some(length_bits))?;
                let infoset = infoset.map_err(|story| format!("{story}\nfrom {xml}"))?.bytes;
                let text = String::from_utf8_lossy(&infoset);
                if format == Format::Xml && term::from_xml(&text) != events {
                    return Err(format!("{xml}\ncomes back as\n{text}"));
                }
                if call(Direction::Unparse, format, &infoset, None)??.bytes != bytes {
                    return Err(format!("{xml}\nand this give different data:\n{text}"));
                }
            }
            let mut data = data.map(|output| output.bytes).unwrap_or_default();
            data.truncate(4096);
            for _ in 0..12 {
                if let Ok(infoset) = call(Direction::Parse, format, &dice.damage(&data), None)? {
                    call(Direction::Unparse, format, &infoset.bytes, None)?.ok();
                }
            }
            for _ in 0..4 {
                call(Direction::Unparse, Format::Xml, &dice.damage(xml.as_bytes()), None)?.ok();
            }
        }
        Ok(())
    }
}

/// What goes wrong when the cases are built and run.
fn run(cases: &[Case]) -> String {
    let module = |case: &Case| {
        let validation = case.seed.is_multiple_of(2);
        Module::new(
            &case.generate(&Options::new().infoset(true).validation(validation)),
            validation,
        )
    };
    let modules: Vec<_> = cases.iter().map(|case| module(case).unwrap()).collect();
    let cache = Cache::open(&Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("dfdl-cache"));
    let cache = cache.unwrap();
    let compiler = Compiler::new(&cache, Profile::Checked).unwrap();
    let compiled = compiler.compile(&modules.iter().collect::<Vec<_>>(), &Progress::Quiet).unwrap();
    let complain = |(case, compiled): (&Case, dfdl_driver::Compiled)| {
        let outcome = match compiled.entry {
            Some(entry) if compiled.diagnostics.is_empty() => case.exercise(&entry),
            _ => Err(compiled.diagnostics),
        };
        outcome.err().map(|complaint| case.blame(&complaint))
    };
    cases.iter().zip(compiled).filter_map(complain).collect()
}

/// What Clippy says of a crate that holds the cases, generated with all manner of options.
fn lint(cases: &[Case]) -> String {
    let (workspace, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), folder());
    let mut library = "#![no_std]\n".to_owned();
    fs::create_dir_all(&folder).unwrap();
    for case in cases {
        let (dice, seed) = (&mut Dice(case.seed), case.seed);
        let [infoset, validation, serde, trace, is_public] = [(); 5].map(|()| dice.one_in(3));
        let options = Options::new().infoset(infoset).validation(validation).serde(serde);
        let code = case.generate(&options.trace(trace)).code_with_feature_checks();
        fs::write(folder.join(format!("seed_{seed}.rs")), code).unwrap();
        writeln!(library, "{}mod seed_{seed};", if is_public { "pub " } else { "" }).unwrap();
    }
    let manifest = format!(
        "package = {{ name = 'random', edition = '2024' }}\nlib.path = 'lib.rs'\nworkspace = {{}}\n\
         dependencies.dfdl-runtime = {{ path = {:?}, features = ['full'] }}\n",
        workspace.join("dfdl-runtime")
    );
    fs::write(folder.join("lib.rs"), library).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::copy(workspace.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    // .ci/formats uses the same folder, so that the runtime is checked once.
    cargo.args(["clippy", "--quiet", "--target-dir", "../../downstream"]).current_dir(folder);
    let output = cargo.env("CARGO_INCREMENTAL", "0").args(["--", "-Dwarnings"]).output().unwrap();
    match output.status.success() {
        true => String::new(),
        false => format!("{}\n{}", String::from_utf8_lossy(&output.stderr), output.status),
    }
}

#[test]
fn random_schemas_build_and_run() {
    let cases = cases();
    let complaints = run(&cases) + &lint(&cases);
    assert!(complaints.is_empty(), "{complaints}");
}
