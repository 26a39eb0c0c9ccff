//! Uses generated code as a program would.

mod bit_slices;
mod conversions;
mod idiomatic;
mod items;
mod messages;
mod options;
mod paths;
mod qualification;
mod serde;

use std::io::{self, Read};

/// Gives one part for each read, and then the end.
struct Parts<I>(I);

impl<'d, I: Iterator<Item = io::Result<&'d [u8]>>> Read for Parts<I> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let part = self.0.next().unwrap_or(Ok(&[]))?;
        room[..part.len()].copy_from_slice(part);
        Ok(part.len())
    }
}

fn in_chunks(data: &[u8], length_bytes: usize) -> impl Read {
    Parts(data.chunks(length_bytes).map(Ok))
}

/// Gives `data` a byte at a time, and then has nothing ready, as an open socket would.
fn then_silence(data: &[u8]) -> impl Read {
    let silence = std::iter::repeat_with(|| Err(io::ErrorKind::WouldBlock.into()));
    Parts(data.chunks(1).map(Ok).chain(silence))
}

/// Readers of `data`: a byte at a time, and in two parts split at each byte.
fn splits(data: &[u8]) -> impl Iterator<Item = Box<dyn Read + '_>> {
    let halves = (0..data.len()).map(|at| Box::new(data[..at].chain(&data[at..])) as Box<dyn Read>);
    halves.chain([Box::new(in_chunks(data, 1)) as Box<dyn Read>])
}

/// Every string of up to `max_length` bytes of `alphabet`.
fn strings(alphabet: &[u8], max_length: u32) -> impl Iterator<Item = Vec<u8>> {
    let base = alphabet.len();
    (0..=max_length).flat_map(move |length| {
        (0..base.pow(length)).map(move |number| {
            (0..length).map(|at| alphabet[number / base.pow(at) % base]).collect()
        })
    })
}
