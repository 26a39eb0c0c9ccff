//! Decodes the standard's example header, changes it, and encodes it again.

use dfdl_runtime::{Error, Parse, Unparse};
use example_mil_std_2045::{Header, TABLE_B_I};

fn main() -> Result<(), Error> {
    let mut header = Header::parse(&TABLE_B_I)?;
    println!("{header:#?}\n");

    // This sets a presence bit, and moves everything after the name by 42 bits.
    header.recipients[0].unit_name = Some("UNITB".into());

    println!("as received:          {}", hex(&TABLE_B_I));
    println!("with recipient UNITB: {}", hex(&header.to_bytes()?));
    Ok(())
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
