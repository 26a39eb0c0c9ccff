//! Long documents in batches, bad rows, and limits.

use crate::Folder;

pub fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("ledger.xsd", include_str!("ledger.dfdl.xsd"));
    folder
}

/// Entries of several lengths.
pub fn entries(count: usize) -> String {
    (0..count).map(|it| format!("E{it},{}.25,name{}\n", it % 1000, it % 7)).collect()
}

/// A ledger with so many entries in each batch.
pub fn ledger(batches: &[usize]) -> String {
    let batch = |(id, &count): (usize, &usize)| format!("Bb{id}\n{}C{count}\n", entries(count));
    format!("H20260102\n{}", batches.iter().enumerate().map(batch).collect::<String>())
}

#[test]
fn a_document_in_batches_is_converted_as_a_whole_one_is() {
    let (folder, data) = (folder(), ledger(&[3, 9000, 0, 5]).replace("E8000,", "E-8000,"));
    for format in ["xml", "json"] {
        let run = |verb: &str, limit: &str, input: &[u8]| {
            let run = folder.run(&format!("{verb} ledger.xsd -V -I {format}{limit}"), input);
            run.ends(5, "/ledger/batch[2]/entry[8001]/id")
        };
        let infoset = run("parse", " --max-held-bytes 5000", data.as_bytes());
        assert!(infoset == run("parse", " --max-held-bytes 99000000", data.as_bytes()));
        assert!(data == run("unparse", " --max-held-bytes 5000", infoset.as_bytes()));
    }
}

#[test]
fn a_long_document_that_fails_leaves_no_file() {
    let (folder, data) = (folder(), ledger(&[9000]).replace("E8000,", "E8000;"));
    let run = folder.run("parse ledger.xsd -V -o out.xml --max-held-bytes 5000", data.as_bytes());
    run.ends(4, "/ledger/batch[1]/entry[8001]/id");
    assert!(!folder.path("out.xml").exists());
}

#[test]
fn bad_rows_are_listed_and_counted() {
    let folder = folder();
    let data = b"H20260102\nBx\nE1,2,a\nE2,two,b\nE3,4,c\n?\nC4\n";
    let run = |more: &str| {
        folder
            .run(&format!("parse ledger.xsd --rows /ledger/batch/entry --rejects bad {more}"), data)
    };
    let xml = run("-q").ends(7, "2 good rows, 2 set aside in bad");
    assert_eq!(xml.matches("<entry>").count(), 2);
    let lines: Vec<serde_json::Value> =
        folder.read("bad").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let expected = serde_json::json!({
        "row": 2, "offset": 20, "path": "/ledger/batch[1]/entry[2]/amount", "bytes": "45322C74776F2C620A",
        "message": "'two' is not a number that dfdl:textNumberPattern describes",
    });
    assert_eq!((&lines[0], &lines[1]["bytes"], lines.len()), (&expected, &"3F0A".into(), 2));

    run("--max-rejects 1 -o out.xml").ends(4, "raise the limit with --max-rejects N");
    assert!(!folder.path("out.xml").exists() && folder.read("bad").lines().count() == 1);
    run("-o bad").ends(2, "a file of its own");
    let good = ledger(&[2]);
    let run =
        folder.run("parse ledger.xsd --rows ledger/batch/entry --rejects bad", good.as_bytes());
    run.ends(0, "2 good rows, 0 set aside");
    assert_eq!(folder.read("bad"), "");
}

#[test]
fn bad_messages_are_set_aside() {
    let (folder, data) = (folder(), b"E1,2,a\nE2\nE3,4,c\n");
    let run =
        folder.run("parse ledger.xsd -r entry --stream --rejects bad -I jsonl --columns id", data);
    assert_eq!(run.ends(7, "2 good rows, 1 set aside"), "{\"id\":1}\n{\"id\":3}\n");
    assert!(folder.read("bad").starts_with(r#"{"row":2,"offset":7,"#));
    let arguments = "parse ledger.xsd -r entry --stream --rejects bad --max-rejects 1";
    folder.run(arguments, b"E\nE\nE\n").ends(4, "raise the limit with --max-rejects N");
}

#[test]
fn a_bad_line_of_a_copybook_is_set_aside() {
    let folder = Folder::new();
    folder.write("a.cpy", "       01 ITEM.\n          05 AMOUNT PIC 99.\n");
    let arguments =
        "parse a.cpy --encoding US-ASCII --records lines --rejects bad -I csv --columns AMOUNT";
    assert_eq!(
        folder.run(arguments, b"12\n3x\n45").ends(7, "2 good rows, 1 set"),
        "AMOUNT\n12\n45\n"
    );
    assert!(folder.read("bad").contains(r#""bytes":"33780A""#));
}

#[test]
fn rows_with_no_end_are_refused_before_anything_is_read() {
    for (root, complaint) in [("words", "does not show where it ends"), ("indexed", "held whole")] {
        let run = folder().run(&format!("parse ledger.xsd -r {root} --rejects bad"), b"");
        assert_eq!(run.ends(2, complaint), "");
    }
}

#[test]
fn a_limit_names_its_flag_which_sets_it() {
    let (folder, data) = (folder(), ledger(&[50]));
    for limit in ["--max-work 10", "-T max_work=10"] {
        let run =
            folder.run(&format!("parse ledger.xsd -V {limit}"), data.replace("C50", "").as_bytes());
        run.ends(4, "raise the limit with --max-work N");
    }
    folder.run("parse ledger.xsd -V -T max_work=many", b"").ends(2, "`many` is no value");
    folder.run("parse ledger.xsd -V --max-work 1000000", data.as_bytes()).ends(0, "");
}

#[test]
fn check_tells_what_is_held() {
    let folder = folder();
    let told = folder.run("check ledger.xsd --streaming", b"").ends(0, "");
    assert!(told.starts_with("every long array is taken in batches"), "{told}");
    let told = folder.run("check ledger.xsd -r indexed --streaming", b"").ends(0, "");
    assert!(told.starts_with("ledger.xsd:61: parsing holds all of `/indexed/entry`"), "{told}");
}

#[test]
fn gen_names_rows_and_tables() {
    let code = folder().run("gen ledger.xsd --rows /ledger/batch --table /ledger/batch/entry", b"");
    let code = code.ends(0, "");
    assert!(code.contains("Rows for BatchRows") && code.contains("Tabular for EntryRows"));
}

#[test]
fn errors_can_be_json() {
    let run =
        folder().run("parse ledger.xsd -V --error-format json", b"H20260102\nBx\nE1,y,a\nC1\n");
    let error: serde_json::Value =
        serde_json::from_str(run.stderr.lines().last().unwrap()).unwrap();
    assert_eq!((run.code, &error["kind"], &error["offset"]), (4, &"data".into(), &16.into()));
    assert_eq!(error["path"], "/ledger/batch[1]/entry[1]/amount");
}

#[test]
fn the_code_of_a_large_schema_is_kept_until_a_file_changes() {
    let folder = Folder::new();
    let old = std::time::SystemTime::now() - std::time::Duration::from_secs(60);
    let write = |name: &str, head: &str, body: &str| {
        folder.write(name, crate::text_schema("", head, "", body));
        std::fs::File::options()
            .write(true)
            .open(folder.path(name))
            .unwrap()
            .set_modified(old)
            .unwrap();
    };
    let root = |name: &str| {
        let words = "words ".repeat(40_000);
        format!(
            "<xs:group name='g'><xs:sequence><xs:element name='{name}' type='xs:string'>\
             <xs:annotation><xs:documentation>{words}</xs:documentation></xs:annotation>\
             </xs:element></xs:sequence></xs:group>"
        )
    };
    let run = |name: &str, generates: bool| {
        let run = folder.run("parse main.xsd --search-path lib -v", b"x");
        assert_eq!(run.stderr.contains("Time (generating)"), generates, "{name}");
        assert!(run.ends(0, "").contains(&format!("<{name}>x<")));
    };
    std::fs::create_dir(folder.path("lib")).unwrap();
    let body =
        "<xs:element name='r'><xs:complexType><xs:group ref='g'/></xs:complexType></xs:element>";
    write("main.xsd", "<xs:include schemaLocation='part.xsd'/>", body);
    write("lib/part.xsd", "", &root("one"));
    run("one", true);
    run("one", false);
    write("lib/part.xsd", "", &root("two"));
    run("two", true);
    write("part.xsd", "", &root("one"));
    run("one", true);
}
