//! HL7 version 2 messages of admissions and of results.

use super::{Draft, Format};
use crate::daffodil::schema;
use crate::harness::Bench;

mod public {
    dfdl_runtime::include_schema!("hl7");
}

const NAME: &str = "{text 3 14}^{text 3 10}(^{code 1})";
const ADDRESS: &str = "{number 1 999} {text 5 20}^({text 3 8})^{text 4 14}^{code 2}^{digits 5}";
const DOCTOR: &str = "{digits 4 6}^{text 3 14}(^{text 3 10})";

fn observation(draft: &mut Draft) {
    draft.put("OBX|{number 1 20}|");
    if draft.random.chance(70) {
        draft.put("NM|{digits 4 5}-{digits 1}^{text 5 25}(^LN)||{amount}|{one mg/dL mmol/L g/L}");
        draft.put("|({number 1 9}-{number 10 200})|({one N H L})|||F(|||{date}{time})\r");
    } else {
        draft.put("TX|{code 3 6}^{text 5 25}|(1)|{text 10 80}||||||{one F P}\r");
    }
    draft.put("((NTE|1|L|{text 10 70}\r))");
}

fn order(draft: &mut Draft) {
    draft.put("(ORC|{one NW RE}|{digits 4 9}(^{code 2 5})|{digits 4 9}(||CM)\r)");
    draft.put("OBR|{number 1 4}|({code 5 10})|{code 5 10}|{digits 5}^{text 5 25}|||{date}{time}");
    draft.put(&format!("(|||||||||{DOCTOR})\r"));
    draft.repeat(1, 8, observation);
}

fn message(draft: &mut Draft) {
    let is_result = draft.random.chance(60);
    draft.put("MSH|^~\\&|{code 3 10}|{code 3 10}|({code 3 10})|({code 3 10})|{date}{time}||");
    draft.put(if is_result { "ORU^R01^ORU_R01" } else { "ADT^{one A01 A04 A08}^ADT_A01" });
    draft.put("|{code 6 16}|P|2.7(|||AL|NE)\r");
    if !is_result {
        draft.put("EVN||{date}{time}\r");
    }
    draft.put("PID|(1)||{digits 6 12}^^^{code 3 6}(&{code 4 8}&L)^MR(~{digits 9}^^^SSA^SS)||");
    draft.put(&format!("{NAME}||{{date}}|{{one F M U}}(|||{ADDRESS})\r"));
    draft.repeat(0, 2, |it| {
        it.put(&format!("NK1|{{number 1 3}}|{NAME}|{{one SPO MTH FTH}}(|{ADDRESS})\r"));
    });
    draft.put("PV1|(1)|{one I O E}|{code 2 3}^{digits 3 4}(^{one A B})");
    draft.put(&format!("(||||{DOCTOR}(|{DOCTOR}||{{one MED SUR}}))\r"));
    if is_result {
        draft.repeat(1, 3, order);
    } else {
        draft.repeat(0, 3, |it| it.put("AL1|{number 1 3}|DA|{code 3 6}^{text 5 20}(|SV)\r"));
        draft.repeat(0, 4, |it| it.put("DG1|{number 1 4}||{code 3 6}^{text 8 40}||({date})|A\r"));
        draft.put("(IN1|1|{code 3 8}|{digits 4 8}|{text 8 30}\r)");
    }
}

pub fn run(bench: &mut Bench) {
    let format = Format {
        // Daffodil refuses an unbounded array before the end of a positional sequence.
        edits: &[(r#""unbounded" minOccurs="0" ref="SPS.3""#, r#""1" minOccurs="0" ref="SPS.3""#)],
        // A value takes about a thousand times the room of its message, so no cache holds these.
        max_unparsed_bytes: 1_000_000,
        ..Format::new(schema!("hl7"), message)
    };
    super::run::<public::Hl7<'static>>(bench, format);
}
