# shellcheck shell=bash
# The faults that the loom models must catch. scripts/loom.sh reads this list.
#
# Each entry has a name, the model that must fail, a pattern for the way it must fail, a file under
# crates/, an expression in that file, and the wrong expression that stands in for it.

wrong='the registers are wrong'
moved='a move followed the verdict'
blamed='a correct run was blamed'
hang='deadlock|maximum number of branches'

machine=runtime/src/machine
control=runtime/src/control
threads=runtime/src/engine/threads
notifier=$threads/notifier.rs
workers=runtime/src/engine/pool/workers.rs

mutant 'a write clears the register first' reads_are_whole 'never written' $machine/owner.rs \
  'worker.count_move(shared, self.log.is_some() || journal.is_some())' \
  'self.writer.publish(&shared.registers, shared.program.blank.clone());'
mutant 'a write to one field undoes the last' reads_are_whole 'never written' $machine/register.rs \
  'std::mem::replace(&mut self.current, next)' 'next'
mutant 'the old value comes back for a moment' reads_are_whole 'older value' $machine/register.rs \
  'cells[self.node.index()].store(next.clone())' \
  'for value in [&next, &self.current, &next] { cells[self.node.index()].store(value.clone()) }'
mutant 'the link is loaded only once' nothing_crosses 'crossed the link' $machine/shared_state.rs \
  'state.load(Acquire) == version' 'true'

mutant 'no neighbour is woken' wake_up::no_wake_up_is_lost "$wrong" $machine/processor.rs \
  'self.wake_readers(shared, &before.value, wake)' ''
mutant 'the wake-up goes out before the write' wake_up::no_wake_up_is_lost "$wrong" $threads/thread_main.rs \
  'processor.run(shared, worker, wake)' \
  'if processor.node().0 == 0 { group.notifiers[1].notify() }
   processor.run(shared, worker, None::<fn(_, _)>)'
mutant 'a flag that is set is left alone' wake_up::no_wake_up_is_lost "$wrong|$hang" $notifier \
  'self.state.flag.fetch_or(level, AcqRel) == CLEAR' \
  'self.state.flag.load(Relaxed) == CLEAR && self.state.flag.fetch_or(level, AcqRel) == CLEAR'
mutant 'the reset of the flag is relaxed' wake_up::no_wake_up_is_lost "$wrong" $notifier \
  'self.state.flag.swap(CLEAR, AcqRel)' 'self.state.flag.swap(CLEAR, Relaxed)'
mutant 'a count wakes nobody' a_count_wakes "$wrong" protocol/src/dfs.rs \
  'before.count != after.count' 'false'
mutant 'no fence after a write' do_not_miss_each_other "$wrong" $machine/register.rs \
  'fence(SeqCst)' ''
mutant 'the threads are woken before the stop flag is set' shutdown_cannot_hang "$hang" $threads/thread_main.rs \
  'shared.stop()' 'self.notifiers.iter().for_each(Notifier::notify); return shared.stop()'

mutant 'the monitor skips the confirmation' no_move_follows "$moved" $control/monitor.rs \
  'shared.mailbox(node).has_confirmed(epoch)' 'true'
mutant 'the monitor skips the second collection' no_move_follows "$moved" $control/monitor.rs \
  'shared.first_change(&sample).is_none()' 'true'
mutant 'the second collection compares values' a_value_that_returns "$moved" $machine/shared_state.rs \
  'now.version != sample.version(node)' 'now.value != *sample.register(node)'
mutant 'a step in mid-loop confirms the epoch' no_move_follows "$moved" $machine/processor.rs \
  'mailbox.has_mail()' 'mailbox.confirm(shared.epoch()); mailbox.has_mail()'
mutant 'the monitor wakes nobody' no_move_follows "$hang" $control/monitor.rs \
  'self.scheduler.wake_all()' ''

mutant 'the sleeps are counted only once' no_correct_run "$blamed" $notifier 'sleeps().eq(before)' 'true'
mutant 'a thread that was notified counts as asleep' no_correct_run "$blamed" $notifier \
  'notifier.state.flag.load(Acquire) == CLEAR' 'true'

mutant 'a move is published before the journal is locked' a_window_is_tested 'never existed' $machine/processor.rs \
  'shared.lock_journal()' \
  'let early = current.output.pending.as_ref().unwrap().register.clone();
   if !shared.lock_journal().unwrap().is_full() { owner.writer.publish(&shared.registers, early); }
   shared.lock_journal()'
mutant 'the journal admits a move past the window' a_window_is_tested "$moved" $machine/journal.rs \
  'self.0.moves >= self.0.limit.moves' 'self.0.moves > self.0.limit.moves'
mutant 'those whom the journal refused are not woken' a_window_is_tested "$blamed" $control/window_checker.rs \
  'scheduler.wake(&sleepers)' ''
mutant 'one processor can fill the window' a_window_waits 'never ran' $control/window_checker.rs \
  '!shared.mailbox(node).has_confirmed(epoch)' 'false'
mutant 'a lagging processor may not move' a_window_waits "$blamed" $machine/journal.rs \
  '!has_confirmed(self.0.limit.epoch)' 'false'

mutant 'a draw that changes nothing is no move' a_draw_that "$wrong" protocol/src/turn.rs \
  '!self.has_drawn' 'true'
mutant 'a processor sleeps after a draw that changes nothing' a_draw_that "$blamed" $machine/processor.rs \
  '!P::IDEMPOTENT' '!P::IDEMPOTENT && before != self.register()'

mutant 'a victim is not held' a_corruption 'repaired unseen' $machine/mailbox.rs \
  'self.held.store(true, Relaxed)' ''
mutant 'a victim is never released' a_corruption "$wrong" $control/fault_injector.rs \
  'shared.mailbox(victim).release()' ''
mutant 'a cut wakes nobody' a_cut_is_noticed "$wrong" $control/fault_injector.rs \
  'monitor.scheduler.wake(&target.nodes(&monitor.shared.topology().network))' ''

mutant 'a processor sleeps after half a loop' two_processors "$wrong" $machine/processor.rs \
  'finished.epoch.is_some() && !finished.was_held' 'true'
mutant 'only the neighbour on port 0 is woken' a_triangle "$wrong" $machine/processor.rs \
  'wake(far, how)' 'if port == 0 { wake(far, how) }'

mutant 'a loop runs with no lock' two_neighbours_never 'moved at once' $threads/central.rs \
  'self.locks.lock(&self.links)' 'LockedLinks(Vec::new())'
mutant 'links are locked in the order of the ports' the_locks_cannot "$hang" $threads/central.rs \
  'links.sort_unstable()' ''
mutant 'a move under the locks wakes nobody' no_central_wake_up "$wrong" $threads/central.rs \
  'processor.wake_readers(shared, &before.value, wake)' ''

mutant 'a writer does not wait at the barrier' nobody_passes 'before the reads' $threads/synchronous.rs \
  'barrier.finish_reads(vote)' \
  'if vote == Vote::Move { Some(Decision { vote, timestamp: 0 }) } else { barrier.finish_reads(vote) }'
mutant 'a wake-up before the sleep is forgotten' lost_at_the_barrier "$blamed" $threads/barrier.rs \
  'state.woken = true' 'state.woken = state.asleep'
mutant 'a step goes on over a cut' a_cut_and_a_stop 'was torn' $threads/barrier.rs \
  'state.vote = Vote::Fault' ''
mutant 'the barrier is not told to stop' a_cut_and_a_stop "$hang" $threads/thread_main.rs \
  'self.stop_barrier()' ''

mutant 'the pool is idle while a batch is out' an_idle_pool "$wrong" $workers \
  'self.work_signal.wait(&mut state)' \
  'state.became_idle |= state.outstanding > 0; self.idle_signal.notify_all();
   self.work_signal.wait(&mut state)'
mutant 'a wake-up leaves the pool idle' the_monitor_wakes_the_pool "$hang" $workers \
  '(state.idle, state.became_idle) = (false, false)' 'state.became_idle = false'
mutant 'the pool stops without its lock' the_pool_shuts_down "$hang" $workers \
  'shared.stop()' 'shared.stop(); return self.work_signal.notify_all()'
