use crate::assert_refused;
use formats::{AtomicFile, ensure_writable_folder, write_atomically};
use std::{fs, io::Write};

#[test]
fn an_unfinished_file_leaves_the_earlier_one_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/report.csv");
    write_atomically(&path, "earlier").unwrap();
    let mut file = AtomicFile::create(&path).unwrap();
    file.write_all(&[b'x'; 100_000]).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
    drop(file);
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    write_atomically(&path, "later").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "later");
}

#[test]
fn a_folder_that_cannot_be_made_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("taken");
    fs::write(&file, "").unwrap();
    assert_refused(ensure_writable_folder(&file), &["taken", "cannot be written"]);
    assert_refused(write_atomically(file.join("below"), ""), &["below", "cannot be written"]);
    assert_refused(write_atomically(folder.path(), ""), &["cannot be written"]);
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_permissions_are_ordinary() {
    let folder = tempfile::tempdir().unwrap();
    let [plain, target, link] = ["plain", "target", "link"].map(|name| folder.path().join(name));
    fs::write(&plain, "").unwrap();
    write_atomically(&target, "earlier").unwrap();
    std::os::unix::fs::symlink(&target, &link).unwrap();
    write_atomically(&link, "later").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&target).unwrap(), "later");
    assert_eq!(target.metadata().unwrap().permissions(), plain.metadata().unwrap().permissions());
}
