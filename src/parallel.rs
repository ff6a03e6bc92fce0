//! The few ways in which work is shared between threads. Results never depend on their timing.

use std::io::{self, Write};
use std::sync::{Mutex, mpsc};
use std::thread::{self, ScopedJoinHandle};

/// The size of source, in bytes, from which a second thread saves more than it costs.
const WORTH_A_THREAD: usize = 50_000;

/// In a browser it is 1, and then nothing here starts a thread.
pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

fn is_worth_a_thread(source_bytes: usize) -> bool {
    source_bytes >= WORTH_A_THREAD && cores() > 1
}

fn join<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Runs a visitor that recurses `levels` deep. For a deep tree it gets a thread with a large stack.
pub fn with_stack_for(levels: usize, visit: impl FnOnce() + Send) {
    const SHALLOW: usize = 32;
    const STACK_BYTES: usize = 128 << 20;
    // WebAssembly has no threads. The page is linked with a large stack instead.
    if levels <= SHALLOW || cfg!(target_family = "wasm") {
        visit();
        return;
    }
    thread::scope(|scope| {
        let visitor = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, visit);
        join(visitor.expect("a thread can be started"));
    });
}

/// Items that are made a batch at a time.
pub type Ahead<'a, T> = std::iter::Flatten<&'a mut dyn Iterator<Item = Vec<T>>>;

/// Hands `items` to `consume`. For a large source, another thread makes them meanwhile.
pub fn ahead<T: Send, R>(
    source_bytes: usize,
    mut items: impl Iterator<Item = T> + Send,
    consume: impl FnOnce(Ahead<T>) -> R,
) -> R {
    const BATCH: usize = 16384;
    const MOST_WAITING: usize = 4;
    let consume = |batches: &mut dyn Iterator<Item = Vec<T>>| consume(Iterator::flatten(batches));
    let mut batches = std::iter::from_fn(|| {
        let mut batch = Vec::with_capacity(BATCH.min(source_bytes));
        batch.extend(items.by_ref().take(BATCH));
        if batch.is_empty() { None } else { Some(batch) }
    });
    if !is_worth_a_thread(source_bytes) {
        return consume(&mut batches);
    }
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(MOST_WAITING);
        scope.spawn(move || send_all(batches, &sender));
        consume(&mut receiver.into_iter())
    })
}

/// It stops early if the receiver has gone.
fn send_all<T>(items: impl Iterator<Item = T>, sender: &mpsc::SyncSender<T>) {
    for item in items {
        if sender.send(item).is_err() {
            break;
        }
    }
}

/// For items that take unequal times. The results are in the order of the items.
pub fn map<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let queue = Mutex::new(items.into_iter().enumerate());
    let take_next = || queue.lock().ok()?.next();
    let worker = || {
        let mut results = Vec::new();
        while let Some((index, item)) = take_next() {
            results.push((index, work(item)));
        }
        results
    };
    let mut results = thread::scope(|scope| {
        let helpers: Vec<_> = (1..cores()).map(|_| scope.spawn(worker)).collect();
        let mut results = worker();
        results.extend(helpers.into_iter().flat_map(join));
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// The same for work on a source, with no threads if that is small.
pub fn map_for<T: Send, R: Send>(
    source_bytes: usize,
    items: Vec<T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    if is_worth_a_thread(source_bytes) {
        map(items, work)
    } else {
        items.into_iter().map(work).collect()
    }
}

/// Runs `produce` on another thread, while this one passes on to `out` what that writes.
pub fn write_behind<R: Send>(
    out: &mut dyn Write,
    produce: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<R> + Send,
) -> io::Result<R> {
    const MOST_WAITING: usize = 4;
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(MOST_WAITING);
        let (give_back, spare) = mpsc::channel();
        let producer = scope.spawn(move || produce(&mut Pipe { sender, spare }));
        for bytes in receiver {
            out.write_all(&bytes)?;
            // This fails only once the producer has finished.
            give_back.send(bytes).ok();
        }
        join(producer)
    })
}

struct Pipe {
    sender: mpsc::SyncSender<Vec<u8>>,
    /// Buffers that have been written out. Using them again is cheaper than getting new memory.
    spare: mpsc::Receiver<Vec<u8>>,
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut buffer = self.spare.try_recv().unwrap_or_default();
        buffer.clear();
        buffer.extend_from_slice(bytes);
        match self.sender.send(buffer) {
            Ok(()) => Ok(bytes.len()),
            Err(_) => Err(io::ErrorKind::BrokenPipe.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
