//! The code of several schemas, some of which share the name of a root or of a file.

#![deny(warnings)]

pub mod bits {
    pub mod high {
        dfdl_runtime::include_schema!("high");
    }

    pub mod low {
        dfdl_runtime::include_schema!("low");
    }

    pub mod mixed {
        dfdl_runtime::include_schema!("mixed");
    }

    pub mod note {
        dfdl_runtime::include_schema!("note");
    }
}

pub mod conversions {
    dfdl_runtime::include_schema!("conversions");
}

pub mod depot {
    dfdl_runtime::include_schema!("depot");
}

pub mod flat {
    dfdl_runtime::include_schema!("flat");
}

pub mod idiomatic {
    dfdl_runtime::include_schema!("idiomatic");
}

pub mod idiomatic_values {
    dfdl_runtime::include_schema!("idiomatic_values");
}

pub mod items {
    dfdl_runtime::include_schema!("items");
}

pub mod messages {
    dfdl_runtime::include_schema!("messages");
}

pub mod options {
    dfdl_runtime::include_schema!("options");
}

pub mod route_v1 {
    dfdl_runtime::include_schema!("route_v1");
}

pub mod route_v2 {
    dfdl_runtime::include_schema!("route_v2");
}

pub mod values {
    dfdl_runtime::include_schema!("values");
}
