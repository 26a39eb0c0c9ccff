//! Work on all cores, and news of it on standard error.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

/// Tells the user what is taking time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// Says nothing.
    Quiet,
    /// Prints a line now and then.
    Lines,
    /// Keeps one line of a terminal up to date.
    Terminal,
}

impl Progress {
    /// The style that suits standard error.
    pub fn detect() -> Self {
        if io::stderr().is_terminal() { Self::Terminal } else { Self::Lines }
    }

    /// Says that a long step begins.
    pub fn announce(&self, step: &str) {
        self.show(&format!("{step}..."), true);
    }

    /// Does `work` on every item, on all cores, and gives the results in order.
    /// Each thread keeps a state of its own from one item to the next.
    pub fn map<S: Default, T: Sync, R: Send>(
        &self,
        step: &str,
        items: &[T],
        work: impl Fn(&mut S, &T) -> R + Sync,
    ) -> Vec<R> {
        let interval = Duration::from_millis(if *self == Self::Terminal { 100 } else { 15_000 });
        let (start, next) = (Instant::now(), AtomicUsize::new(0));
        let mut results = Vec::with_capacity(items.len());
        thread::scope(|scope| {
            let (sender, finished) = mpsc::channel();
            for _ in 0..cores().min(items.len()) {
                let (sender, next, work) = (sender.clone(), &next, &work);
                scope.spawn(move || {
                    let mut state = S::default();
                    loop {
                        let index = next.fetch_add(1, Ordering::Relaxed);
                        let Some(item) = items.get(index) else { break };
                        let _ = sender.send((index, work(&mut state, item)));
                    }
                });
            }
            drop(sender);
            let mut shown = start;
            for result in finished {
                results.push(result);
                let is_last = results.len() == items.len();
                if items.len() > 1 && (is_last || shown.elapsed() > interval) {
                    shown = Instant::now();
                    let (done, seconds) = (results.len(), start.elapsed().as_secs_f32());
                    self.show(
                        &format!("{step}: {done}/{} in {seconds:.1} s", items.len()),
                        is_last,
                    );
                }
            }
        });
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    fn show(&self, line: &str, lasting: bool) {
        // News that cannot be shown is no reason to stop.
        let _ = match self {
            Self::Quiet => Ok(()),
            Self::Lines => writeln!(io::stderr(), "{line}"),
            Self::Terminal => write!(io::stderr(), "\r{line}{}", if lasting { "\n" } else { "" }),
        };
    }
}

pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}
