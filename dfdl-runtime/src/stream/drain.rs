//! Writes a document a batch at a time, with its row arrays wherever they are.

use alloc::boxed::Box;
use alloc::vec::Vec;
use std::io::Write;

use super::part::{Stop, is_same_array, passes_through};
use super::sites::RowSites;
use super::spool::TemporaryFile;
use crate::unparser::holes::Stretch;
use crate::unparser::rows::{Level, Run};
use crate::{Error, Options, Unparse};

/// The output of one document.
#[derive(Debug)]
pub(crate) struct Drain {
    /// `None` only while a batch is being unparsed.
    run: Option<Box<Run>>,
    options: Options,
    buffer: Vec<u8>,
    pub written_bytes: u64,
    /// How much output the last batch added, whether it was written or kept.
    pub added_bytes: u64,
}

impl Drain {
    pub fn new(sites: &'static RowSites, options: &Options) -> Self {
        let run = Some(Box::new(Run::new(sites, TemporaryFile::boxed)));
        Self { run, options: options.clone(), buffer: Vec::new(), written_bytes: 0, added_bytes: 0 }
    }

    /// Unparses `value` up to `to`, or to its end if that is empty. Tells whether it could: it
    /// cannot if something in the rows depends on what is still to come.
    pub fn write(
        &mut self,
        value: &dyn Unparse,
        to: &[Stop],
        out: &mut dyn Write,
    ) -> Result<bool, Error> {
        self.buffer.clear();
        self.run.iter_mut().for_each(|run| run.to = to.into());
        crate::unparser::run_rows(value, &mut self.buffer, &self.options, &mut self.run)?;
        let Some(run) = &mut self.run else { return Ok(false) };
        let end = match run.paused.take() {
            None if to.is_empty() => self.buffer.len(),
            None => return Ok(false),
            Some(level) if level.is_provisional => {
                self.added_bytes = keep(run, level, &self.buffer)?;
                return Ok(true);
            }
            Some(level) => run.paused.insert(level).end_bits / 8,
        };
        run.copy(&self.buffer, 0..end, self.written_bytes, &mut |bytes| Ok(out.write_all(bytes)?))?;
        self.written_bytes = self.written_bytes.max(end as u64 + run.missing_bytes(0..end));
        if let Some(level) = run.paused.take() {
            self.added_bytes = keep(run, level, &self.buffer)?;
        }
        Ok(true)
    }
}

/// Makes the rows up to a pause part of their array's hole. Gives how much longer that has grown.
fn keep(run: &mut Run, mut level: Level, buffer: &[u8]) -> Result<u64, Error> {
    let (first, last) = (level.start_bits / 8, level.end_bits / 8);
    level.first_byte = buffer.get(first).copied().filter(|_| first < last);
    level.last_byte = buffer.get(last).copied().unwrap_or(0);
    let range = (first + 1).min(last)..last;
    let length_bytes = range.len() as u64 + run.missing_bytes(range.clone());
    let before = run.levels.iter_mut().find(|it| is_same_array(&it.path, &level.path));
    let Stretch { length_bytes: kept_bytes, spool } =
        before.map(|it| core::mem::take(&mut it.rows)).unwrap_or_default();
    let mut spool = level.is_provisional.then(|| spool.unwrap_or_else(run.new_spool));
    if let Some(spool) = &mut spool {
        run.copy(buffer, range, kept_bytes, &mut |bytes| spool.append(bytes))?;
    }
    level.rows = Stretch { length_bytes, spool };
    run.levels.retain(|it| !passes_through(&it.path, &level.path));
    run.layers.retain(|it| !passes_through(&it.path, &level.path));
    run.levels.push(level);
    Ok(length_bytes - kept_bytes)
}
