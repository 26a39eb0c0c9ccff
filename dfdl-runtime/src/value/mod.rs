//! The values of elements other than numbers and calendars, and their text.

pub mod blank;
pub mod boolean;
mod buffer;
mod bytes;
pub mod enumeration;
mod inline;
pub mod lexical;
pub mod nillable;
pub mod owned;
#[cfg(feature = "serde")]
mod serde;
mod text;
pub mod xml_char;

pub use buffer::ByteBuf;
pub use bytes::Bytes;
pub use text::{Text, TextBuf};

/// Implements equality in both directions between a value type and types that convert to `$target`.
macro_rules! compare_with {
    ($value:ty as $target:ty: $([$($generics:tt)*] $other:ty),* $(,)?) => {$(
        impl<$($generics)*> PartialEq<$other> for $value {
            #[inline]
            fn eq(&self, other: &$other) -> bool {
                **self == *AsRef::<$target>::as_ref(other)
            }
        }

        impl<$($generics)*> PartialEq<$value> for $other {
            #[inline]
            fn eq(&self, other: &$value) -> bool {
                other == self
            }
        }
    )*};
}
use compare_with;

/// Makes a value type compare, hash and borrow as the `$target` that `$view` gives.
macro_rules! behave_as {
    ($value:ident, $target:ty, $view:ident) => {
        impl core::ops::Deref for $value<'_> {
            type Target = $target;

            #[inline]
            fn deref(&self) -> &$target {
                self.$view()
            }
        }

        impl AsRef<$target> for $value<'_> {
            #[inline]
            fn as_ref(&self) -> &$target {
                self
            }
        }

        impl core::borrow::Borrow<$target> for $value<'_> {
            #[inline]
            fn borrow(&self) -> &$target {
                self
            }
        }

        impl PartialEq<$value<'_>> for $value<'_> {
            #[inline]
            fn eq(&self, other: &$value<'_>) -> bool {
                **self == **other
            }
        }

        impl Eq for $value<'_> {}

        impl PartialOrd for $value<'_> {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<core::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl Ord for $value<'_> {
            #[inline]
            fn cmp(&self, other: &Self) -> core::cmp::Ordering {
                (**self).cmp(other)
            }
        }

        impl core::hash::Hash for $value<'_> {
            fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
                (**self).hash(state);
            }
        }

        impl Default for $value<'_> {
            #[inline]
            fn default() -> Self {
                Self::borrowed(Default::default())
            }
        }

        impl<'a> From<&'a $target> for $value<'a> {
            #[inline]
            fn from(value: &'a $target) -> Self {
                Self::borrowed(value)
            }
        }

        impl crate::value::owned::IntoOwned for $value<'_> {
            type Owned = $value<'static>;

            #[inline]
            fn into_owned(self) -> Self::Owned {
                $value::into_owned(self)
            }
        }
    };
}
use behave_as;
