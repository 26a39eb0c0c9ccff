//! Messages between a process and its child, over pipes.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::sync::mpsc;
use std::{panic, process, thread};

/// What a main thread usually has, on every platform.
pub(crate) const STACK_BYTES: usize = 8 << 20;

/// A value that can be sent to another process built from the same source.
pub trait Wire: Sized {
    /// Appends the value.
    fn put(&self, out: &mut Vec<u8>);

    /// Takes a value from the front of `input`, or gives `None` if it holds none.
    fn take(input: &mut &[u8]) -> Option<Self>;
}

/// Implements [`Wire`] for a struct, given its fields, or for an enum without fields.
///
/// A `record` is a struct that can gain fields without breaking an older reader. Only the fields
/// that differ from its default are sent, by name, and a reader refuses one that it does not know.
#[macro_export]
macro_rules! wire {
    (record $name:ident { $($field:ident),* $(,)? }) => {
        impl Wire for $name {
            fn put(&self, out: &mut Vec<u8>) {
                let default = Self::default();
                $(
                    let (mut value, mut usual) = (Vec::new(), Vec::new());
                    self.$field.put(&mut value);
                    default.$field.put(&mut usual);
                    if value != usual {
                        stringify!($field).to_owned().put(out);
                        out.append(&mut value);
                    }
                )*
                String::new().put(out);
            }

            fn take(input: &mut &[u8]) -> Option<Self> {
                let mut record = Self::default();
                loop {
                    match String::take(input)?.as_str() {
                        "" => return Some(record),
                        $(stringify!($field) => record.$field = Wire::take(input)?,)*
                        _ => return None,
                    }
                }
            }
        }
    };
    (struct $name:ident { $($field:ident),* $(,)? }) => {
        impl Wire for $name {
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$field.put(out);)*
            }

            fn take(input: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: Wire::take(input)?),* })
            }
        }
    };
    (enum $name:ident { $($variant:ident),* $(,)? }) => {
        impl Wire for $name {
            fn put(&self, out: &mut Vec<u8>) {
                (*self as u64).put(out);
            }

            fn take(input: &mut &[u8]) -> Option<Self> {
                let number = u64::take(input)?;
                [$(Self::$variant),*].into_iter().find(|variant| *variant as u64 == number)
            }
        }
    };
}

impl Wire for u64 {
    fn put(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.to_le_bytes());
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(Self::from_le_bytes(input.split_off(..8)?.try_into().ok()?))
    }
}

impl Wire for bool {
    fn put(&self, out: &mut Vec<u8>) {
        out.push((*self).into());
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(*input.split_off_first()? != 0)
    }
}

fn put_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    (bytes.len() as u64).put(out);
    out.extend_from_slice(bytes);
}

impl Wire for Vec<u8> {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self, out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let length = usize::try_from(u64::take(input)?).ok()?;
        Some(input.split_off(..length)?.to_vec())
    }
}

impl Wire for String {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self.as_bytes(), out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Self::from_utf8(Wire::take(input)?).ok()
    }
}

impl Wire for PathBuf {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self.to_string_lossy().as_bytes(), out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        String::take(input).map(Self::from)
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        (self.len() as u64).put(out);
        self.iter().for_each(|item| item.put(out));
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        (0..u64::take(input)?).map(|_| T::take(input)).collect()
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_some().put(out);
        self.iter().for_each(|value| value.put(out));
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(if bool::take(input)? { Some(T::take(input)?) } else { None })
    }
}

impl<T: Wire, E: Wire> Wire for Result<T, E> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_ok().put(out);
        match self {
            Ok(value) => value.put(out),
            Err(error) => error.put(out),
        }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(if bool::take(input)? { Ok(T::take(input)?) } else { Err(E::take(input)?) })
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn put(&self, out: &mut Vec<u8>) {
        self.0.put(out);
        self.1.put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some((A::take(input)?, B::take(input)?))
    }
}

/// Writes one message, after its length.
pub(crate) fn send(message: &impl Wire, pipe: &mut dyn Write) -> io::Result<()> {
    let mut body = Vec::new();
    message.put(&mut body);
    pipe.write_all(&(body.len() as u64).to_le_bytes())?;
    pipe.write_all(&body)?;
    pipe.flush()
}

/// Reads the bytes of one message, or gives `None` if the pipe ends first.
pub(crate) fn receive(pipe: &mut dyn Read) -> Option<Vec<u8>> {
    let mut length = [0; 8];
    pipe.read_exact(&mut length).ok()?;
    let (length, mut body) = (u64::from_le_bytes(length), Vec::new());
    (pipe.take(length).read_to_end(&mut body).ok()? as u64 == length).then_some(body)
}

/// Answers each request on standard input with a reply on standard output.
///
/// The process ends on a panic, and as soon as its input does, so that a request that hangs
/// cannot outlive the parent.
pub fn serve<Q: Wire, R: Wire>(answer: impl Fn(Q) -> R + Send + 'static) -> ! {
    let print_panic = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        print_panic(info);
        process::exit(101);
    }));
    let (sender, requests) = mpsc::channel::<Vec<u8>>();
    let work = move || {
        for body in requests {
            let request = Q::take(&mut &body[..]).expect("the parent sends well-formed requests");
            drop(body);
            if send(&answer(request), &mut io::stdout().lock()).is_err() {
                process::exit(1);
            }
        }
    };
    let builder = thread::Builder::new().name("dfdl".to_owned()).stack_size(STACK_BYTES);
    builder.spawn(work).expect("a new process can start a thread");
    while receive(&mut io::stdin().lock()).is_some_and(|body| sender.send(body).is_ok()) {}
    process::exit(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, Default, PartialEq)]
    struct Old {
        count: u64,
    }

    #[derive(Debug, Default, PartialEq)]
    struct New {
        is_fancy: bool,
        count: u64,
    }

    wire!(record Old { count });
    wire!(record New { is_fancy, count });

    fn pass<T: Wire>(value: impl Wire) -> Option<T> {
        let mut bytes = Vec::new();
        value.put(&mut bytes);
        T::take(&mut &bytes[..])
    }

    #[test]
    fn a_new_field_of_a_record_troubles_an_old_reader_only_if_it_is_used() {
        assert_eq!(pass(Old { count: 2 }), Some(New { is_fancy: false, count: 2 }));
        assert_eq!(pass(New { is_fancy: false, count: 2 }), Some(Old { count: 2 }));
        assert_eq!(pass::<Old>(New { is_fancy: true, count: 2 }), None);
    }
}
