//! Large inputs either fit or are refused with status 3.

#![cfg(target_os = "linux")]

use crate::support::program::{self, Folder, Run};
use std::{fs, io::Write, process::Command};

/// Runs the program within an address space of so many MiB.
fn within(mebibytes: u32, folder: &Folder, arguments: &str) -> Run {
    let script = format!("ulimit -v {} && exec \"$0\" {arguments}", mebibytes << 10);
    Run::of(Command::new("sh").args(["-c", &script, program::path()]).current_dir(folder.path()))
}

/// A gzip file of `head` and then about so many MiB of `piece`.
fn packed(head: &str, piece: &str, mebibytes: usize) -> Vec<u8> {
    let member = |text: &str| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(text.as_bytes()).unwrap();
        packer.finish().unwrap()
    };
    [member(head), member(&piece.repeat((1 << 20) / piece.len())).repeat(mebibytes)].concat()
}

#[test]
fn repeated_rows_take_no_more_memory_than_their_text() {
    let folder = Folder::with(&[]);
    folder.write("t.csv.gz", packed("a,b,c,d,e,f,g,h\n", "0,1,0,1,0,1,0,1\n1,1,0,0,1,1,0,0\n", 160));
    assert_eq!(
        within(640, &folder, "solve t.csv.gz --count -j 1").exits(0).stdout.lines().last(),
        Some("solutions: 2")
    );
}

#[test]
#[ignore = "needs 2 GB of memory and an optimised build"]
fn a_gigabyte_of_repeated_rows_fits() {
    let folder = Folder::with(&[]);
    folder.write("t.csv.gz", packed("a,b,c,d\n", "0,1,0,1\n1,1,0,0\n", 1000));
    assert_eq!(
        within(4096, &folder, "solve t.csv.gz --count -j 2").exits(0).stdout.lines().last(),
        Some("solutions: 2")
    );
}

#[test]
fn inputs_are_counted_before_they_are_parsed() {
    let folder = Folder::with(&[]);
    folder.write("m.json.gz", packed("{\"variables\": {\"x\": [", "1,", 60));
    within(256, &folder, "compile m.json.gz").fails(3, &["items in a model file"]);
    folder.write("t.csv.gz", packed("a\n", "x", 130));
    within(512, &folder, "compile t.csv.gz").fails(3, &["bytes in one line"]);
}

#[test]
fn running_out_of_memory_is_status_3_and_leaves_no_file() {
    let folder = Folder::with(&[("m.toml", "[variables]\nx = { values = 'bool', shape = [4000000] }")]);
    within(128, &folder, "compile m.toml -o m.gacb -j 1").fails(3, &["out of memory"]);
    folder.write("m.toml", "[variables]\nx = 'bool'");
    within(128, &folder, "compile m.toml -o m.gacb -j 64").fails(3, &["error"]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
