//! What is refused, and how that reads.

use super::*;
use crate::diagnostic::Code;
use crate::{Options, UnqualifiedPathStepPolicy};

/// The error of each line, as an `xs:string`.
fn errors(lines: &str, options: Options) -> String {
    let mut cx = Mock::default();
    cx.options = options;
    let reports = lines.lines().map(str::trim).filter(|line| !line.is_empty()).map(|text| {
        let error = compile(&binding(text), Primitive::String, &mut cx).expect_err(text);
        format!("{text}\n{}\n", rendered(&error))
    });
    reports.collect::<Vec<_>>().join("\n")
}

#[test]
fn syntax() {
    let lines = "
        (: nothing :)
        1 +
        (1
        1 2
        'open
        1 (: open
        $1
        1 = 1
        1 lt 2 lt 3
        1 + if (1) then 2 else 3
        if (1) then 2
        for $x in 1 return 2
        (1, 2)
        ()
        ../@id
        //cell
        ../*
        ancestor::root
        ../text()
        . | ..
        1 cast as xs:int
    ";
    insta::assert_snapshot!(errors(lines, Options::new()));
}

#[test]
fn types() {
    let lines = "
        $string + 1
        $string eq 1
        $hexBinary lt $hexBinary
        if ($date) then 1 else 2
        if ($boolean) then 1 else 'one'
        xs:int($date)
        ..
        ../cell['1']
        .[1]
        fn:count(1)
        fn:count(. except 1)
        xs:byte(300)
    ";
    insta::assert_snapshot!(errors(lines, Options::new()));
}

#[test]
fn functions() {
    let lines = "
        fn:tokenize('a', 'b')
        concatenate('a', 'b')
        nowhere:f()
        fn:concat('a')
        fn:not()
        fn:year-from-date($dateTime)
        dfdl:valueLength(., 'words')
        dfdl:byte('x123')
        dfdlx:bitAnd($int, $unsignedInt)
        dfdlx:bitNot($integer)
        dfdlx:lookAhead(-1, 8)
        dfdlx:lookAhead(500, 13)
        daf:twice(1, 2)
        daf:twice($date)
        daf:badType(1)
        daf:badPath(1)
    ";
    let options = Options::new()
        .function("twice", "crate::twice", &["xs:int"], "xs:long")
        .function("badType", "f", &["xs:token"], "int")
        .function("badPath", "f(); g", &["int"], "int");
    insta::assert_snapshot!(errors(lines, options));
}

#[test]
fn a_result_is_coerced_only_with_a_warning() {
    let mut cx = Mock::default();
    compile(&binding("$byte"), Primitive::Double, &mut cx).unwrap();
    assert!(cx.warnings.is_empty());
    let coerced = compile(&binding("'12'"), Primitive::Int, &mut cx).unwrap();
    assert_eq!((outcome(&coerced).as_str(), coerced.ty()), ("12", Primitive::Int));
    cx.options.tunables.allow_expression_result_coercion = false;
    let error = compile(&binding("'12'"), Primitive::Int, &mut cx).unwrap_err();
    insta::assert_snapshot!([&cx.warnings[0], &error].map(rendered).join("\n"));
}

#[test]
fn a_failure_that_depends_on_data_is_left_for_run_time() {
    assert!(compiled("1 idiv 0", Primitive::Int).is_err());
    assert!(compiled("1 idiv ../../zero", Primitive::Int).unwrap().fails());
    assert!(compiled("'noon'", Primitive::Time).unwrap().fails());
    assert!(compiled("fn:error()", Primitive::Int).unwrap().fails());
}

#[test]
fn a_step_without_a_prefix_follows_the_policy() {
    use crate::diagnostic::{Diagnostic, Span};
    use crate::front::expression::{Answer, Context, Query};

    /// Reports the meanings of a path's first step.
    struct Steps(Options);
    impl Context for Steps {
        fn resolve(&mut self, query: Query, span: Span) -> Result<Answer> {
            let Query::Value(path) = query else { panic!("not a path") };
            let names: Vec<_> = path.steps[0].names.iter().map(|name| name.expanded()).collect();
            Err(Diagnostic::error(Code::Path, span, names.join(" ")))
        }
        fn ancestor_index(&mut self, _: usize, span: Span) -> Result<Answer> {
            self.resolve(Query::OccursIndex, span)
        }
        fn options(&self) -> &Options {
            &self.0
        }
        fn warn(&mut self, _: Diagnostic) {}
    }

    let mut binding = binding("a");
    binding.namespaces = binding.namespaces.with(vec![("".into(), Some("urn:d".into()))]);
    for (policy, names) in [
        (UnqualifiedPathStepPolicy::NoNamespace, "{}a"),
        (UnqualifiedPathStepPolicy::DefaultNamespace, "{urn:d}a"),
        (UnqualifiedPathStepPolicy::PreferDefaultNamespace, "{urn:d}a {}a"),
    ] {
        let mut cx = Steps(Options::new());
        cx.0.tunables.unqualified_path_step_policy = policy;
        assert_eq!(compile(&binding, Primitive::Int, &mut cx).unwrap_err().message(), names);
    }
}

/// Shapes that grow with `n`, each with a size that must be accepted.
fn growing(n: usize) -> [(String, usize); 9] {
    let nest = |open: &str, close: &str| format!("{}$int{}", open.repeat(n), close.repeat(n));
    [
        (nest("(", ")"), 47),
        (nest("fn:abs(", ")"), 47),
        (nest("1 + (", ") * $int"), 47),
        (nest("if ($boolean) then ", " else 0"), 47),
        (nest("if ($boolean) then 1 else ", ""), 250),
        (nest("$int + ", ""), 250),
        (nest("$int eq 1 or ", ""), 5000),
        (nest("xs:int(dfdl:checkRangeInclusive(", ", 0, 1))"), 8),
        (format!("fn:count(../cell{})", " except ../cell[$int]".repeat(n)), 8),
    ]
}

#[test]
fn large_expressions_are_compiled_and_printed() {
    for (index, (_, size)) in growing(0).into_iter().enumerate() {
        let (text, mut cx) = (&growing(size)[index].0, Mock::default());
        let expr = checked(text, &mut cx).unwrap_or_else(|it| panic!("{index}: {}", rendered(&it)));
        let tokens = cx.print(&expr);
        assert!(source(quote::quote!(fn f() { #tokens })).contains("v."), "{index}");
    }
}

#[test]
fn larger_ones_are_refused() {
    let repeated = growing(23)[7].clone();
    for (index, (text, _)) in growing(20_000).into_iter().chain([repeated]).enumerate() {
        let error = checked(&text, &mut Mock::default()).map(drop).unwrap_err();
        assert_eq!(error.code(), Some(Code::Limit), "{index}");
    }
}
