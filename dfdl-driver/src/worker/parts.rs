//! Divides a file into parts that other processes read, each from a token.

use std::fs::File;
use std::path::Path;

use dfdl_runtime::__internal::{Batches, Mark};

use crate::batches::{Consumer, Emit, Stage};
use crate::channel::{Outcome, Output, failed, refused};

/// Parses up to the next place between rows that is `part_bytes` further on, for nothing but that.
pub fn find(
    stage: &Stage<'_>,
    batches: &mut Batches,
    file: &mut File,
    part_bytes: u64,
) -> Option<Mark> {
    let position_bits = batches.mark().map_or(0, |mark| mark.position_bits());
    batches.stop_at(position_bits.saturating_add(part_bytes.saturating_mul(8)));
    // An error is for the reader of the last part to report.
    stage.run(batches, file, &mut Consumer::default(), &mut |_| Ok(())).ok()?;
    batches.mark()
}

/// What ties a token to the rows, and to the length of the file.
fn checksum(stage: &Stage<'_>, file: &File, numbers: &[u64]) -> Outcome<u64> {
    let sites = stage.layout.iter().flat_map(|it| it.sites()).map(|&site| site.into());
    let all = sites.chain([file.metadata().map_err(failed)?.len()]).chain(numbers.iter().copied());
    Ok(all.fold(1, |sum: u64, number| {
        (sum ^ number).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29)
    }))
}

/// Writes a line for each part: a checksum, where the part stops, and the mark that it starts at.
pub fn list(stage: &Stage<'_>, path: &Path, part_bytes: u64) -> Outcome {
    let (mut file, mut batches) = (File::open(path).map_err(failed)?, stage.batches()?);
    // The parts serve whether or not bad rows are set aside, if they can be.
    let _ = stage.layout.as_ref().map(|layout| batches.set_aside_rows(layout.sites()));
    let mut start = Vec::new();
    loop {
        let end = find(stage, &mut batches, &mut file, part_bytes);
        let end = end.and_then(|mark| Some((mark.position_bits(), mark.to_numbers()?)));
        let numbers = [vec![end.as_ref().map_or(u64::MAX, |end| end.0)], start].concat();
        let words = [checksum(stage, &file, &numbers)?].into_iter().chain(numbers);
        let token = words.map(|number| format!("{number:x}")).collect::<Vec<_>>().join(".");
        Output.gather(format!("{token}\n").as_bytes());
        let Some((_, next)) = end else { return Ok(()) };
        start = next;
    }
}

pub fn read(
    stage: &Stage<'_>,
    path: &Path,
    token: &str,
    consumer: Consumer,
    emit: &mut Emit<'_>,
) -> Outcome {
    let (mut file, mut batches) = (File::open(path).map_err(failed)?, stage.batches()?);
    let foreign =
        || refused("the part is not one that `dfdl split` gave for this file and these rows");
    let words: Result<Vec<_>, _> = token.split('.').map(|it| u64::from_str_radix(it, 16)).collect();
    let words = words.map_err(|_| foreign())?;
    let [sum, stop_bits, ref start @ ..] = words[..] else { return Err(foreign()) };
    if sum != checksum(stage, &file, &words[1..])? {
        return Err(foreign());
    }
    if !start.is_empty() {
        batches
            .resume(&Mark::from_numbers(start).ok_or_else(foreign)?, &mut file)
            .map_err(failed)?;
    }
    batches.stop_at(stop_bits);
    stage.run_out(&mut batches, &mut file, consumer, emit)?;
    if batches.mark().map_or(u64::MAX, |mark| mark.position_bits()) != stop_bits {
        return Err(refused("the part does not end where the next begins; split the file again"));
    }
    Ok(())
}
