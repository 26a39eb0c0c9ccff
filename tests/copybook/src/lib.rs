//! The code for the copybooks, with a module for each set of options in `build.rs`.

pub mod aligned {
    dfdl_runtime::include_schema!("aligned");
}

pub mod bdw {
    dfdl_runtime::include_schema!("bdw");
}

pub mod binary_lines {
    dfdl_runtime::include_schema!("binary_lines");
}

pub mod fixed {
    dfdl_runtime::include_schema!("fixed");
}

pub mod full {
    dfdl_runtime::include_schema!("full");
}

pub mod japanese {
    dfdl_runtime::include_schema!("japanese");
}

pub mod lines {
    dfdl_runtime::include_schema!("lines");
}

pub mod needed {
    dfdl_runtime::include_schema!("needed");
}

pub mod other_word {
    dfdl_runtime::include_schema!("other_word");
}

pub mod padded {
    dfdl_runtime::include_schema!("padded");
}

pub mod parcel {
    dfdl_runtime::include_schema!("parcel");
}

pub mod rdw {
    dfdl_runtime::include_schema!("rdw");
}

pub mod trip {
    dfdl_runtime::include_schema!("trip");
}
