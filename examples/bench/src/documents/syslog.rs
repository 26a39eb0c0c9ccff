//! Syslog messages, three in five of RFC 5424 and the rest of RFC 3164.

use super::{Draft, Format};
use crate::daffodil::schema;
use crate::harness::Bench;

mod public {
    dfdl_runtime::include_schema!("syslog");
}

const CLOCK: &str = "{number 0 23 2}:{number 0 59 2}:{number 0 59 2}";

/// A field of the header, which is sometimes nil.
fn field(draft: &mut Draft, percent: u64, template: &str) {
    let is_present = draft.random.chance(percent);
    draft.put(if is_present { template } else { "-" });
    draft.put(" ");
}

fn host(draft: &mut Draft) -> &'static str {
    draft.random.pick(&["{code 3 12}(.example.net)", "10.{number 0 255}.0.{number 1 254}"])
}

fn structured_element(draft: &mut Draft) {
    draft.put("[{code 3 10}@{digits 5}");
    draft.repeat(1, 4, |it| it.put(" {code 2 10}=\"{text 1 20}\""));
    draft.put("]");
}

fn rfc_5424(draft: &mut Draft) {
    draft.put("1 20{number 10 29}-{number 1 12 2}-{number 1 28 2}T");
    draft.put(CLOCK);
    draft.put("(.{digits 3}){one Z Z +01:00 -05:00} ");
    let host = host(draft);
    field(draft, 95, host);
    field(draft, 90, "{code 2 12}");
    field(draft, 60, "{number 1 65535}");
    field(draft, 50, "{code 2 8}");
    if draft.random.chance(50) {
        draft.repeat(1, 2, structured_element);
    } else {
        draft.put("-");
    }
    if draft.random.chance(90) {
        draft.put(" {text 10 160}");
    }
}

fn rfc_3164(draft: &mut Draft) {
    let (day, host) = (draft.random.between(1, 28), host(draft));
    draft.put("{one Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec}");
    draft.put(&format!(" {day:2} {CLOCK} {host} "));
    draft.put("{code 2 10}([{number 1 65535}]): {text 10 160}");
}

fn message(draft: &mut Draft) {
    draft.put("<{number 0 191}>");
    if draft.random.chance(60) { rfc_5424(draft) } else { rfc_3164(draft) }
}

pub fn run(bench: &mut Bench) {
    super::run::<public::Syslog<'static>>(bench, Format::new(schema!("syslog"), message));
}
