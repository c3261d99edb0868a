//! Runs the local search on a thread of its own, beside the solver.
//!
//! At first the two go *in step*: the local search is granted so much work for each of the solver's
//! turns, and is heard only when it has done that work. Timing then changes nothing. On a large or
//! long search with a core to spare it runs *freely*, and interrupts the solver when it has news. A free
//! search that has gone stale gives most of its time to a [`Rival`], if it has been handed one.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use essence_lang::control::{Control, Halt, STACK_BYTES};
use essence_lang::instance::{Instance, Solution};

use super::Method;
use super::rival::{News, Rival};
use crate::WORK_THREAD;
use crate::local::LocalSearch;

/// The work between looks at the board: a few milliseconds.
const SLICE: u64 = 400_000;
const POLL: Duration = Duration::from_millis(10);
/// With nothing found after so much work, a free search rests between slices. It may share its
/// core with the solver, which is by then the better hope.
const HOPEFUL_WORK: u64 = 200_000_000;

/// It is stale once its work is so many times that of its last success, and so much more.
const STALENESS: (u64, u64) = (4, 15_000_000);

/// What the two threads share.
#[derive(Default)]
struct Board {
    /// It works until `done` reaches `granted`.
    granted: u64,
    done: u64,
    /// It has finished, or cannot run on this spec.
    is_over: bool,
    /// Its best solution since that was last taken, and the solver's for it to go on from.
    offer: Option<News>,
    gift: Option<Solution>,
    /// The work done when it last found a solution.
    gained_at: Option<u64>,
    moves: u64,
    /// Until the thread takes it.
    rival: Option<Rival>,
    is_rival_busy: bool,
    /// While it runs freely, when it may next interrupt.
    quiet_until: Option<Instant>,
}

#[derive(Default)]
struct Shared {
    board: Mutex<Board>,
    changed: Condvar,
    has_news: Arc<AtomicBool>,
    /// Cancelled when the thread is to end.
    control: Control,
}

pub(super) struct Ally(Arc<Shared>);

/// Tells the board that the thread has ended, however it does.
struct Farewell(Arc<Shared>);

impl Drop for Farewell {
    fn drop(&mut self) {
        self.0.change(|board| board.is_over = true);
    }
}

impl Shared {
    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change(&self, change: impl FnOnce(&mut Board)) {
        let mut board = self.board();
        change(&mut board);
        let is_due = |quiet: Instant| board.is_over || Instant::now() >= quiet;
        self.has_news.store(
            board.offer.is_some() && board.quiet_until.is_some_and(is_due),
            Ordering::Relaxed,
        );
        self.changed.notify_all();
    }

    fn wait(
        &self,
        control: &Control,
        is_ready: impl Fn(&Board) -> bool,
    ) -> Result<MutexGuard<'_, Board>, Halt> {
        let mut board = self.board();
        while !is_ready(&board) {
            control.check()?;
            board =
                self.changed.wait_timeout(board, POLL).unwrap_or_else(PoisonError::into_inner).0;
        }
        Ok(board)
    }

    fn search(&self, instance: &Arc<Instance>, seed: u64) -> Result<(), Halt> {
        let Some(mut search) = LocalSearch::new(instance, seed, &self.control)? else {
            return Ok(());
        };
        let start = search.work();
        let (mut rival, mut succeeded) = (None::<Rival>, 0);
        while !search.is_finished() {
            let mut board = self.wait(&self.control, |board| board.done < board.granted)?;
            let (gift, work) = (board.gift.take(), SLICE.min(board.granted - board.done));
            let rests = board.quiet_until.is_some()
                && board.gained_at.is_none()
                && board.done > HOPEFUL_WORK;
            rival = rival.or(board.rival.take());
            let is_stale = board.done > STALENESS.0 * succeeded + STALENESS.1;
            board.is_rival_busy = is_stale && rival.is_some();
            drop(board);
            gift.iter().for_each(|solution| search.adopt(solution));
            let (adopted, started) = (search.take_best(), Instant::now());
            rival.iter_mut().for_each(|rival| rival.hear(gift.as_ref()));
            if let Some(rival) = rival.as_mut().filter(|rival| is_stale && rival.is_due()) {
                match self.give_turn(rival, &mut search)? {
                    true => break,
                    false => continue,
                }
            }
            if rests && instance.spec.objective.is_none() {
                thread::sleep(POLL);
            }
            search.run(work, &self.control)?;
            let (own, done) = (search.take_best(), search.work() - start);
            succeeded = if own.is_some() { done } else { succeeded };
            if let Some(rival) = &mut rival {
                rival.hear(own.as_ref());
                rival.waited += if is_stale { started.elapsed() } else { Duration::ZERO };
            }
            self.change(|board| {
                (board.done, board.moves, board.is_over) =
                    (done, search.moves(), search.is_finished());
                if let Some(solution) = own.or(adopted) {
                    let news = News { solution, method: Method::Local, is_optimal: false };
                    (board.offer, board.gained_at) = (Some(news), Some(done));
                }
            });
        }
        Ok(())
    }

    /// True if the rival has proved its solution optimal.
    fn give_turn(&self, rival: &mut Rival, search: &mut LocalSearch) -> Result<bool, Halt> {
        let Some(news) = rival.turn(&self.control)? else { return Ok(false) };
        search.adopt(&news.solution);
        search.take_best();
        let is_optimal = news.is_optimal;
        self.change(|board| (board.offer, board.is_over) = (Some(news), is_optimal));
        Ok(is_optimal)
    }
}

impl Ally {
    /// It gets ready, and then waits for a grant.
    pub(super) fn new(instance: Arc<Instance>, seed: u64) -> Self {
        let shared = Arc::new(Shared::default());
        let farewell = Farewell(shared.clone());
        let thread = thread::Builder::new().name(WORK_THREAD.into()).stack_size(STACK_BYTES);
        // If there is no thread to be had, the farewell is said at once.
        drop(thread.spawn(move || drop(farewell.0.search(&instance, seed))));
        Self(shared)
    }

    /// It must have been collected from since the last grant.
    pub(super) fn grant(&self, work: u64, gift: Option<Solution>) {
        self.0.change(|board| {
            board.granted = board.done.saturating_add(work);
            board.gift = gift.or(board.gift.take());
        });
    }

    /// Waits until it has done what it was granted.
    pub(super) fn finish(&self, control: &Control) -> Result<(), Halt> {
        self.0.wait(control, |board| board.is_over || board.done >= board.granted).map(drop)
    }

    /// Lets it run until it is paused. It will not interrupt before `quiet_until`.
    pub(super) fn release(&self, quiet_until: Instant, gift: Option<Solution>) {
        self.grant(u64::MAX, gift);
        self.0.change(|board| board.quiet_until = Some(quiet_until));
    }

    /// Has no effect on a search that goes in step.
    pub(super) fn pause(&self) {
        self.0.change(|board| {
            board.granted = if board.quiet_until.is_some() { 0 } else { board.granted }
        });
    }

    /// The same control, which also stops when there is news.
    pub(super) fn interrupting(&self, control: &Control) -> Control {
        control.or_when(self.0.has_news.clone())
    }

    pub(super) fn has_news(&self) -> bool {
        self.0.has_news.load(Ordering::Relaxed)
    }

    /// Its best solution, if that is new. It has not been confirmed.
    pub(super) fn take(&self) -> Option<News> {
        let mut offer = None;
        self.0.change(|board| offer = board.offer.take());
        offer
    }

    /// Its work so far, and that when it last found a solution. `None` if it will find no more.
    pub(super) fn record(&self) -> Option<(u64, Option<u64>)> {
        let board = self.0.board();
        (!board.is_over || board.offer.is_some()).then_some((board.done, board.gained_at))
    }

    pub(super) fn hand(&self, rival: Rival) {
        self.0.change(|board| board.rival = Some(rival));
    }

    pub(super) fn is_rival_busy(&self) -> bool {
        let board = self.0.board();
        board.is_rival_busy && !board.is_over
    }

    pub(super) fn moves(&self) -> u64 {
        self.0.board().moves
    }
}

impl Drop for Ally {
    fn drop(&mut self) {
        self.0.control.cancel();
        self.0.changed.notify_all();
    }
}
