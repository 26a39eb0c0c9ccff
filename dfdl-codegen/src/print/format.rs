//! Turns tokens into formatted source.
//!
//! Items are taken one at a time, as the syntax tree of a whole large module is slow to build and free.

use proc_macro2::TokenStream;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Item, ItemMod, Token};

pub fn format(items: TokenStream) -> syn::Result<String> {
    let print_all = |input: ParseStream<'_>| {
        let mut source = String::new();
        while !input.is_empty() {
            let ahead = input.fork();
            ahead.call(Attribute::parse_outer)?;
            source += &if ahead.peek(Token![mod]) { module(input)? } else { item(input.parse()?) };
        }
        Ok(source)
    };
    print_all.parse2(items)
}

fn item(item: Item) -> String {
    prettyplease::unparse(&syn::File { shebang: None, attrs: Vec::new(), items: vec![item] })
}

/// Each item is printed in a module of its own, so that its lines are indented and wrapped for one.
fn module(input: ParseStream<'_>) -> syn::Result<String> {
    let (mut attrs, mut source) = (input.call(Attribute::parse_outer)?, String::new());
    input.parse::<Token![mod]>()?;
    let ident: syn::Ident = input.parse()?;
    let inner;
    syn::braced!(inner in input);
    while !inner.is_empty() {
        let text = item(Item::Mod(ItemMod {
            attrs: std::mem::take(&mut attrs),
            vis: syn::Visibility::Inherited,
            unsafety: None,
            mod_token: Default::default(),
            ident: ident.clone(),
            content: Some((Default::default(), vec![inner.parse()?])),
            semi: None,
        }));
        let text = text.strip_suffix("}\n").unwrap_or(&text);
        source +=
            if source.is_empty() { text } else { text.split_once('\n').unwrap_or_default().1 };
    }
    Ok(if source.is_empty() { source } else { source + "}\n" })
}
