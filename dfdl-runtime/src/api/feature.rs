//! For each feature, a macro that says so if it is off, since a build script cannot see that.

#[doc(hidden)]
#[macro_export]
macro_rules! __feature_is_on {
    ($name:literal) => {};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __feature_is_off {
    ($name:literal) => {
        ::core::compile_error!(::core::concat!(
            "this schema needs the feature `",
            $name,
            "` of dfdl-runtime: run `cargo add dfdl-runtime --features ",
            $name,
            "`"
        ));
    };
}

macro_rules! checks {
    ($($check:ident: $($feature:literal)|+,)*) => {$(
        #[cfg(not(any($(feature = $feature),+)))]
        pub use __feature_is_off as $check;
        #[cfg(any($(feature = $feature),+))]
        pub use __feature_is_on as $check;
    )*};
}

checks! {
    arrow: "arrow",
    encodings: "encodings",
    gzip: "gzip",
    infoset: "xml" | "json",
    locales: "locales",
    math: "math",
    serde: "serde",
    std: "std",
    time_zones: "time-zones",
}
