//! On random schemas and damaged data, `inspect` ends as `parse` does and accounts for every bit.
//!
//! `DFDL_SEEDS=1000..1200` tries other schemas.

use std::fs;
use std::path::Path;

use dfdl_codegen::Options;
use dfdl_random::term::{self, Term};
use dfdl_random::{Dice, tame, wild};

use crate::page::{inspect, run};

fn random_root(dice: &mut Dice) -> Term {
    let mut root = tame::root(dice);
    for _ in 0..dice.within(0..=20) {
        let mut changed = root.clone();
        wild::change(&mut changed, dice);
        let (text, path) = (changed.schema(), Path::new("random.xsd"));
        if dfdl_codegen::generate_from_text(&text, path, &Options::new()).is_ok() {
            root = changed;
        }
    }
    root
}

#[test]
fn agrees_with_parse_and_covers_every_bit() {
    let seeds = std::env::var("DFDL_SEEDS").unwrap_or("0..6".into());
    let (start, end) = seeds.split_once("..").expect("DFDL_SEEDS is START..END");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("inspect");
    fs::create_dir_all(&folder).unwrap();
    for seed in start.parse().unwrap()..end.parse().unwrap() {
        let dice = &mut Dice(seed);
        let (root, file) = (random_root(dice), folder.join(format!("{seed}.xsd")));
        fs::write(&file, root.schema()).unwrap();
        let (schema, mut events) = (file.to_str().unwrap(), Vec::new());
        root.sample(dice, &mut events);
        let data = run(&folder, "unparse", schema, "", term::to_xml(&events).as_bytes()).stdout;
        for data in [dice.damage(&data), dice.damage(&data), data] {
            println!("{schema}: {}", data.escape_ascii());
            let (page, parsed) =
                (inspect(schema, "", &data), run(&folder, "parse", schema, "", &data));
            assert_eq!(page.stderr, String::from_utf8_lossy(&parsed.stderr));
            assert_eq!(Some(page.code), parsed.status.code());
            page.assert_covered();
        }
    }
}
