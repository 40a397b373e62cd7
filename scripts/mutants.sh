# shellcheck shell=bash
# The faults that the loom models must catch. scripts/loom.sh reads this list.
#
# Each entry has a name, the model that must fail, a pattern for the way it must fail, a file of
# the runtime, an expression in that file, and the wrong expression that stands in for it.

wrong='the registers are wrong'
moved='a move followed the verdict'
hang='deadlock|maximum number of branches'

mutant 'a write clears the register first' reads_are_whole 'never written' processor.rs \
  'current.pending.take()' \
  'current.pending.take().inspect(|_| _ = self.writer.publish(&board.registers, board.blank.clone()))'
mutant 'a write to one field undoes the last' reads_are_whole 'never written' register.rs \
  'std::mem::replace(&mut self.current, next)' 'next'
mutant 'the old value comes back for a moment' reads_are_whole 'older value' register.rs \
  'cells[self.node.index()].store(next.clone())' \
  'for value in [&next, &self.current, &next] { cells[self.node.index()].store(value.clone()) }'
mutant 'no second look at the link' nothing_crosses 'crossed the link' board.rs \
  'state.load(Acquire) == version' 'true'

mutant 'the wake-up goes out before the write' no_wake_up_is_lost "$wrong" engine/threads/life.rs \
  'processor.run(board, hand, wake)' \
  'if processor.node().0 == 0 { bells[1].ring() } processor.run(board, hand, None::<fn(_, _)>)'
mutant 'a bell that has rung is left alone' no_wake_up_is_lost "$wrong|$hang" \
  engine/threads/bell.rs 'self.rung.fetch_or(volume, AcqRel) == SILENT' \
  'self.rung.load(Relaxed) == SILENT && self.rung.fetch_or(volume, AcqRel) == SILENT'
mutant 'no fence after a write' do_not_miss_each_other "$wrong" register.rs 'fence(SeqCst)' ''
mutant 'the bells ring before the stop flag is set' shutdown_cannot_hang "$hang" \
  engine/threads/life.rs 'board.stop()' 'bells.iter().for_each(Bell::ring); return board.stop()'

mutant 'the monitor skips the confirmation' no_move_follows "$moved" monitor.rs \
  'self.await_loops(self.board.topology.network.nodes(), ticket)' 'Ok(())'
mutant 'the monitor skips the second collection' no_move_follows "$moved" monitor.rs \
  'board.first_change(&sample).is_none()' 'true'
mutant 'a step in mid-loop confirms the ticket' no_move_follows "$moved" processor.rs \
  'post.has_mail()' 'post.confirm(board.ticket()); post.has_mail()'
mutant 'the monitor wakes nobody' no_move_follows "$hang" monitor.rs 'self.scheduler.wake_all()' ''
mutant 'a victim is never let go' a_corruption_heals "$hang" fault/strike.rs \
  'board.post(victim).release()' ''

mutant 'a processor rests after half a loop' two_processors "$wrong" processor.rs \
  'finished.ticket.is_some()' 'true'
mutant 'only the neighbour on port 0 is woken' a_triangle "$wrong" processor.rs \
  'wake(far, how)' 'if port == 0 { wake(far, how) }'

mutant 'the pool is idle while a batch is out' an_idle_pool "$wrong" engine/pool/crew.rs \
  'self.work.wait(&mut desk)' \
  'desk.news |= desk.outstanding > 0; self.rest.notify_all(); self.work.wait(&mut desk)'
mutant 'a wake-up leaves the pool idle' the_monitor_wakes_the_pool "$hang" engine/pool/crew.rs \
  '(desk.idle, desk.news) = (false, false)' 'desk.news = false'
mutant 'the pool stops without its lock' the_pool_shuts_down "$hang" engine/pool/crew.rs \
  'board.stop()' 'board.stop(); return self.work.notify_all()'
