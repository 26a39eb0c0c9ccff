//! The `dfdl` command against Daffodil, from a capture file to an XML file and back.
//!
//! Our time is that of a whole process, with the public PCAP schema already in its cache.
//! Daffodil's leaves out starting Java and compiling the schema.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::daffodil::{self, Daffodil, schema};
use crate::harness::{Bench, Contender, Size};
use crate::pcap::{capture, count_packets, respell};

fn convert(command: &Path, direction: &str, from: &Path, to: &Path) {
    let mut dfdl = Command::new(command);
    dfdl.args([direction, "--quiet"]).args(schema!("pcap")).arg(from).arg("-o").arg(to);
    assert!(dfdl.status().expect("the command exists").success(), "dfdl {direction} fails");
}

pub fn run(bench: &mut Bench) {
    let Some(command) = bench.command.clone() else {
        eprintln!("The workload `command` is left out: it needs --command.");
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let prepare = |name: &str, length_bytes| {
        let draft = capture(length_bytes);
        let data = respell(&draft);
        let [file, xml, copy] = ["pcap", "xml", "copy"].map(|it| path(name).with_extension(it));
        fs::write(&file, &data).unwrap();
        convert(&command, "parse", &file, &xml);
        convert(&command, "unparse", &xml, &copy);
        assert!(fs::read(copy).unwrap() == data, "the command gives other bytes");
        Size { records: count_packets(&draft), length_bytes: data.len() }
    };
    let size = prepare("whole", bench.input_bytes);
    let share = prepare("share", daffodil::SHARE_BYTES.min(bench.input_bytes));

    for (direction, request, input) in [("parse", "to-xml", "pcap"), ("unparse", "from-xml", "xml")]
    {
        if !bench.wants_direction(direction) {
            continue;
        }
        let from = path("whole").with_extension(input);
        let ours = || convert(&command, direction, &from, &path("ours"));
        let mut contenders = vec![Contender::new("generated", ours)];
        if let Some(daffodil) = Daffodil::start(bench, &schema!("pcap")) {
            let (from, to) = (path("share").with_extension(input), path("theirs"));
            let request = format!("{request}\t{}\t{}", from.display(), to.display());
            contenders.push(daffodil.into_contender(request, share));
            let mut data = to;
            if direction == "parse" {
                convert(&command, "unparse", &data, &path("copy"));
                data = path("copy");
            }
            let is_same = fs::read(data).unwrap() == fs::read(path("share.pcap")).unwrap();
            assert!(is_same, "Daffodil gives another result");
        }
        bench.race(direction, size.records, size.length_bytes, contenders);
    }
}
