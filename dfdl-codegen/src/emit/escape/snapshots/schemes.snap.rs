static ESCAPE_SCHEME_0: &rt::EscapeScheme = &rt::EscapeScheme {
    kind: rt::EscapeKind::Character {
        escape: '~',
        policy: rt::EscapeCharacterPolicy::All,
    },
    escape_escape: Some('%'),
    extra: rt::Text::borrowed(" é"),
};
static ESCAPE_SCHEME_1: &rt::EscapeScheme = &rt::EscapeScheme {
    kind: rt::EscapeKind::Block {
        start: "< ",
        end: ">",
        generate: rt::GenerateEscapeBlock::Always,
    },
    escape_escape: Some('\t'),
    extra: rt::Text::borrowed(""),
};
fn character(text: &str) -> ::core::result::Result<String, rt::Fault> {
    escaped(text, ESCAPE_SCHEME_0)
}
fn block(text: &str) -> ::core::result::Result<String, rt::Fault> {
    escaped(text, ESCAPE_SCHEME_1)
}
fn computed(text: &str, v: &Inputs) -> ::core::result::Result<String, rt::Fault> {
    escaped(
        text,
        &rt::EscapeScheme {
            kind: rt::EscapeKind::Character {
                escape: rt::EscapeScheme::parse_escape(v.string.as_str())?,
                policy: rt::EscapeCharacterPolicy::All,
            },
            escape_escape: rt::EscapeScheme::parse_escape_escape(v.string.as_str())?,
            extra: rt::Text::borrowed(" é"),
        },
    )
}
