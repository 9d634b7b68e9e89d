//! Shares work among threads.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// Maps `items`, in their order, on at most `jobs` threads.
pub(super) fn in_parallel<T: Sync, U: Send + Sync>(
    items: &[T],
    jobs: usize,
    work: impl Fn(&T) -> U + Sync,
) -> Vec<U> {
    let results: Vec<OnceLock<U>> = items.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let worker = || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { break };
            results[index].get_or_init(|| work(item));
        }
    };
    thread::scope(|scope| {
        for _ in 1..jobs.min(items.len()) {
            // If the system has no thread to spare, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, worker);
        }
        worker();
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::sync::{Condvar, Mutex};
    use std::thread;
    use std::time::Duration;

    use super::in_parallel;

    #[test]
    fn as_many_threads_work_as_there_are_jobs() {
        let items: Vec<u32> = (0..2_000).collect();
        for (jobs, expected) in [(0, 1), (1, 1), (3, 3)] {
            let (threads, arrived) = (Mutex::new(HashSet::new()), Condvar::new());
            let results = in_parallel(&items, jobs, |item| {
                let mut threads = threads.lock().unwrap();
                threads.insert(thread::current().id());
                arrived.notify_all();
                let patience = Duration::from_secs(60);
                let waited =
                    arrived.wait_timeout_while(threads, patience, |it| it.len() < expected);
                assert!(!waited.unwrap().1.timed_out());
                *item
            });
            assert_eq!(results, items);
            assert_eq!(threads.into_inner().unwrap().len(), expected);
        }
    }
}
