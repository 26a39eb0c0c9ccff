//! Instances of DFDL variables (sections 7.7 and 18.2).

use alloc::format;
use core::cell::Cell;

use crate::error::fault::{Detail, Fault, fault};
use crate::error::site::SchemaInfo;
use crate::value::lexical::Lexical;
use crate::{Error, ErrorKind, Options};

/// What is constant about a variable.
#[derive(Debug)]
pub struct Definition {
    /// The local name.
    pub name: &'static str,
    /// The variable's bit in [`Reads`]; zero if it has no default that an assignment could follow.
    pub read_bit: u64,
}

/// Which variables have been read. Backtracking restores this one word, rather than each variable.
pub type Reads = Cell<u64>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    Unassigned,
    Assigned,
    /// Unassigned, but may be read ahead of its assignment when unparsing.
    Awaited,
    /// Its value is not known in this pass of unparsing.
    Pending,
}

/// One instance of a variable.
#[derive(Debug, Clone)]
pub struct Variable<T> {
    definition: &'static Definition,
    value: Option<T>,
    state: State,
    is_read: Cell<bool>,
}

impl<T> Variable<T> {
    /// An instance with or without a default value.
    #[inline]
    pub fn new(definition: &'static Definition, default: Option<T>) -> Self {
        Self { definition, value: default, state: State::Unassigned, is_read: Cell::new(false) }
    }

    /// An instance whose default value is not known in this pass if it is `None`.
    pub fn deferred(definition: &'static Definition, default: Option<T>) -> Self {
        let state = if default.is_some() { State::Unassigned } else { State::Pending };
        Self { state, ..Self::new(definition, default) }
    }

    /// Lets an instance with no default be read before it is assigned. `earlier` is what the
    /// previous pass assigned.
    #[inline]
    pub fn awaiting(self, earlier: Option<T>) -> Self {
        match (&self.value, self.state) {
            (None, State::Unassigned) => Self { value: earlier, state: State::Awaited, ..self },
            _ => self,
        }
    }

    /// The value, if this instance has one, without counting as a read.
    #[inline]
    pub fn peek(&self) -> Option<&T> {
        self.value.as_ref()
    }

    /// The value.
    #[inline]
    pub fn read(&self, reads: &Reads) -> Result<&T, Fault> {
        self.is_read.set(true);
        reads.set(reads.get() | self.definition.read_bit);
        self.value.as_ref().ok_or_else(|| no_value(self.definition, self.state))
    }

    /// Carries out `dfdl:setVariable`.
    #[inline]
    pub fn set(&mut self, value: T, reads: &Reads) -> Result<(), Fault> {
        self.assign(Some(value), reads)
    }

    /// Likewise when unparsing, where the value is `None` if it is not known in this pass.
    #[inline]
    pub fn assign(&mut self, value: Option<T>, reads: &Reads) -> Result<(), Fault> {
        let name = Detail::Static(self.definition.name);
        match self.state {
            State::Assigned => Err(fault!(Schema, "the variable ${} cannot be set twice", name)),
            State::Unassigned
                if self.is_read.get() && reads.get() & self.definition.read_bit != 0 =>
            {
                Err(fault!(Schema, "the variable ${} cannot be set after it has been read", name))
            }
            _ => {
                self.state = if value.is_some() { State::Assigned } else { State::Pending };
                self.value = value;
                Ok(())
            }
        }
    }
}

#[cold]
fn no_value(definition: &Definition, state: State) -> Fault {
    let name = Detail::Static(definition.name);
    match state {
        State::Awaited | State::Pending => {
            fault!(Pending, "the variable ${} has no value, or one that is circular", name)
        }
        _ => fault!(Schema, "the variable ${} has no value: it has not been set", name),
    }
}

/// Whether a caller means the variable `{namespace}local` by `given`.
fn is_named(expanded: &str, given: &str) -> bool {
    expanded == given || expanded.rsplit_once('}').is_some_and(|(_, local)| local == given)
}

/// The value that the caller gave to the variable `{namespace}local`.
#[inline]
pub fn external<T: Lexical>(options: &Options, expanded: &str) -> Result<Option<T>, Fault> {
    let Some((name, text)) = options.variables.iter().rfind(|it| is_named(expanded, &it.0)) else {
        return Ok(None);
    };
    T::from_lexical(text).map(Some).map_err(|_| {
        let local = name.rsplit('}').next().unwrap_or(name);
        let detail = Detail::display(&format_args!("{local}={text}"));
        fault!(Schema, "the external variable {} has a value of the wrong type", detail)
    })
}

/// Checks that each variable in `options` is exactly one external variable of the schema.
#[cold]
pub(crate) fn check_names(options: &Options, schema: &SchemaInfo) -> Result<(), Error> {
    for (name, _) in &options.variables {
        let message = match schema.external_variables.iter().filter(|it| is_named(it, name)).count()
        {
            1 => continue,
            0 => format!("the schema has no external variable named {name}"),
            _ => format!("several variables are named {name}: write {{namespace}}{name}"),
        };
        return Err(Error::new(ErrorKind::Schema, message));
    }
    Ok(())
}
