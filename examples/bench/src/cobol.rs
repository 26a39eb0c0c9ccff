//! EBCDIC records with packed and zoned fields, through the COBOL example.

use std::convert::identity;

use dfdl_runtime::{Date, Decimal, Text, Unparse};
use example_cobol::Account;

use crate::harness::{Bench, generated, parser, unparser};
use crate::random::Random;

const LENGTH_BYTES: usize = 80;
const SPACE: u8 = 0x40;

/// The capitals, the digits and the space of code page 037, to ASCII and from it. Others are 0xFF.
const TABLES: [[u8; 256]; 2] = {
    let mut tables = [[0xFF; 256]; 2];
    let runs =
        [(0xC1, b'A', 9), (0xD1, b'J', 9), (0xE2, b'S', 8), (0xF0, b'0', 10), (SPACE, b' ', 1)];
    let mut run = 0;
    while run < runs.len() {
        let (ebcdic, ascii, mut count) = runs[run];
        while count > 0 {
            count -= 1;
            tables[0][(ebcdic + count) as usize] = ascii + count;
            tables[1][(ascii + count) as usize] = ebcdic + count;
        }
        run += 1;
    }
    tables
};

#[inline]
fn read_text<const N: usize>(bytes: &[u8]) -> Option<Text<'static>> {
    let ascii = bytes.first_chunk::<N>()?.map(|byte| TABLES[0][usize::from(byte)]);
    Some(Text::copied(str::from_utf8(ascii.trim_ascii_end()).ok()?))
}

#[inline]
fn read_digits(bytes: &[u8]) -> Option<i64> {
    bytes.iter().try_fold(0, |value, byte| {
        matches!(byte, 0xF0..=0xF9).then(|| value * 10 + i64::from(byte & 15))
    })
}

#[inline]
fn with_sign(magnitude: i64, digit: u8, sign: u8) -> Option<i64> {
    let magnitude = magnitude * 10 + i64::from(digit);
    (digit <= 9 && sign >= 10).then_some(if matches!(sign, 0xB | 0xD) {
        -magnitude
    } else {
        magnitude
    })
}

#[inline]
fn read_packed(bytes: &[u8]) -> Option<i64> {
    let (last, pairs) = bytes.split_last()?;
    let pair = |value, byte: &u8| {
        (byte >> 4 <= 9 && byte & 15 <= 9)
            .then(|| value * 100 + i64::from((byte >> 4) * 10 + (byte & 15)))
    };
    with_sign(pairs.iter().try_fold(0, pair)?, last >> 4, last & 15)
}

#[inline]
fn parse_by_hand(data: &[u8]) -> Option<(Account<'static>, &[u8])> {
    let (b, rest) = data.split_first_chunk::<LENGTH_BYTES>()?;
    let money = |bytes| Some(Decimal::new(read_packed(bytes)?, 2));
    let account = Account {
        number: read_digits(&b[..8])? as u32,
        holder: read_text::<24>(&b[8..])?,
        currency: read_text::<3>(&b[32..])?,
        opened: Date::new(
            read_digits(&b[35..39])? as i32,
            read_digits(&b[39..41])? as u8,
            read_digits(&b[41..43])? as u8,
        )?,
        balance: money(&b[43..49])?,
        credit_limit: read_packed(&b[49..53])?.try_into().ok()?,
        interest_rate: Decimal::new(
            with_sign(read_digits(&b[53..57])?, b[57] & 15, b[57] >> 4)?,
            3,
        ),
        branch: i16::from_be_bytes([b[58], b[59]]),
        postings: u32::from_be_bytes([b[60], b[61], b[62], b[63]]),
        monthly_totals: vec![money(&b[64..69])?, money(&b[69..74])?, money(&b[74..79])?],
    };
    Some((account, rest))
}

#[inline]
fn write_text(text: &str, field: &mut [u8]) -> Option<()> {
    let mut pairs = field.get_mut(..text.len())?.iter_mut().zip(text.bytes());
    pairs.try_for_each(|(byte, ascii)| {
        *byte = TABLES[1][usize::from(ascii)];
        (*byte != 0xFF).then_some(())
    })
}

#[inline]
fn write_digits(mut value: u64, field: &mut [u8]) -> Option<()> {
    for byte in field.iter_mut().rev() {
        *byte = 0xF0 | (value % 10) as u8;
        value /= 10;
    }
    (value == 0).then_some(())
}

#[inline]
fn write_packed(value: i64, positive: u8, field: &mut [u8]) -> Option<()> {
    let ((last, pairs), mut magnitude) = (field.split_last_mut()?, value.unsigned_abs());
    *last = ((magnitude % 10) as u8) << 4 | if value < 0 { 0xD } else { positive };
    magnitude /= 10;
    for byte in pairs.iter_mut().rev() {
        let pair = (magnitude % 100) as u8;
        *byte = ((pair / 10) << 4) | (pair % 10);
        magnitude /= 100;
    }
    (magnitude == 0).then_some(())
}

#[inline]
fn unparse_by_hand(account: &Account<'_>, out: &mut Vec<u8>) -> Option<()> {
    let unscaled = |value: &Decimal, scale| {
        i64::try_from(value.unscaled().to_i128().filter(|_| value.scale() == scale)?).ok()
    };
    let (mut b, date, rate) =
        ([SPACE; LENGTH_BYTES], account.opened, unscaled(&account.interest_rate, 3)?);
    write_digits(account.number.into(), &mut b[..8])?;
    write_text(&account.holder, &mut b[8..32])?;
    write_text(&account.currency, &mut b[32..35])?;
    write_digits(
        date.year() as u64 * 10_000 + u64::from(date.month()) * 100 + u64::from(date.day()),
        &mut b[35..43],
    )?;
    write_packed(unscaled(&account.balance, 2)?, 0xC, &mut b[43..49])?;
    write_packed(account.credit_limit.into(), 0xF, &mut b[49..53])?;
    write_digits(rate.unsigned_abs(), &mut b[53..58])?;
    b[57] &= if rate < 0 { 0xDF } else { 0xCF };
    b[58..60].copy_from_slice(&account.branch.to_be_bytes());
    b[60..64].copy_from_slice(&account.postings.to_be_bytes());
    for (total, field) in
        <&[_; 3]>::try_from(&account.monthly_totals[..]).ok()?.iter().zip(b[64..79].chunks_mut(5))
    {
        write_packed(unscaled(total, 2)?, 0xC, field)?;
    }
    out.extend_from_slice(&b);
    Some(())
}

fn account(random: &mut Random) -> Account<'static> {
    Account {
        number: random.between(0, 99_999_999) as u32,
        holder: format!("{} {}", random.word(2, 9), random.word(2, 14)).into(),
        currency: random.pick(&["EUR", "USD", "JPY"]).into(),
        opened: Date::new(
            random.between(1970, 2030) as i32,
            random.between(1, 12) as u8,
            random.between(1, 28) as u8,
        )
        .unwrap(),
        balance: Decimal::new(random.signed(34), 2),
        credit_limit: random.bits(20) as u32,
        interest_rate: Decimal::new(random.signed(14), 3),
        branch: random.bits(12) as i16,
        postings: random.bits(20) as u32,
        monthly_totals: random.several(3, 3, |it| Decimal::new(it.signed(28), 2)),
    }
}

fn by_hand(value: &Account<'_>, out: &mut Vec<u8>) {
    unparse_by_hand(value, out).unwrap();
}

pub fn input(bench: &Bench) -> (Vec<Account<'static>>, Vec<u8>) {
    let mut random = Random::new();
    bench.input(|| account(&mut random), by_hand)
}

pub fn run(bench: &mut Bench) {
    let (values, data) = input(bench);
    let parsers = vec![
        parser("generated", &data, &values, generated::<Account>, Account::into_owned),
        parser("hand-written", &data, &values, parse_by_hand, identity),
    ];
    bench.race("parse", values.len(), data.len(), parsers);
    let unparsers = vec![
        unparser("generated", &values, &data, |value, out| value.unparse(out).unwrap()),
        unparser("hand-written", &values, &data, by_hand),
    ];
    bench.race("unparse", values.len(), data.len(), unparsers);
}
