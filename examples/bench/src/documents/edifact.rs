//! EDIFACT D.03B interchanges of invoices and orders.

use super::{Draft, Format};
use crate::daffodil::schema;
use crate::harness::Bench;

mod public {
    dfdl_runtime::include_schema!("edifact");
}

fn party(draft: &mut Draft) {
    draft.put("NAD+{one BY SU DP IV}+");
    if draft.random.chance(50) {
        draft.put("{digits 13}::9'");
    } else {
        draft.put("++{text 5 30}+{text 8 30}(:{text 4 20})+{text 4 16}++{digits 4 6}");
        draft.put("(+{one GB DE FR NL US})'");
    }
    draft.put("(RFF+{one VA ADE GN}:{code 6 14}')");
    draft.put("(CTA+{one AA PD IC}(+:{text 5 20})'(COM+{digits 8 12}:{one TE FX}'))");
}

fn line(draft: &mut Draft, is_invoice: bool) {
    draft.put("LIN+{number 1 999}++{code 6 14}:{one IN EN SA}'(PIA+1+{code 5 12}:SA')");
    draft.put("(IMD+F++:::{text 5 40}((?{one ' + :}{text 2 20}))')");
    draft.put("QTY+{one 21 47}:{number 1 500}(:{one PCE KGM MTR})'((DTM+2:{date}:102'))");
    if is_invoice {
        draft.put("MOA+203:{amount}(:{one EUR GBP USD})'");
    }
    draft.put("((FTX+AAI+++{text 10 70}'))(PRI+AAA:{amount}(:CT::1:PCE)')");
    draft.put("(RFF+ON:{code 6 10}(:{number 1 99})')((TAX+7+VAT'MOA+124:{amount}'))");
}

fn message(draft: &mut Draft) {
    let (start, reference) = (draft.bytes.len(), draft.random.word(1, 10));
    let (kind, code) = draft.random.pick(&[("INVOIC", 380), ("ORDERS", 220)]);
    draft.put(&format!("UNH+{reference}+{kind}:D:03B:UN(:EAN008)'BGM+{code}+"));
    draft.put("{code 5 12}(+9)'DTM+137:{date}:102'(DTM+35:{date}{time}:203')");
    draft.put("((FTX+AAI+++{text 10 70}'))(RFF+CT:{code 6 12}'(DTM+171:{date}:102'))");
    draft.repeat(2, 4, party);
    draft.put("(CUX+2:{one EUR GBP USD}:9')");
    draft.repeat(1, 12, |it| line(it, kind == "INVOIC"));
    draft.put("UNS+S'");
    draft.repeat(1, 4, |it| it.put("MOA+{one 77 79 86 125}:{amount}(:EUR)'"));
    let written = &draft.bytes[start..];
    let segments = written.windows(2).filter(|pair| pair[0] != b'?' && pair[1] == b'\'').count();
    draft.put(&format!("UNT+{}+{reference}'", segments + 1));
}

fn interchange(draft: &mut Draft) {
    let (messages, reference) = (draft.random.between(1, 3), draft.random.word(2, 12));
    draft.put("(UNA:+.?*')UNB+UNOC:4+{digits 13}(:14)+{code 5 13}(:14)+{date}:{time}+");
    draft.put(&format!("{reference}'"));
    // Daffodil refuses messages that are not in a group.
    draft.put("UNG++{code 5 13}+{code 5 13}+{date}:{time}+1'");
    draft.repeat(messages, messages, message);
    draft.put(&format!("UNE+{messages}+1'UNZ+1+{reference}'"));
}

pub fn run(bench: &mut Bench) {
    // The schema was written for IBM DFDL, whose rules these are.
    let mut schema = schema!("edifact");
    schema.extend(["-T", "defaultEmptyElementParsePolicy=treatAsAbsent"]);
    schema.extend(["-T", "unqualifiedPathStepPolicy=preferDefaultNamespace"]);
    let format = Format {
        // Daffodil wants these for delimited bytes, and a separator that no pattern uses.
        edits: &[
            (
                r#"type="xsd:hexBinary""#,
                r#"type="xsd:hexBinary" dfdl:encoding="ISO-8859-1" dfdl:lengthUnits="bytes""#,
            ),
            (
                "textStandardDecimalSeparator=",
                r#"textStandardGroupingSeparator="," textStandardDecimalSeparator="#,
            ),
        ],
        imports: &["EDIFACT-Common"],
        ..Format::new(schema, interchange)
    };
    super::run::<public::Interchange<'static>>(bench, format);
}
