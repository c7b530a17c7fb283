//! Feeding a reader with damaged files, and watching for a panic, a hang or runaway memory.

use std::io::{self, Write};
use std::panic::catch_unwind;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{env, fs, process, thread};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::mutate::mutate;

/// Inputs take milliseconds, so this is a hang even on a busy machine.
const PATIENCE: Duration = Duration::from_secs(60);
/// How far the address space may grow in one campaign. That counts memory that is only reserved, too.
const MEMORY_MIB: usize = 512;
/// How many accepted inputs are kept to be damaged further.
const KEPT: usize = 200;

/// Memory is measured for the whole process, so campaigns take turns.
static TURN: Mutex<()> = Mutex::new(());

pub(crate) struct Campaign {
    pub(crate) name: &'static str,
    /// Inputs that the reader accepts.
    pub(crate) seeds: Vec<Vec<u8>>,
    /// Pieces of the format, separated by `|`.
    pub(crate) words: &'static str,
    /// Says whether the input was accepted.
    pub(crate) read: fn(&[u8]) -> bool,
    /// The length of the short run.
    pub(crate) inputs: usize,
}

/// The input being read, and since when.
type Current = Mutex<(Vec<u8>, Instant)>;

impl Campaign {
    pub(crate) fn run(self) {
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        for seed in &self.seeds {
            assert!((self.read)(seed), "a seed is refused: {}", String::from_utf8_lossy(seed));
        }
        let (name, current) = (self.name, Arc::new(Mutex::new((Vec::new(), Instant::now()))));
        let worker = thread::spawn({
            let current = current.clone();
            move || self.feed(&current)
        });
        let ceiling = peak_memory_mib() + MEMORY_MIB;
        loop {
            thread::sleep(Duration::from_millis(20));
            let is_finished = worker.is_finished();
            let (input, since) = &*current.lock().unwrap();
            if since.elapsed() > PATIENCE || peak_memory_mib() > ceiling {
                let fault = if since.elapsed() > PATIENCE { "hangs" } else { "takes too much memory" };
                // A thread cannot be stopped, and this one might go on to exhaust the machine.
                let _ = writeln!(
                    io::stderr(),
                    "the {name} reader {fault} on or just before {}",
                    save(name, input)
                );
                process::exit(1);
            } else if is_finished {
                break;
            }
        }
        worker.join().expect("the reader must not panic");
    }

    fn feed(self, current: &Current) {
        let setting = |name| env::var(name).ok().map(|text| text.parse::<u64>().expect(name));
        let mut rng = ChaCha8Rng::seed_from_u64(setting("LOR_FUZZ_SEED").unwrap_or(0));
        let deadline =
            setting("LOR_FUZZ_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
        let (words, mut kept) =
            (self.words.split('|').collect::<Vec<_>>(), vec![self.seeds[0].clone(); KEPT]);
        let (mut tried, mut accepted, mut slowest) = (0, 0, Duration::ZERO);
        while deadline.map_or(tried < self.inputs, |deadline| Instant::now() < deadline) {
            let parents = if rng.random() { &self.seeds } else { &kept };
            let mut input = parents.choose(&mut rng).unwrap().clone();
            for _ in 0..1 << rng.random_range(0..3) {
                let donor = self.seeds.choose(&mut rng).unwrap();
                mutate(&mut rng, &mut input, donor, &words);
            }
            let start = Instant::now();
            *current.lock().unwrap() = (input.clone(), start);
            let Ok(is_accepted) = catch_unwind(|| (self.read)(&input)) else {
                panic!("the {} reader panics on {}", self.name, save(self.name, &input));
            };
            (tried, slowest) = (tried + 1, slowest.max(start.elapsed()));
            if is_accepted {
                accepted += 1;
                if input.len() < 4096 {
                    kept[rng.random_range(0..KEPT)] = input;
                }
            }
        }
        println!("{}: {tried} inputs, {accepted} accepted, the slowest in {slowest:.1?}", self.name);
        assert!(0 < accepted && accepted < tried, "the damage is too heavy or too light to test anything");
    }
}

/// Keeps an input, and returns its path.
fn save(name: &str, input: &[u8]) -> String {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("fuzz-{name}"));
    fs::write(&path, input).unwrap();
    path.display().to_string()
}

/// The largest address space that the process has had. Only Linux tells; elsewhere it is 0.
fn peak_memory_mib() -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kib = status.lines().find_map(|line| line.strip_prefix("VmPeak:")?.split_whitespace().next());
    kib.map_or(0, |kib| kib.parse::<usize>().unwrap() >> 10)
}
