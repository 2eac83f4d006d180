//! The open documents, and the thread that checks them. Any edit stops the check under way.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use lsp_server::{Message, Notification};
use serde_json::{Value as Json, json};

use super::findings::Examination;
use super::text;
use crate::budget::{self, Budget};
use crate::files::read_file;
use crate::interp::{Glossary, Session, Silent};

/// After so long, what is known is shown without waiting for the rest, so that old errors do not linger.
const INTERIM: Duration = Duration::from_secs(1);

type Outbox = Box<dyn Fn(Message) + Send>;

struct Document {
    text: Arc<str>,
    version: Option<i64>,
    known: Known,
}

/// What the last text that parsed has left.
#[derive(Clone)]
pub struct Known {
    pub glossary: Arc<Glossary>,
    /// Whether that is the present text, and all its declarations ran. Otherwise the values may be others by now.
    pub has_final_values: bool,
}

struct State {
    documents: BTreeMap<String, Document>,
    /// Those that wait for a check. The last is next.
    due: Vec<String>,
    /// Set when the check under way is out of date.
    is_stale: Arc<AtomicBool>,
    /// `None` once the client has gone.
    send: Option<Outbox>,
}

struct Shared {
    state: Mutex<State>,
    has_changed: Condvar,
}

pub struct Workspace {
    shared: Arc<Shared>,
    /// For a document that has not been run yet.
    predefined: Arc<Glossary>,
}

/// The texts of files: as the editor has them, or else as they are on disk.
pub struct Texts(BTreeMap<PathBuf, Arc<str>>);

impl Texts {
    /// For a canonical path.
    pub fn read(&self, path: &Path) -> Result<String, String> {
        match self.0.get(path) {
            Some(text) => Ok(text.to_string()),
            None if path.is_file() => read_file(path),
            // A pipe or a terminal might never end, and standard input is the protocol.
            None => Err(format!("{} is no plain file, so the editor does not read it", path.display())),
        }
    }
}

impl State {
    fn texts(&self) -> Texts {
        let on_disk = |(uri, document): (&String, &Document)| {
            Some((text::path_of(uri)?.canonicalize().ok()?, document.text.clone()))
        };
        Texts(self.documents.iter().filter_map(on_disk).collect())
    }

    fn publish(&self, uri: &str, diagnostics: &[Json]) {
        let mut params = json!({ "uri": uri, "diagnostics": diagnostics });
        if let Some(version) = self.documents.get(uri).and_then(|it| it.version) {
            params["version"] = version.into();
        }
        if let Some(send) = &self.send {
            send(Notification::new("textDocument/publishDiagnostics".to_owned(), params).into());
        }
    }
}

impl Workspace {
    pub fn start(send: impl Fn(Message) + Send + 'static, budget: Budget) -> std::io::Result<Self> {
        let (documents, due, is_stale) = Default::default();
        let state = Mutex::new(State { documents, due, is_stale, send: Some(Box::new(send)) });
        let shared = Arc::new(Shared { state, has_changed: Condvar::new() });
        let theirs = shared.clone();
        std::thread::Builder::new().stack_size(budget::STACK).spawn(move || theirs.keep_checking(&budget))?;
        Ok(Workspace { shared, predefined: Arc::new(Glossary::of(&Session::new(Box::new(Silent)))) })
    }

    pub fn text(&self, uri: &str) -> Option<Arc<str>> {
        Some(self.shared.lock().documents.get(uri)?.text.clone())
    }

    pub fn known(&self, uri: &str) -> Option<Known> {
        Some(self.shared.lock().documents.get(uri)?.known.clone())
    }

    pub fn texts(&self) -> Texts {
        self.shared.lock().texts()
    }

    pub fn set(&self, uri: &str, text: &str, version: Option<i64>) {
        self.change(Some(uri), |state| {
            let glossary = state.documents.get(uri).map_or(&self.predefined, |it| &it.known.glossary).clone();
            let known = Known { glossary, has_final_values: false };
            state.documents.insert(
                uri.to_owned(),
                Document { text: text::with_line_feeds(text).into(), version, known },
            );
        });
    }

    pub fn close(&self, uri: &str) {
        self.change(None, |state| {
            state.documents.remove(uri);
            state.publish(uri, &[]);
        });
    }

    pub fn check_again(&self) {
        self.change(None, |_| {});
    }

    /// The edited document is checked first, and then each that may use it or was still waiting.
    fn change(&self, edited: Option<&str>, change: impl FnOnce(&mut State)) {
        let mut state = self.shared.lock();
        change(&mut state);
        let State { documents, due, .. } = &mut *state;
        // Only a text with a string in it can name a file.
        let is_due = |uri: &&String| {
            Some(&***uri) != edited && (due.contains(uri) || documents[*uri].text.contains('"'))
        };
        *due = documents.keys().filter(is_due).cloned().chain(edited.map(str::to_owned)).collect();
        state.is_stale.store(true, Ordering::Relaxed);
        self.shared.has_changed.notify_one();
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        self.change(None, |state| state.send = None);
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn keep_checking(self: Arc<Self>, budget: &Budget) {
        loop {
            let is_idle = |state: &mut State| state.due.is_empty() && state.send.is_some();
            let mut state =
                self.has_changed.wait_while(self.lock(), is_idle).unwrap_or_else(PoisonError::into_inner);
            let Some(uri) = state.due.last().filter(|_| state.send.is_some()).cloned() else { return };
            state.is_stale = Arc::default();
            let (text, texts) = (state.documents[&uri].text.clone(), state.texts());
            let check = Arc::new(Check {
                shared: self.clone(),
                uri,
                is_stale: state.is_stale.clone(),
                interim: Mutex::new(Some(Vec::new())),
            });
            drop(state);
            let diagnostics = catch_unwind(AssertUnwindSafe(|| check.diagnostics(&text, texts, budget)))
                .unwrap_or_else(|_| {
                    let message = "an internal error; please report this script";
                    vec![json!({ "range": text::range("", 0..0), "source": "rns", "message": message })]
                });
            check.if_current(|state| {
                state.due.pop();
                state.publish(&check.uri, &diagnostics);
            });
        }
    }
}

/// One check of one document.
struct Check {
    shared: Arc<Shared>,
    uri: String,
    is_stale: Arc<AtomicBool>,
    /// What to show if the check takes long. `None` once it is shown.
    interim: Mutex<Option<Vec<Json>>>,
}

impl Check {
    fn if_current(&self, work: impl FnOnce(&mut State)) {
        let mut state = self.shared.lock();
        if !self.is_stale.load(Ordering::Relaxed) {
            work(&mut state);
        }
    }

    fn swap_interim(&self, new: Option<Vec<Json>>) -> Option<Vec<Json>> {
        std::mem::replace(&mut self.interim.lock().unwrap_or_else(PoisonError::into_inner), new)
    }

    fn diagnostics(self: &Arc<Self>, text: &str, texts: Texts, budget: &Budget) -> Vec<Json> {
        let (check, started) = (self.clone(), Instant::now());
        let progress = move |_: Option<&str>| {
            if let Some(known) = (started.elapsed() >= INTERIM).then(|| check.swap_interim(None)).flatten() {
                check.if_current(|state| state.publish(&check.uri, &known));
            }
        };
        let budget = Budget {
            interrupt: Some(self.is_stale.clone()),
            progress: Some(Arc::new(progress)),
            ..budget.clone()
        };
        let mut examination = Examination::new(&self.uri, text, Box::new(move |path| texts.read(path)));
        let examine = || {
            let is_whole = examination.run();
            if let Ok(Some(glossary)) = Budget::default().run(|| examination.glossary()) {
                self.if_current(|state| {
                    state.documents.entry(self.uri.clone()).and_modify(|it| {
                        it.known = Known { glossary: Arc::new(glossary), has_final_values: is_whole }
                    });
                });
            }
            self.swap_interim(Some(examination.diagnostics.clone()));
            if is_whole {
                examination.prove();
            }
        };
        // Each step of the examination turns a stop into a diagnostic.
        let _ = budget.run(examine);
        examination.diagnostics
    }
}
