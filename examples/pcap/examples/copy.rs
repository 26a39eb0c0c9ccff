//! Parses and unparses a capture of any size, from standard input to standard output.

use std::io;

use dfdl_runtime::{Error, ReadItems, WriteItems};
use example_pcap::Capture;

fn main() -> Result<(), Error> {
    let mut packets = Capture::items(io::stdin());
    let mut writer = packets.header()?.clone().write_items(io::stdout());
    packets.try_for_each(|packet| writer.write(packet?))?;
    writer.finish().map(drop)
}
