//! Compiles generated code with rustc, caches it by content, and runs it in child processes.
//!
//! This is the machinery under the `dfdl` command and the TDML runner. A program that knows its
//! schema when it is built should use dfdl-build instead.
//!
//! A [`Module`] is the code for one root element. A [`Compiler`] batches the modules that it has
//! not seen before into programs, each linked against one prebuilt dfdl-runtime. A [`Process`]
//! runs a program and passes it [`Request`]s; a [`Pipeline`] runs it on one input of any size.

#![warn(missing_docs)]

mod cache;
mod compiler;
mod error;
mod hex;
mod inspection;
mod module;
mod pipeline;
mod process;
mod progress;
mod runtime;
mod rustc;
mod toolchain;

/// The files that are also compiled into each program.
mod worker {
    pub mod call;
    #[cfg(test)]
    mod split;
    pub mod wire;
}

pub use cache::Cache;
pub use compiler::{Compiled, Compiler, Entry};
pub use error::Error;
pub use hex::{hex_dump, hex_excerpt};
pub use module::Module;
pub use pipeline::Pipeline;
pub use process::{Crash, Process};
pub use progress::Progress;
pub use toolchain::Profile;
#[doc(hidden)]
pub use worker::call::Window;
pub use worker::call::{
    Count, Direction, Event, Excerpt, Flow, Format, Limit, Manner, Output, PROTOCOL_VERSION,
    Problem, ProblemKind, Rejected, Report, Request, Share, Table, TableFormat, Timing,
};
pub use worker::wire::{Wire, serve};
