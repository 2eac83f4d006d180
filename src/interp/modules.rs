//! `use`: loading a module once, and taking over its names and its field.

use std::path::{Path, PathBuf};

use super::library::STANDARD_MODULES;
use super::scope::Module;
use super::{Error, Host, Result, Session};
use crate::budget;
use crate::notation::listed;
use crate::span::Span;
use crate::syntax::ast::Ident;

impl Session {
    pub(super) fn use_library(&mut self, package: &Ident, name: &Ident, importer: usize) -> Result<()> {
        let names = || STANDARD_MODULES.iter().map(|(name, _)| *name);
        let Some((_, text)) =
            STANDARD_MODULES.iter().find(|(known, _)| &*package.name == "std" && *known == &*name.name)
        else {
            let error = Error::new(
                format!("there is no module `{}.{}`", package.name, name.name),
                package.span.to(name.span),
            )
            .suggest(&name.name, names());
            return Err(error.hint(format!(
                "the library has {}; a file is `use \"path.rns\"`",
                listed(names().map(|name| format!("std.{name}")))
            )));
        };
        let title = format!("std.{}", name.name);
        self.import(PathBuf::from(&title), &title, Path::new(""), name.span, importer, |_| {
            Ok((*text).to_owned())
        })
    }

    pub(super) fn use_file(&mut self, path: &Path, span: Span, importer: usize) -> Result<()> {
        let key = path.canonicalize().map_err(|error| {
            Error::new(format!("cannot read {}: {error}", path.display()), span)
                .hint("paths are relative to the file that uses them")
        })?;
        let read = |host: &dyn Host| host.read(&key).map_err(|message| Error::new(message, span));
        self.import(
            key.clone(),
            &path.display().to_string(),
            path.parent().unwrap_or(Path::new("")),
            span,
            importer,
            read,
        )
    }

    fn import(
        &mut self,
        key: PathBuf,
        title: &str,
        folder: &Path,
        span: Span,
        importer: usize,
        read: impl FnOnce(&dyn Host) -> Result<String>,
    ) -> Result<()> {
        let module = match self.loaded.get(&key) {
            Some(Some(module)) => *module,
            Some(None) => {
                return Err(Error::new(format!("import cycle: {title} is still being loaded"), span)
                    .hint("move what both files need into a third"));
            }
            None => {
                let (text, module) = (read(&*self.host)?, self.modules.len());
                self.modules.push(Module::default());
                self.loaded.insert(key.clone(), None);
                budget::recurse(|| self.run_module(module, title, &text, folder))?;
                self.loaded.insert(key, Some(module));
                module
            }
        };
        // Each name once, as it stands at the end of the module.
        let mut seen = rustc_hash::FxHashSet::default();
        let exported: Vec<_> = self.modules[module]
            .bindings()
            .iter()
            .rev()
            .filter(|(name, _)| &**name != "ans" && seen.insert(name))
            .cloned()
            .collect();
        exported.into_iter().rev().for_each(|(name, value)| self.bind(importer, name, value));
        if let Some(field) = self.modules[module].field.clone() {
            self.make_current(importer, field);
        }
        Ok(())
    }
}
