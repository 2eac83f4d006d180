//! Pictures, and the files that they may and may not replace.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::Command;

use crate::support::{RNS, Run, printed, read};

/// The folder is both the current one and the home.
fn run_at_home(folder: &Path, script: &str) -> Run {
    Run::of(Command::new(RNS).args(["-e", script]).current_dir(folder).env("HOME", folder), b"")
}

fn plot(folder: &Path, file: &str, size: usize) -> Run {
    run_at_home(
        folder,
        &format!("field F {{ x' = 1 }}; plot(rules(operator(F), lex(x)), size: {size}, file: \"{file}\")"),
    )
}

#[test]
fn a_plot_replaces_only_a_plot_and_needs_its_extension() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, drawing) = (folder.path(), "<svg xmlns=\"http://www.w3.org/2000/svg\"/>");
    for (name, text) in [("mine.rns", "let a = 1"), ("notes.svg", "let a = 1"), ("drawing.svg", drawing)] {
        fs::write(folder.join(name), text).unwrap();
        plot(folder, name, 3).exits(2);
        assert_eq!(read(folder.join(name)), text);
    }
    assert!(plot(folder, "new.png", 3).exits(2).err.contains(".svg"));
    plot(folder, "~/new.svg", 3).exits(0);
    let small = read(folder.join("new.svg"));
    plot(folder, "new.svg", 5).exits(0);
    assert!(read(folder.join("new.svg")).len() > small.len());
    assert_eq!(fs::read_dir(folder).unwrap().count(), 4);
}

#[test]
fn replacing_a_file_keeps_its_links_and_its_mode() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, picture) = (folder.path(), folder.path().join("a.svg"));
    plot(folder, "a.svg", 3).exits(0);
    symlink("a.svg", folder.join("link.svg")).unwrap();
    fs::set_permissions(&picture, fs::Permissions::from_mode(0o600)).unwrap();
    plot(folder, "link.svg", 9).exits(0);
    assert!(folder.join("link.svg").is_symlink() && read(&picture).contains(">9<"));
    assert_eq!(picture.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    fs::set_permissions(&picture, fs::Permissions::from_mode(0o400)).unwrap();
    plot(folder, "a.svg", 3).exits(2);
}

#[test]
fn a_module_may_be_in_the_home_folder() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mine.rns"), "let a = 7").unwrap();
    assert_eq!(run_at_home(folder.path(), "use \"~/mine.rns\"; a").exits(0).out, "7\n");
}

#[test]
fn only_a_complete_system_has_irreducible_monomials() {
    let pictures = printed("use std.airy; plot(rules(airy.operator, airy.order)); plot(airy)");
    assert!(!pictures[0].contains("irreducible") && pictures[1].contains("irreducible"));
}

#[test]
fn long_names_lie_within_the_picture() {
    let (folder, name) = (tempfile::tempdir().unwrap(), "a_generator_with_a_long_name");
    let script = format!(
        "field F {{ {name}1' = 1, {name}2' = 1, {name}3' = 1 }}
         plot(rules(operator(F), lex({name}1, {name}2, {name}3)), size: 1, file: \"a.svg\")"
    );
    run_at_home(folder.path(), &script).exits(0);
    let picture = read(folder.path().join("a.svg"));
    let number = |line: &str, key: &str| {
        line.split(key).nth(1).unwrap().split('"').next().unwrap().parse::<usize>().unwrap()
    };
    for label in picture.lines().filter(|line| line.contains(name)) {
        // A letter is seven units wide at most, on average.
        let (x, length) = (number(label, " x=\""), 7 * label.split(['>', '<']).nth(2).unwrap().len());
        let before = if label.contains("\"end\"") { length } else { length / 2 };
        assert!(before <= x && x - before + length <= number(&picture, " width=\""), "{label}");
    }
}
