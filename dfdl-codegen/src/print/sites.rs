//! The table that turns the number of a site into an element path and a schema location.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::diagnostic::Sources;
use crate::front::shape::Shapes;
use crate::plan::Variable;
use crate::steps::Sites;

/// The static `SCHEMA`. File names are relative to `folder`, so that output is the same anywhere.
pub fn table(
    sites: &Sites,
    shapes: &Shapes,
    variables: &[Variable],
    sources: &Sources,
    folder: &Path,
) -> TokenStream {
    let (mut files, mut numbers, mut rows) = (Vec::new(), HashMap::new(), Vec::new());
    for site in sites.all() {
        let name = site.slot.map_or("", |slot| &shapes[site.shape][slot].name);
        let location = sources.location(site.span);
        let file = *numbers.entry(location.path).or_insert_with(|| {
            files.push(file_name(location.path, folder));
            files.len() - 1
        });
        let (parent, number) = match sites.users(site.shape) {
            [] => (quote!(Root), None),
            [only] => (quote!(In), Some(only.0)),
            _ => (quote!(Shared), Some(site.shape.0)),
        };
        let number = number.map(Literal::usize_unsuffixed).into_iter();
        let [file, line] = [file, location.line].map(Literal::usize_unsuffixed);
        rows.push(quote!(rt::Site(#name, rt::Parent::#parent #((#number))*, #file, #line)));
    }
    let variables = variables.iter().filter(|it| it.is_external).map(|it| &it.expanded_name);
    quote! {
        static SCHEMA: rt::SchemaInfo = rt::SchemaInfo {
            files: &[#(#files),*],
            sites: &[#(#rows),*],
            external_variables: &[#(#variables),*],
        };
    }
}

/// The text of each of the files in `SCHEMA`.
pub fn texts(sites: &Sites, sources: &Sources) -> Vec<String> {
    let mut seen = HashSet::new();
    let spans = sites.all().iter().map(|site| site.span);
    let firsts = spans.filter(|span| seen.insert(sources.location(*span).path));
    firsts.map(|span| sources.document_text(span).to_owned()).collect()
}

fn file_name(path: &Path, folder: &Path) -> String {
    let below = path.strip_prefix(folder).ok().filter(|relative| relative.is_relative());
    let parts = below.unwrap_or(Path::new(path.file_name().unwrap_or_default())).iter();
    parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}
