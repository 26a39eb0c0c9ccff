//! What `-o` does to targets that are not plain files.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::symlink;

use crate::Folder;

#[test]
fn a_name_for_standard_output_adds_to_it() {
    let folder = Folder::new();
    let code = folder.run("gen gust.xsd", b"").ends(0, "");
    symlink("/dev/stdout", folder.path("link")).unwrap();
    for name in ["/dev/stdout", "/dev/fd/1", "link"] {
        let mut log = File::create(folder.path("log")).unwrap();
        log.write_all(b"before\n").unwrap();
        let mut command = folder.command(&format!("gen gust.xsd -o {name}"));
        assert!(command.stdout(log.try_clone().unwrap()).status().unwrap().success());
        log.write_all(b"after\n").unwrap();
        assert!(folder.read("log") == format!("before\n{code}after\n"), "{name}");
    }
}

#[test]
fn a_link_to_a_file_stays_a_link() {
    let folder = Folder::new();
    symlink("real.rs", folder.path("link.rs")).unwrap();
    for flags in ["", " --infoset"] {
        folder.run(&format!("gen gust.xsd -o link.rs{flags}"), b"").ends(0, "");
        folder.run(&format!("gen gust.xsd -o real.rs --check{flags}"), b"").ends(0, "");
        assert!(fs::symlink_metadata(folder.path("link.rs")).unwrap().is_symlink());
    }
    symlink("loop", folder.path("loop")).unwrap();
    folder.run("gen gust.xsd -o loop", b"").ends(6, "too many levels");
}
