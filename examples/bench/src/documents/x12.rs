//! X12 837P interchanges of health care claims.

use super::{Draft, Format};
use crate::daffodil::schema;
use crate::harness::Bench;

mod public {
    dfdl_runtime::include_schema!("x12");
}

const ADDRESS: &str = "N3*{number 1 9999} {text 5 25}~\nN4*{text 4 16}*{one CA NY OH TX WA}*{digits 5}({digits 4})~\n";
const BIRTH: &str = "DMG*D8*{date}*{one F M}~\n";

fn claim(draft: &mut Draft) {
    draft.put("CLM*{code 6 14}*{amount}***{one 11 21 22}:B:1*{one Y N}*A*Y*{one I Y}~\n");
    draft.put("(DTP*431*D8*{date}~\n)(REF*D9*{digits 8 18}~\n)");
    draft.put("HI*BK:{code 3 5}(*BF:{code 3 5}(*BF:{code 3 5}))~\n");
    for number in 1..=draft.random.between(1, 6) {
        draft.put(&format!("LX*{number}~\n"));
        draft.put("SV1*HC:{digits 5}*{amount}*UN*{number 1 9}(***{number 1 4})~\n");
        draft.put("DTP*472*D8*{date}~\n");
    }
}

fn subscriber(draft: &mut Draft, level: &mut u32) {
    let has_dependant = draft.random.chance(40);
    *level += 1;
    draft.put(&format!("HL*{level}*1*22*{}~\n", u8::from(has_dependant)));
    draft.put("SBR*{one P S}*(18)*{code 4 10}******{one CI MB BL}~\n");
    draft.put("NM1*IL*1*{text 3 14}*{text 3 10}*({code 1})***MI*{code 8 14}~\n");
    draft.put(&format!("({ADDRESS})({BIRTH})"));
    draft.put("NM1*PR*2*{text 8 30}*****PI*{digits 5 9}~\n(REF*G2*{code 5 9}~\n)");
    if has_dependant {
        *level += 1;
        draft.put(&format!("HL*{level}*{}*23*0~\n", *level - 1));
        draft.put("PAT*{one 01 19 53}~\nNM1*QC*1*{text 3 14}*{text 3 10}~\n");
        draft.put(&format!("{ADDRESS}{BIRTH}"));
    }
    draft.repeat(1, 3, claim);
}

fn interchange(draft: &mut Draft) {
    let control = draft.random.between(1000, 999_999);
    draft.put("ISA*00*{blank 10}*00*{blank 10}*ZZ*{padded 27}*ZZ*{padded 26}*{date}*{time}");
    draft.put(&format!("*U*005010X222*{control:09}*0*P*:~\n"));
    draft.put("GS*HC*{code 5 15}*{code 5 15}*{date}*{time}*1*X*005010X222~\n");
    let start = draft.bytes.len();
    draft.put(&format!("ST*837*{control}*005010X222~\n"));
    draft.put("BHT*0019*00*{code 4 10}*{date}*{time}*CH~\n");
    draft.put("NM1*41*2*{text 8 30}*****46*{code 5 9}~\n");
    draft.put("PER*IC*{text 4 16}*TE*{digits 10}(*EX*{digits 2 4})~\n");
    draft.put("NM1*40*2*{text 8 30}*****46*{code 5 9}~\nHL*1**20*1~\n(PRV*BI*PXC*{code 10}~\n)");
    draft.put("NM1*85*2*{text 8 30}*****XX*{digits 10}~\n");
    draft.put(ADDRESS);
    draft.put("REF*EI*{digits 9}~\n");
    draft.put(&format!("(NM1*87*2~\n{ADDRESS})"));
    let mut level = 1;
    draft.repeat(1, 4, |it| subscriber(it, &mut level));
    let segments = draft.bytes[start..].iter().filter(|byte| **byte == b'~').count() + 1;
    draft.put(&format!("SE*{segments}*{control}~\nGE*1*1~\nIEA*1*{control:09}~"));
}

pub fn run(bench: &mut Bench) {
    super::run::<public::X12_837p<'static>>(bench, Format::new(schema!("x12"), interchange));
}
