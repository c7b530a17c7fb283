//! Logs, warnings, and a line of progress on a terminal. All go to standard error.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use tracing::field::{Field, Visit};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::util::SubscriberInitExt;

const PROGRESS_TARGET: &str = "lor::progress";
/// Shorter runs show no progress.
const PROGRESS_DELAY: Duration = Duration::from_millis(400);
const BAR_WIDTH: usize = 20;
const MESSAGE_WIDTH: usize = 50;
const CLEAR_LINE: &str = "\r\x1b[2K";

static PROGRESS_IS_SHOWN: AtomicBool = AtomicBool::new(false);

pub(crate) fn start(verbosity: u8) {
    let level = [Level::INFO, Level::DEBUG, Level::TRACE][usize::from(verbosity.clamp(1, 3)) - 1];
    let asked = (verbosity > 0).then(|| Targets::new().with_default(level));
    let terminal = io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
    if let Some(filter) = asked.or_else(|| std::env::var("RUST_LOG").ok()?.parse().ok()) {
        let logs = tracing_subscriber::fmt::layer().with_writer(io::stderr).log_internal_errors(false);
        let logs = logs.with_ansi(terminal).with_timer(tracing_subscriber::fmt::time::uptime());
        tracing_subscriber::registry().with(logs).with(filter).init();
    } else {
        let progress = terminal.then_some((PROGRESS_TARGET, Level::INFO));
        let filter = Targets::new().with_default(Level::WARN).with_targets(progress);
        tracing_subscriber::registry().with(Notices { begun: Instant::now() }).with(filter).init();
    }
}

pub(crate) fn clear_progress() {
    if PROGRESS_IS_SHOWN.swap(false, Ordering::Relaxed) {
        let _ = write!(io::stderr(), "{CLEAR_LINE}");
    }
}

/// What is shown when no logs were asked for.
struct Notices {
    begun: Instant,
}

impl<S: Subscriber> Layer<S> for Notices {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let is_progress = event.metadata().target() == PROGRESS_TARGET;
        if is_progress && self.begun.elapsed() < PROGRESS_DELAY {
            return;
        }
        let mut notice = Notice::default();
        event.record(&mut notice);
        let line = if is_progress {
            PROGRESS_IS_SHOWN.store(true, Ordering::Relaxed);
            let bar = "#".repeat((notice.fraction.clamp(0.0, 1.0) * BAR_WIDTH as f64) as usize);
            format!("{CLEAR_LINE}[{bar:<BAR_WIDTH$}] {:.MESSAGE_WIDTH$}", notice.message)
        } else {
            clear_progress();
            format!("warning: {}\n", notice.message)
        };
        let _ = io::stderr().write_all(line.as_bytes());
    }
}

#[derive(Default)]
struct Notice {
    fraction: f64,
    message: String,
}

impl Visit for Notice {
    fn record_f64(&mut self, field: &Field, value: f64) {
        if field.name() == "fraction" {
            self.fraction = value;
        }
    }

    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        if field.name() == "message" {
            self.message = format!("{value:?}");
        }
    }
}
