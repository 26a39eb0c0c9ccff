//! The code of three schemas, two of which have a root named `frame`.

#![deny(warnings)]

pub mod items {
    dfdl_runtime::include_schema!("items");
}

pub mod messages {
    dfdl_runtime::include_schema!("messages");
}

pub mod options {
    dfdl_runtime::include_schema!("options");
}
