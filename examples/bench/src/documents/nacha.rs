//! NACHA files of CCD, PPD and CTX batches. The schema does not check totals, and they are random.

use super::{Draft, Format};
use crate::daffodil::schema;
use crate::harness::Bench;

mod public {
    dfdl_runtime::include_schema!("nacha");
}

/// What every entry starts with.
const ENTRY: &str = "6{one 22 27 32 37}{digits 9}{padded 17}0000{digits 6}{padded 15}";
const ADDENDUM: &str = "705{padded 80}{number 1 9 4}{digits 7}\n";

fn entry(draft: &mut Draft, class: &str) {
    let addenda = draft.random.between(0, if class == "CTX" { 4 } else { 1 });
    draft.put(ENTRY);
    if class == "CTX" {
        draft.put(&format!("{addenda:04}"));
        draft.put("{padded 16}{blank 4}");
    } else {
        draft.put("{padded 22}{padded 2}");
    }
    draft.put(if addenda > 0 { "1{digits 15}\n" } else { "0{digits 15}\n" });
    draft.repeat(addenda, addenda, |it| it.put(ADDENDUM));
}

fn batch(draft: &mut Draft) {
    let class = draft.random.pick(&["CCD", "PPD", "PPD", "CTX"]);
    draft.put("5200{padded 16}{padded 20}{digits 10}");
    draft.put(class);
    draft.put("{padded 10}{short-date}{short-date}{number 1 365 3}1{digits 8}{number 1 999 7}\n");
    draft.repeat(1, 12, |it| entry(it, class));
    draft.put("8200{number 1 60 6}{digits 10}0000{digits 8}0000{digits 8}{digits 10}{blank 25}");
    draft.put("{digits 8}{number 1 999 7}\n");
}

fn file(draft: &mut Draft) {
    draft.put("101 {digits 9} {digits 9}{short-date}{time}{one A B C}094101");
    draft.put("{padded 23}{padded 23}{padded 8}\n");
    draft.repeat(1, 5, batch);
    draft.put("9{number 1 5 6}{number 1 30 6}{number 1 300 8}{digits 10}000{digits 9}");
    draft.put("000{digits 9}{blank 39}\n");
    // A file is filled up to a multiple of ten lines.
    while !(draft.bytes.len() / 95).is_multiple_of(10) {
        draft.bytes.extend([b'9'; 94].iter().chain(b"\n"));
    }
}

pub fn run(bench: &mut Bench) {
    super::run::<public::AchFile<'static>>(bench, Format::new(schema!("nacha"), file));
}
