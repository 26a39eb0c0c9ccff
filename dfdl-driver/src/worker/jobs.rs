//! Reads the parts of a file on several threads.
//!
//! Where a part starts is guessed if it can be. The part counts only if the one before it ends
//! there, and is otherwise read again.

use std::fs::File;
use std::path::Path;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use dfdl_runtime::__internal::{Batches, Mark};

use crate::batches::{Emit, Stage};
use crate::call::TableFormat;
use crate::channel::{Outcome, failed};
use crate::outlet::Item;
use crate::table::Encoder;
use crate::{parts, wire};

/// The start of the file is read in two stretches of this size, on which the guesses are tested.
const SAMPLE_BYTES: u64 = 32 << 10;

/// The size of a part. Each makes a row group of Parquet, which should be large.
const PART_BYTES: std::ops::RangeInclusive<u64> = 64 << 10..=2 << 20;
const PARQUET_PART_BYTES: u64 = 16 << 20;

/// After so many wrong guesses in a row, the next method is taken.
const MAX_MISSES: usize = 2;

/// How the start of a part is found.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// From the size of the rows so far.
    Reckon,
    /// By trying where rows can be parsed.
    Probe,
    /// By parsing all that is before it.
    Find,
}

/// What a thread has made of a part.
struct Part {
    start: Option<Mark>,
    stop_bits: u64,
    items: Vec<Item>,
    /// The mark after it, unless the document has ended.
    end: Outcome<Option<Mark>>,
}

struct Reader<'r> {
    stage: &'r Stage<'r>,
    path: &'r Path,
    /// What each part's is cloned from.
    encoder: Mutex<Encoder>,
}

/// Hands out the parts in order.
struct Planner<'p> {
    stage: &'p Stage<'p>,
    method: Method,
    batches: Batches,
    file: File,
    known: Mark,
    part_bytes: u64,
    length_bytes: u64,
    /// The start of the next part and the position that it is for, unless there is none.
    next: Option<(Option<Mark>, u64)>,
}

impl Planner<'_> {
    fn guess(&mut self, position_bytes: u64) -> Option<Mark> {
        match self.method {
            Method::Reckon => self.batches.reckon(&self.known, position_bytes),
            _ => self.batches.probe(&self.known, position_bytes, &mut self.file),
        }
    }

    /// The start of a part, and where it stops.
    fn next_part(&mut self) -> Option<(Option<Mark>, u64)> {
        let (start, position_bits) = self.next.take()?;
        let stop_bytes = position_bits / 8 + self.part_bytes;
        self.next = match self.method {
            _ if stop_bytes >= self.length_bytes => None,
            Method::Find => {
                parts::find(self.stage, &mut self.batches, &mut self.file, self.part_bytes)
                    .map(|mark| (Some(mark.clone()), mark.position_bits()))
            }
            _ => Some((self.guess(stop_bytes), stop_bytes * 8)),
        };
        Some((start, self.next.as_ref().map_or(u64::MAX, |next| next.1)))
    }
}

impl<'r> Reader<'r> {
    fn read(&self, start: &Mark, stop_bits: u64, emit: &mut Emit<'_>) -> Outcome<Option<Mark>> {
        let (mut batches, mut file) = self.open(start)?;
        batches.stop_at(stop_bits);
        let consumer = self.stage.consumer(self.encoder.lock().ok().as_deref());
        self.stage.run_out(&mut batches, &mut file, consumer, emit)?;
        Ok(batches.mark())
    }

    fn open(&self, start: &Mark) -> Outcome<(Batches, File)> {
        let (mut batches, mut file) =
            (self.stage.batches()?, File::open(self.path).map_err(failed)?);
        batches.resume(start, &mut file).map_err(failed)?;
        Ok((batches, file))
    }

    fn planner(&self, method: Method, known: &Mark) -> Outcome<Planner<'r>> {
        let (stage, (batches, file)) = (self.stage, self.open(known)?);
        let length_bytes = file.metadata().map_err(failed)?.len();
        let is_parquet =
            stage.flow.table.as_ref().is_some_and(|it| it.format == TableFormat::Parquet);
        let most_bytes = if is_parquet { PARQUET_PART_BYTES } else { *PART_BYTES.end() };
        // Each thread gets as many parts as the others, and several if they can be small.
        let jobs = stage.flow.share.jobs;
        let count =
            jobs * (length_bytes / jobs).div_ceil(most_bytes).max(if is_parquet { 1 } else { 4 });
        let part_bytes = length_bytes.div_ceil(count).max(*PART_BYTES.start());
        let (next, known) = (Some((Some(known.clone()), known.position_bits())), known.clone());
        Ok(Planner { stage, method, batches, file, known, part_bytes, length_bytes, next })
    }

    fn work(
        &self,
        planner: &Mutex<Planner<'_>>,
        order: &mpsc::SyncSender<Receiver<Part>>,
    ) -> Option<()> {
        loop {
            let (sender, receiver) = mpsc::channel();
            let mut planner = planner.lock().ok()?;
            let (start, stop_bits) = planner.next_part()?;
            order.send(receiver).ok()?;
            drop(planner);
            let mut items = Vec::new();
            let emit = &mut |item| {
                items.push(item);
                Ok(())
            };
            let end = start.as_ref().map_or(Ok(None), |start| self.read(start, stop_bits, emit));
            sender.send(Part { start, stop_bits, items, end }).ok()?;
        }
    }

    /// Reads on from `actual` to the end, or else to the mark at which the method is given up.
    fn read_with(
        &self,
        method: Method,
        mut actual: Mark,
        emit: &mut Emit<'_>,
    ) -> Outcome<Option<Mark>> {
        let (planner, jobs) = (self.planner(method, &actual)?, self.stage.flow.share.jobs as usize);
        let (takes_any_index, planner) = (planner.batches.takes_any_index(), Mutex::new(planner));
        thread::scope(|scope| {
            let (order, parts) = mpsc::sync_channel(jobs);
            for _ in 0..jobs {
                let (builder, order) =
                    (thread::Builder::new().stack_size(wire::STACK_BYTES), order.clone());
                let planner = &planner;
                builder.spawn_scoped(scope, move || self.work(planner, &order)).map_err(failed)?;
            }
            drop(order);
            let mut misses = 0;
            for part in parts.into_iter().map_while(|part| part.recv().ok()) {
                let start = part.start.as_ref().filter(|start| start.meets(&actual));
                misses = if start.is_some() { 0 } else { misses + 1 };
                let start = start
                    .filter(|it| it.has_count_of(&actual) || takes_any_index && part.is_plain(it));
                let end = match start {
                    Some(start) => {
                        part.items.into_iter().try_for_each(&mut *emit)?;
                        part.end?.map(|end| end.recounted(start, &actual))
                    }
                    None => self.read(&actual, part.stop_bits, emit)?,
                };
                let Some(end) = end else { return Ok(None) };
                actual = end;
                if misses >= MAX_MISSES {
                    break;
                }
            }
            Ok(Some(actual))
        })
    }
}

impl Part {
    /// Whether it is nothing but good rows, so that their numbers show nowhere.
    fn is_plain(&self, start: &Mark) -> bool {
        self.end.as_ref().is_ok_and(|end| end.as_ref().is_some_and(|end| end.is_beside(start)))
            && self.items.iter().all(|item| matches!(item, Item::Chunk(_) | Item::Count(_)))
    }
}

pub fn run(stage: &Stage<'_>, path: &Path, encoder: &Encoder, emit: &mut Emit<'_>) -> Outcome {
    let (mut batches, mut file) = (stage.batches()?, File::open(path).map_err(failed)?);
    let (mut consumer, mut samples) = (stage.consumer(Some(encoder)), Vec::new());
    for _ in 0..2 {
        let stop_bytes =
            samples.last().map_or(0, |it: &(Mark, _)| it.0.position_bits() / 8) + SAMPLE_BYTES;
        batches.stop_at(stop_bytes * 8);
        stage.run(&mut batches, &mut file, &mut consumer, emit)?;
        samples.extend(batches.mark().map(|mark| (mark, stop_bytes)));
    }
    consumer.emit(batches.read_bytes(), true, emit)?;
    let [(first, _), (second, stop_bytes)] = &samples[..] else { return Ok(()) };
    let (reader, mut actual) =
        (Reader { stage, path, encoder: encoder.clone().into() }, second.clone());
    for method in [Method::Reckon, Method::Probe, Method::Find] {
        let guess = || reader.planner(method, first).ok()?.guess(*stop_bytes);
        if method == Method::Find || guess().is_some_and(|guess| guess.meets(second)) {
            let Some(mark) = reader.read_with(method, actual, emit)? else { return Ok(()) };
            actual = mark;
        }
    }
    reader.read(&actual, u64::MAX, emit).map(drop)
}
