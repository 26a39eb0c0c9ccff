//! Turns the rows of `pages.rs` into constants.
//!
//! Each constant points at a static of its own, and nothing but a search by name refers to them
//! all. So the linker keeps only the tables that a schema uses.

/// The content of a file in `data/encodings`.
macro_rules! table {
    ($file:literal) => {
        include_bytes!(concat!("../../data/encodings/", $file, ".bin"))
    };
}

/// As `table!`, but empty without the feature. Neither generated code nor a search by name
/// reaches such a page then.
#[cfg(not(feature = "encodings"))]
macro_rules! large_table {
    ($file:literal) => {
        &[]
    };
}
#[cfg(feature = "encodings")]
pub(super) use table as large_table;

macro_rules! page {
    ($name:literal [MultiByte $ascii:ident]) => {{
        static PAGE: MultiByte = MultiByte::new($name, AsciiBytes::$ascii, large_table!($name));
        Encoding::MultiByte(&PAGE)
    }};
    ($name:literal [DoubleByte]) => {{
        static PAGE: DoubleByte = DoubleByte::new($name, large_table!($name));
        Encoding::DoubleByte(&PAGE)
    }};
    ($name:literal [Shifted $double_bytes:literal]) => {{
        static PAGE: Shifted = Shifted::new($name, table!($name), large_table!($double_bytes));
        Encoding::Shifted(&PAGE)
    }};
    ($name:literal [$single_byte:ident]) => {{
        static PAGE: CodePage = CodePage::split_off($name, table!($name)).0;
        Encoding::$single_byte(&PAGE)
    }};
}

macro_rules! pages {
    ($($constant:ident $name:literal $kind:tt)*) => {
        use super::declare::{large_table, page, table};
        use super::multi_byte::AsciiBytes;
        use super::{CodePage, DoubleByte, Encoding, MultiByte, Shifted};

        $(#[doc = $name] pub const $constant: Encoding = page!($name $kind);)*

        /// All of them.
        pub static ALL: &[Encoding] = &[$($constant),*];
    };
}

/// Makes pages of a type the same only if they are one static, so no table is ever compared.
macro_rules! identify_by_address {
    ($page:ty) => {
        impl PartialEq for $page {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                core::ptr::eq(self, other)
            }
        }

        impl Eq for $page {}

        impl core::hash::Hash for $page {
            fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
                self.name().hash(state);
            }
        }

        impl core::fmt::Debug for $page {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.write_str(self.name())
            }
        }
    };
}

#[cfg(not(feature = "encodings"))]
pub(super) use large_table;
pub(super) use {identify_by_address, page, pages, table};
