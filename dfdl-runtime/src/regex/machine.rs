//! Runs a program by backtracking.

use super::input::Input;
use super::stack::Stack;
use super::{Greed, Op, Regex, Set, UNBOUNDED};
use crate::bits::Reader;
use crate::encoding::Charset;
use crate::error::fault::{Fault, fault};
use crate::literal::same_char;

/// Keeps the stack to about 100 MB.
const MAX_FRAMES: usize = 1 << 22;
/// Steps are charged to the reader in batches.
const BATCH_STEPS: usize = 1024;
/// A register that was never set.
const UNSET: usize = usize::MAX;

/// What to do when the current path fails. `next` is the instruction to go on from.
#[derive(Clone, Copy)]
enum Frame {
    /// Take the other path.
    Resume { next: u32, position_bits: usize },
    /// Give back the last of the equally wide characters in `floor_bits..position_bits`.
    Shrink { next: u32, width_bits: u16, floor_bits: usize, position_bits: usize },
    /// Take one more character of `set`, of at most `left`.
    Grow { next: u32, set: u32, left: u32, position_bits: usize },
    /// Undo a change, and fail further.
    Restore { register: u32, value: usize },
}

struct Machine<'m, 'a> {
    sets: &'m [Set<'m>],
    input: Input<'m, 'a>,
    frames: Stack<Frame, 12>,
    registers: Stack<usize, 8>,
    next: u32,
    position_bits: usize,
    steps: usize,
}

/// The length of the first match at the reader's position; with `whole`, of one to the limit.
pub(super) fn run(
    regex: &Regex<'_>,
    r: &Reader<'_>,
    charset: Charset,
    whole: bool,
) -> Result<Option<usize>, Fault> {
    let mut machine = Machine {
        sets: regex.sets,
        input: Input::new(r, charset),
        frames: Stack::filled(Frame::Resume { next: 0, position_bits: 0 }, 0),
        registers: Stack::filled(UNSET, regex.registers as usize),
        next: 0,
        position_bits: r.position_bits,
        steps: 0,
    };
    let length_bits = loop {
        let succeeded = match regex.ops.get(machine.next as usize) {
            Some(&op) => machine.execute(op)?,
            None if whole && machine.position_bits < r.limit_bits => false,
            None => break Some(machine.position_bits - r.position_bits),
        };
        if !succeeded && !machine.backtrack()? {
            break None;
        }
        machine.steps += 1;
        if machine.steps >= BATCH_STEPS {
            machine.settle()?;
        }
    };
    r.spend(machine.steps as u64)?;
    Ok(length_bits)
}

impl Machine<'_, '_> {
    /// Checks the limits.
    #[cold]
    fn settle(&mut self) -> Result<(), Fault> {
        if self.frames.len() > MAX_FRAMES {
            return Err(fault!(Limit, "a pattern has more than {} choices open", MAX_FRAMES));
        }
        self.input.r.spend(core::mem::take(&mut self.steps) as u64)
    }

    /// Whether `op` succeeds.
    #[inline]
    fn execute(&mut self, op: Op) -> Result<bool, Fault> {
        self.next += 1;
        match op {
            Op::Char(wanted) => return self.take(|c| c == wanted),
            Op::Run { set, min, max, greed } => return self.run(set, min, max, greed),
            Op::Fork(target) => self.choose_later(target),
            Op::Jump(target) => self.next = target,
            Op::Reset(slot) => self.store(slot, (0, UNSET)),
            Op::Loop { slot, min, max, lazy, exit } => {
                let (count, start_bits) = self.load(slot);
                // After an empty iteration, any more would be empty too.
                if start_bits == self.position_bits || max != UNBOUNDED && count >= max as usize {
                    self.next = exit;
                } else if count >= min as usize {
                    let later = if lazy { core::mem::replace(&mut self.next, exit) } else { exit };
                    self.choose_later(later);
                }
            }
            Op::Iterate(slot) => self.store(slot, (self.load(slot).0 + 1, self.position_bits)),
            Op::Enter(slot) => self.store(slot, (self.frames.len(), self.position_bits)),
            Op::Cut(slot) => {
                let height = self.load(slot).0;
                self.frames.retain_from(height, |frame| matches!(frame, Frame::Restore { .. }));
            }
            Op::Rewind(slot) => self.position_bits = self.load(slot).1,
            Op::Meet(slot) => return Ok(self.position_bits == self.load(slot).1),
            Op::Back => match self.input.before(self.position_bits)? {
                Some((_, width_bits)) => self.position_bits -= width_bits,
                None => return Ok(false),
            },
            Op::Capture { slot, entered } => {
                self.store(slot, (self.load(entered).1, self.position_bits));
            }
            Op::Reference { slot, ignore_case } => return self.take_again(slot, ignore_case),
            Op::Anchor(anchor) => return self.input.holds(anchor, self.position_bits),
            Op::Boundary { set, wanted } => {
                let set = &self.sets[set as usize];
                let inside = |found: Option<(char, _)>| found.is_some_and(|(c, _)| set.contains(c));
                let before = inside(self.input.before(self.position_bits)?);
                return Ok((before != inside(self.input.at(self.position_bits)?)) == wanted);
            }
            Op::Fail => return Ok(false),
        }
        Ok(true)
    }

    /// Moves to the latest path not yet tried, if there is one.
    #[inline]
    fn backtrack(&mut self) -> Result<bool, Fault> {
        while let Some(frame) = self.frames.pop() {
            (self.next, self.position_bits) = match frame {
                Frame::Resume { next, position_bits } => (next, position_bits),
                Frame::Shrink { next, width_bits, floor_bits, position_bits } => {
                    let position_bits = position_bits - usize::from(width_bits);
                    if position_bits > floor_bits {
                        let frame = Frame::Shrink { next, width_bits, floor_bits, position_bits };
                        self.frames.push(frame);
                    }
                    (next, position_bits)
                }
                Frame::Grow { next, set, left, position_bits } => {
                    self.position_bits = position_bits;
                    let members = &self.sets[set as usize];
                    if !self.take(|c| members.contains(c))? {
                        continue;
                    }
                    self.grow_later(next, set, if left == UNBOUNDED { left } else { left - 1 });
                    (next, self.position_bits)
                }
                Frame::Restore { register, value } => {
                    self.registers[register as usize] = value;
                    continue;
                }
            };
            return Ok(true);
        }
        Ok(false)
    }

    #[inline]
    fn take(&mut self, accepts: impl Fn(char) -> bool) -> Result<bool, Fault> {
        let found = self.input.at(self.position_bits)?.filter(|&(c, _)| accepts(c));
        self.position_bits += found.map_or(0, |(_, width_bits)| width_bits);
        Ok(found.is_some())
    }

    fn take_again(&mut self, slot: u32, ignore_case: bool) -> Result<bool, Fault> {
        let (mut from_bits, end_bits) = self.load(slot);
        while from_bits < end_bits
            && let Some((wanted, width_bits)) = self.input.at(from_bits)?
        {
            self.steps += 1;
            if !self.take(|c| same_char(c, wanted, ignore_case))? {
                return Ok(false);
            }
            from_bits += width_bits;
        }
        Ok(end_bits != UNSET)
    }

    #[inline]
    fn run(&mut self, set: u32, min: u32, max: u32, greed: Greed) -> Result<bool, Fault> {
        let members = &self.sets[set as usize];
        let left = if max == UNBOUNDED { max } else { max - min };
        if min > 0 && self.take_many(members, min as usize, false)? < min as usize {
            return Ok(false);
        }
        if greed == Greed::Lazy {
            self.grow_later(self.next, set, left);
        } else if left > 0 {
            let left = if left == UNBOUNDED { usize::MAX } else { left as usize };
            self.take_many(members, left, greed == Greed::Greedy)?;
        }
        Ok(true)
    }

    /// Takes up to `max` members and counts them.
    #[inline]
    fn take_many(&mut self, set: &Set<'_>, max: usize, give_back: bool) -> Result<usize, Fault> {
        let mut count = 0;
        // Encodings cannot all be read backwards, so each stretch of one width gets a frame.
        let mut stretch = (self.position_bits, 0);
        while count < max {
            let (more, width_bits) =
                match self.input.direct.count(self.position_bits / 8, set, max - count) {
                    0 => match self.input.at(self.position_bits)? {
                        Some((c, width_bits)) if set.contains(c) => (1, width_bits),
                        _ => break,
                    },
                    bytes => (bytes, 8),
                };
            if give_back && width_bits != stretch.1 {
                self.shrink_later(stretch)?;
                stretch = (self.position_bits, width_bits);
            }
            self.position_bits += more * width_bits;
            count += more;
        }
        if give_back {
            self.shrink_later(stretch)?;
        }
        self.steps += count / 4;
        Ok(count)
    }

    #[inline]
    fn choose_later(&mut self, next: u32) {
        self.frames.push(Frame::Resume { next, position_bits: self.position_bits });
    }

    #[inline]
    fn grow_later(&mut self, next: u32, set: u32, left: u32) {
        if left > 0 {
            self.frames.push(Frame::Grow { next, set, left, position_bits: self.position_bits });
        }
    }

    #[inline]
    fn shrink_later(&mut self, (floor_bits, width_bits): (usize, usize)) -> Result<(), Fault> {
        let Self { next, position_bits, .. } = *self;
        if position_bits > floor_bits {
            let width_bits = width_bits as u16;
            self.frames.push(Frame::Shrink { next, width_bits, floor_bits, position_bits });
        }
        if self.frames.len() > MAX_FRAMES { self.settle() } else { Ok(()) }
    }

    #[inline]
    fn load(&self, slot: u32) -> (usize, usize) {
        (self.registers[slot as usize], self.registers[slot as usize + 1])
    }

    #[inline]
    fn store(&mut self, slot: u32, (first, second): (usize, usize)) {
        for (register, new) in [(slot, first), (slot + 1, second)] {
            let value = core::mem::replace(&mut self.registers[register as usize], new);
            // With no choice open, nothing can come back for the old value.
            if value != new && self.frames.len() > 0 {
                self.frames.push(Frame::Restore { register, value });
            }
        }
    }
}
