//! Lists the flows of a capture, replaces an address in one, or writes a sample.

use std::error::Error;
use std::io::{self, Write};
use std::net::Ipv4Addr;
use std::process::ExitCode;
use std::{env, fs};

use dfdl_runtime::{Parse, Unparse};
use example_pcap::*;

const USAGE: &str = "usage: example-pcap sample FILE | flows FILE | rewrite FILE OLD NEW OUTPUT";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let result = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["sample", path] => sample(path),
        ["flows", path] => flows(path),
        ["rewrite", path, old, new, output] => rewrite(path, old, new, output),
        _ => Err(USAGE.into()),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    eprintln!("{error}");
    ExitCode::FAILURE
}

fn flows(path: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    writeln!(out, "packets  data bytes  flow")?;
    for (flow, traffic) in Capture::parse(&read(path)?)?.flows() {
        writeln!(out, "{:7}  {:10}  {flow}", traffic.packets, traffic.data_bytes)?;
    }
    Ok(())
}

fn rewrite(path: &str, old: &str, new: &str, output: &str) -> Result<()> {
    let bytes = read(path)?;
    let mut capture = Capture::parse(&bytes)?;
    let changed = capture.replace_address(old.parse()?, new.parse()?)?;
    write(output, &capture)?;
    println!("changed {changed} of {} packets", capture.packets.len());
    Ok(())
}

fn sample(path: &str) -> Result<()> {
    let syn = Tcp { source_port: 50_000, destination_port: 80, syn: true, ..Tcp::default() };
    let hello = Udp { source_port: 50_001, destination_port: 7, checksum: 1, data: b"hi!".into() };
    let mut capture = Capture::default();
    for payload in [Transport::Tcp(syn), Transport::Udp(hello)] {
        let mut datagram = Ipv4 {
            source: Ipv4Addr::new(192, 0, 2, 1).into(),
            destination: Ipv4Addr::new(198, 51, 100, 7).into(),
            // Router Alert (RFC 2113).
            options: [0x94, 4, 0, 0].into(),
            payload,
            ..Ipv4::default()
        };
        datagram.update_transport_checksum()?;
        let frame = Frame::Ethernet(Ethernet {
            destination: [2, 0, 0, 0, 0, 2].into(),
            source: [2, 0, 0, 0, 0, 1].into(),
            payload: Network::Ipv4 { datagram, trailer: [].into() },
        });
        capture.packets.push(Packet { frame, ..Packet::default() });
    }
    write(path, &capture)
}

fn read(path: &str) -> Result<Vec<u8>> {
    Ok(fs::read(path).map_err(|error| format!("{path}: {error}"))?)
}

fn write(path: &str, capture: &Capture) -> Result<()> {
    Ok(fs::write(path, capture.to_bytes()?).map_err(|error| format!("{path}: {error}"))?)
}
