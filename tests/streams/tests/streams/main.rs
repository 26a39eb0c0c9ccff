//! Documents are read and written in batches, and past their bad rows.

mod causes;
mod equivalence;
mod held;
mod rejects;
mod rows;
mod tables;

use std::io::{self, Read};

/// Gives its data so many bytes at a time.
struct Trickle<'d>(&'d [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length_bytes = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length_bytes])
    }
}

/// A `nested` with so many entries in each batch.
fn nested(batches: &[usize]) -> String {
    let batch = |(number, &count): (usize, &usize)| {
        let entries: String = (0..count).map(|it| format!("En{it},{}\n", it % 100)).collect();
        format!("Ba{number}\n{entries}C{count}\n")
    };
    let body: String = batches.iter().enumerate().map(batch).collect();
    format!("Hday\n{body}T{}\n", batches.len())
}
