//! The progress bar of a long conversion.

use std::io::Write;
use std::time::{Duration, Instant};

use dfdl_driver::Count;

/// A conversion that takes less than this shows none.
const DELAY: Duration = Duration::from_millis(500);
const WIDTH: u64 = 24;

/// One line of a terminal, which is erased when this is dropped.
pub struct Bar {
    total_bytes: Option<u64>,
    start: Instant,
    is_shown: bool,
}

impl Bar {
    pub fn new(total_bytes: Option<u64>) -> Self {
        Self { total_bytes, start: Instant::now(), is_shown: false }
    }

    pub fn show(&mut self, count: Count) {
        let elapsed = self.start.elapsed();
        if elapsed >= DELAY {
            self.is_shown = true;
            let _ = write!(std::io::stderr(), "\r{}\x1B[K", line(count, self.total_bytes, elapsed));
        }
    }

    /// Makes room for a message.
    pub fn erase(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            let _ = write!(std::io::stderr(), "\r\x1B[K");
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.erase();
    }
}

fn line(Count { read_bytes, rows }: Count, total_bytes: Option<u64>, elapsed: Duration) -> String {
    let megabytes = |bytes: u64| bytes as f64 / 1e6;
    let (read, seconds) = (megabytes(read_bytes), elapsed.as_secs_f64());
    let rest = format!("{rows} rows, {:.1} MB/s", read / seconds);
    let Some(total_bytes) = total_bytes.filter(|&total| total > 0) else {
        return format!("{read:.1} MB, {rest}");
    };
    let done = "#".repeat((read_bytes.min(total_bytes) * WIDTH / total_bytes) as usize);
    format!("[{done:0$}] {read:.1} of {1:.1} MB, {rest}", WIDTH as usize, megabytes(total_bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_has_bytes_rows_and_rate() {
        let (count, elapsed) = (Count { read_bytes: 50_000_000, rows: 7 }, Duration::from_secs(2));
        assert_eq!(line(count, None, elapsed), "50.0 MB, 7 rows, 25.0 MB/s");
        assert_eq!(
            line(count, Some(200_000_000), elapsed),
            "[######                  ] 50.0 of 200.0 MB, 7 rows, 25.0 MB/s"
        );
    }
}
