//! Times a conversion.

use std::time::Instant;

use dfdl_runtime::Error;

use crate::call::Timing;
use crate::{Convert, Job};

/// Does a job `runs` times. It is left with the violations of the last run.
pub fn measure(convert: Convert, job: &mut Job<'_>, runs: u64) -> Result<Timing, Error> {
    (0..runs).try_fold(Timing::NONE, |timing, _| {
        job.output.clear();
        job.violations.clear();
        let start = Instant::now();
        convert(job)?;
        let time = start.elapsed().as_nanos().try_into().unwrap_or(u64::MAX);
        Ok(timing.and(Timing {
            total_nanoseconds: time,
            min_nanoseconds: time,
            max_nanoseconds: time,
        }))
    })
}
