//! Makes a missing feature of dfdl-runtime a clear error when the code is compiled.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::Generated;

impl Generated {
    /// [`code`](Self::code), and then a check for each of the
    /// [`runtime_features`](Self::runtime_features) that says how to turn it on.
    pub fn code_with_feature_checks(&self) -> String {
        let check = |feature: &&str| {
            let name = match *feature {
                // Either format of infoset can be used without the other.
                "json" => return None,
                "xml" => format_ident!("infoset"),
                _ => format_ident!("{}", feature.replace('-', "_")),
            };
            Some(quote!(rt::feature::#name!(#feature);))
        };
        let checks: TokenStream = self.runtime_features().iter().filter_map(check).collect();
        let checks = syn::parse2(checks).expect("calls of macros are items");
        self.code().to_owned() + &prettyplease::unparse(&checks)
    }
}
