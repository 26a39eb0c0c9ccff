//! ISO 8583:1987 card messages, with binary bitmaps.

use super::{Draft, Format};
use crate::daffodil::schema;
use crate::harness::Bench;

mod public {
    dfdl_runtime::include_schema!("iso8583");
}

/// The number of a field, the percentage of messages with it, the digits of its length, and its
/// template.
const FIELDS: &[(u32, u64, usize, &str)] = &[
    (2, 85, 2, "{digits 13 19}"),
    (3, 100, 0, "{digits 6}"),
    (4, 95, 0, "{number 1 999999 12}"),
    (6, 15, 0, "{number 1 999999 12}"),
    (7, 100, 0, "{number 1 12 2}{number 1 28 2}{time}{number 0 59 2}"),
    (11, 100, 0, "{digits 6}"),
    (12, 80, 0, "{time}{number 0 59 2}"),
    (13, 80, 0, "{number 1 12 2}{number 1 28 2}"),
    (14, 60, 0, "{number 20 35}{number 1 12 2}"),
    (18, 70, 0, "{digits 4}"),
    (22, 70, 0, "{digits 3}"),
    (25, 50, 0, "{digits 2}"),
    (32, 70, 2, "{digits 6 11}"),
    (35, 40, 2, "{digits 16}={digits 7 20}"),
    (37, 80, 0, "{code 12}"),
    (38, 40, 0, "{code 6}"),
    (39, 50, 0, "{one 00 00 05 51}"),
    (41, 90, 0, "{code 8}"),
    (42, 80, 0, "{code 15}"),
    (43, 60, 0, "{padded 25}{padded 13}{one US GB DE}"),
    (44, 10, 2, "{text 2 25}"),
    (48, 30, 3, "{text 5 120}"),
    (49, 90, 0, "{one 840 826 978}"),
    (52, 25, 0, "{code 8}"),
    (54, 10, 3, "{code 20}({code 20})"),
    (60, 20, 3, "{code 4 30}"),
    (63, 15, 3, "{text 5 60}"),
    (70, 5, 0, "{digits 3}"),
    (90, 8, 0, "{digits 42}"),
    (100, 10, 2, "{digits 6 11}"),
    (102, 15, 2, "{digits 8 28}"),
    (103, 8, 2, "{digits 8 28}"),
];

fn message(draft: &mut Draft) {
    let fields: Vec<_> = FIELDS.iter().filter(|field| draft.random.chance(field.1)).collect();
    let bitmap = fields.iter().fold(0_u128, |bitmap, field| bitmap | 1 << (128 - field.0));
    draft.put("0{one 1 2 4}{one 0 1 2}0");
    if bitmap as u64 == 0 {
        draft.bytes.extend(&bitmap.to_be_bytes()[..8]);
    } else {
        // The first bit says that there is a second bitmap.
        draft.bytes.extend((bitmap | 1 << 127).to_be_bytes());
    }
    for &(_, _, digits, template) in fields {
        let start = draft.bytes.len();
        draft.put(template);
        if digits > 0 {
            let length = format!("{:0digits$}", draft.bytes.len() - start);
            draft.bytes.splice(start..start, length.bytes());
        }
    }
}

pub fn run(bench: &mut Bench) {
    let format = Format {
        // Daffodil takes the second bitmap for an array, and wants an index in paths into it.
        edits: &[("SecondaryBitmap/", "SecondaryBitmap[1]/")],
        imports: &["Common"],
        ..Format::new(schema!("iso8583"), message)
    };
    super::run::<public::Iso8583_1987<'static>>(bench, format);
}
