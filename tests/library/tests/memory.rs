//! A program of its own, since it measures the whole process.

#![cfg(target_os = "linux")]

use std::io::{self, Read};

use dfdl_runtime::{Error, ReadItems, WriteItems};
use library_tests::items::{Entry, Log};

#[test]
fn a_document_passes_through_in_far_less_memory_than_it_has() -> Result<(), Error> {
    const ENTRIES: usize = 20_000;
    let (input, output) = io::pipe()?;
    let writing = std::thread::spawn(move || {
        let (mut writer, body) = (Log::default().write_items(output), "x".repeat(5_000));
        (0..ENTRIES).try_for_each(|_| {
            writer.write(Entry { body: body.clone().into(), ..Entry::default() })
        })?;
        writer.finish().map(drop)
    });
    let total_bytes = Log::items(input).try_fold(0, |sum, it| it.map(|it| sum + it.body.len()))?;
    writing.join().unwrap()?;
    assert_eq!(total_bytes, 100_000_000);

    let mut status = String::new();
    std::fs::File::open("/proc/self/status")?.read_to_string(&mut status)?;
    let peak_kib = status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap();
    assert!(peak_kib.parse::<u64>().unwrap() < 16 << 10, "{peak_kib} KiB");
    Ok(())
}
