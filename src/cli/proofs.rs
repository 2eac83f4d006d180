//! `rns prove` and `rns check`, and the files that they write.

use std::path::Path;
use std::{fs, io};

use super::arguments::Options;
use super::script::{Script, in_session};
use super::terminal;
use crate::files::{self, read_file};
use crate::interp::{Error, Evidence, Outcome};
use crate::proof::Certificate;

/// How the first line of each query ends. It marks the files that a later run may remove.
const QUERY_MARK: &str = "rests on the answer `unsat`.";

pub fn prove(file: &Path, certificate: Option<&Path>, smtlib: Option<&Path>, options: &Options) -> Outcome {
    in_session(options, |session| {
        certificate.map_or(Ok(()), require_replaceable)?;
        session.keep_proofs = smtlib.is_some() || certificate.is_some();
        Script::File(file).run_in(session)?;
        let evidence = require_some(file, session.prove_all()?)?;
        certificate.map_or(Ok(()), |path| write_certificates(path, &evidence))?;
        smtlib.map_or(Ok(()), |folder| write_queries(folder, &evidence))
    })
}

pub fn check(file: &Path, certificate: &Path, smtlib: Option<&Path>, options: &Options) -> Outcome {
    in_session(options, |session| {
        let certificates =
            Certificate::read_all(&read_file(certificate).map_err(Error::general)?).map_err(|reason| {
                Error::general(format!("{} is no certificate: {reason}", certificate.display()))
                    .hint("`rns prove FILE --certificate OUT.json` writes one")
            })?;
        Script::File(file).run_in(session)?;
        // The verdict is the checker's alone, whatever a search in the script came to.
        session.outcome = Outcome::Done;
        let evidence = require_some(file, session.check_all(certificates)?)?;
        smtlib.map_or(Ok(()), |folder| write_queries(folder, &evidence))
    })
}

fn require_some(file: &Path, evidence: Vec<Evidence>) -> Result<Vec<Evidence>, Error> {
    if evidence.is_empty() {
        return Err(Error::general(format!(
            "{} declares no system or lemma, so nothing is proved",
            file.display()
        ))
        .hint("for a system from a module, `complete` or `discover`, call `prove(S)` in a script")
        .hint("for its certificate, give this command the file that `print(source(S))` writes"));
    }
    Ok(evidence)
}

fn cannot_write(path: &Path, error: &io::Error) -> Error {
    Error::general(format!("cannot write {}: {error}", path.display()))
}

fn require_replaceable(path: &Path) -> Result<(), Error> {
    if files::is_precious(path, Certificate::is_meant) {
        return Err(Error::general(format!("{} is no certificate, so it is not replaced", path.display()))
            .hint("choose another name, or remove the file"));
    }
    Ok(())
}

fn write_certificates(path: &Path, evidence: &[Evidence]) -> Result<(), Error> {
    let proved: Vec<Certificate> =
        evidence.iter().filter(|it| it.is_proved).map(|it| it.certificate.clone()).collect();
    if proved.is_empty() {
        terminal::note(&format!("nothing is proved, so {} is not written", path.display()));
        return Ok(());
    }
    files::replace(path, &Certificate::write_all(&proved)).map_err(Error::general)?;
    if proved.len() < evidence.len() {
        terminal::note(&format!("{} holds certificates only for what is proved", path.display()));
    }
    Ok(())
}

fn is_our_query(path: &Path) -> bool {
    let is_numbered =
        path.file_stem().and_then(|stem| stem.to_str()).is_some_and(|stem| stem.parse::<u64>().is_ok());
    let is_marked = || {
        fs::read_to_string(path)
            .is_ok_and(|text| text.lines().next().is_some_and(|line| line.ends_with(QUERY_MARK)))
    };
    path.extension().is_some_and(|extension| extension == "smt2") && is_numbered && is_marked()
}

/// The folder ends up with the queries of this run, and those of no other.
fn write_queries(folder: &Path, evidence: &[Evidence]) -> Result<(), Error> {
    let queries =
        evidence.iter().flat_map(|evidence| evidence.queries.iter().map(move |query| (evidence, query)));
    let named: Vec<_> = queries
        .zip(1..)
        .map(|(query, number): (_, u64)| (folder.join(format!("{number:05}.smt2")), query))
        .collect();
    if let Some((taken, _)) = named.iter().find(|(path, _)| path.exists() && !is_our_query(path)) {
        return Err(Error::general(format!("{} is no query of rns, so it is not replaced", taken.display()))
            .hint("choose another folder"));
    }
    let write = || {
        fs::create_dir_all(folder)?;
        for entry in fs::read_dir(folder)? {
            Some(entry?.path()).filter(|path| is_our_query(path)).map_or(Ok(()), fs::remove_file)?;
        }
        named.iter().try_for_each(|(path, (evidence, query))| {
            let standing = if evidence.is_proved { "The proof" } else { "An unfinished proof" };
            let subject = &evidence.certificate.subject;
            fs::write(
                path,
                format!("; {standing} of {subject} {QUERY_MARK}\n(set-logic ALL)\n{}", query.script()),
            )
        })
    };
    write().map_err(|error| cannot_write(folder, &error))?;
    terminal::note(&format!("wrote {} queries into {}; each must be unsat", named.len(), folder.display()));
    Ok(())
}
