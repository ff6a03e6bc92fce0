//! The few ways in which work is shared between threads. Results never depend on their timing.

use std::sync::{Mutex, mpsc};
use std::thread::{self, ScopedJoinHandle};

/// The size of source, in bytes, from which a second thread saves more than it costs.
const WORTH_A_THREAD: usize = 50_000;

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

pub fn join<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Items that are made a batch at a time.
pub type Ahead<'a, T> = std::iter::Flatten<&'a mut dyn Iterator<Item = Vec<T>>>;

/// Hands `items` to `consume`. For a large source, another thread makes them meanwhile.
pub fn ahead<T: Send, R>(
    source_bytes: usize,
    mut items: impl Iterator<Item = T> + Send,
    consume: impl FnOnce(Ahead<T>) -> R,
) -> R {
    const BATCH: usize = 8192;
    let consume = |batches: &mut dyn Iterator<Item = Vec<T>>| consume(Iterator::flatten(batches));
    let mut batches = std::iter::from_fn(|| {
        Some(items.by_ref().take(BATCH).collect::<Vec<T>>()).filter(|batch| !batch.is_empty())
    });
    if source_bytes < WORTH_A_THREAD {
        return consume(&mut batches);
    }
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(8);
        scope.spawn(move || batches.try_for_each(|batch| sender.send(batch)).is_ok());
        consume(&mut receiver.into_iter())
    })
}

/// Runs both and, for a large source, at the same time.
pub fn both<A: Send, B>(
    source_bytes: usize,
    one: impl FnOnce() -> A + Send,
    other: impl FnOnce() -> B,
) -> (A, B) {
    if source_bytes < WORTH_A_THREAD {
        return (one(), other());
    }
    thread::scope(|scope| {
        let (one, other) = (scope.spawn(one), other());
        (join(one), other)
    })
}

/// For items that take unequal times. The results are in the order of the items.
pub fn map<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let queue = Mutex::new(items.into_iter().enumerate());
    let next = || queue.lock().ok()?.next();
    let worker =
        || std::iter::from_fn(next).map(|(index, item)| (index, work(item))).collect::<Vec<_>>();
    let mut results: Vec<(usize, R)> = thread::scope(|scope| {
        let threads: Vec<_> = (0..cores()).map(|_| scope.spawn(worker)).collect();
        threads.into_iter().flat_map(join).collect()
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Hands each item's result to `consume`, in order. Only a few results exist at a time.
pub fn stream<T: Sync, R: Send, E>(
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    mut consume: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    const MOST_THREADS: usize = 4;
    if items.len() <= 2 {
        return items.iter().map(work).try_for_each(consume);
    }
    let (threads, work) = (cores().min(MOST_THREADS), &work);
    thread::scope(|scope| {
        let start = |first: usize| {
            let (sender, receiver) = mpsc::sync_channel(2);
            scope.spawn(move || {
                items
                    .iter()
                    .skip(first)
                    .step_by(threads)
                    .try_for_each(|item| sender.send(work(item)))
                    .is_ok()
            });
            receiver
        };
        let receivers: Vec<_> = (0..threads).map(start).collect();
        receivers
            .iter()
            .cycle()
            .map_while(|receiver| receiver.recv().ok())
            .try_for_each(&mut consume)
    })
}
