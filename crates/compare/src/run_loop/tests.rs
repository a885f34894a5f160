use super::*;

/// Counts its batches, and stops at the first analysis that has `enough`.
#[derive(Default)]
struct Counter {
    done: u64,
    enough: u64,
    analyses: Vec<u64>,
}

impl Work for Counter {
    type Error = ();

    fn add(&mut self, batches: Range<u64>) -> Result<ControlFlow<()>, ()> {
        assert!(batches.start == self.done && !batches.is_empty(), "{batches:?}");
        self.done = batches.end;
        Ok(ControlFlow::Continue(()))
    }

    fn analyse(&mut self) -> Result<Decision, ()> {
        self.analyses.push(self.done);
        if self.done >= self.enough {
            return Ok(Decision::Stop(End::Finished));
        }
        Ok(Decision::Continue { effort: f64::INFINITY })
    }

    fn report(&mut self, progress: Progress) -> Result<(), ()> {
        assert!((0.0..1.0).contains(&progress.share), "{progress:?}");
        Ok(())
    }
}

fn run(run_loop: RunLoop, enough: u64) -> (End, u64, Vec<u64>) {
    let mut counter = Counter { done: run_loop.done, enough, ..Counter::default() };
    (run_loop.run(&mut counter).unwrap(), counter.done, counter.analyses)
}

#[test]
fn the_analyses_do_not_depend_on_the_steps() {
    for (processes, step) in [(1, STEP), (7, STEP), (1000, STEP), (3, Duration::ZERO)] {
        let run_loop = RunLoop::open_ended(u64::MAX).processes(processes).step(step);
        assert_eq!(run(run_loop, 85), (End::Finished, 92, vec![64, 72, 81, 92]));
    }
}

#[test]
fn a_resumed_run_keeps_its_stored_analysis_and_then_the_schedule() {
    let resumed = |done, analysis| run(RunLoop::open_ended(1000).resuming(done, analysis), 85).2;
    assert_eq!(resumed(0, 0), [64, 72, 81, 92]);
    assert_eq!(resumed(72, 72), [72, 81, 92]);
    assert_eq!(resumed(66, 76), [76, 81, 92]);
}

#[test]
fn each_limit_ends_a_run_in_its_own_way() {
    assert_eq!(run(RunLoop::open_ended(70), 85), (End::OutOfBatches, 70, vec![64]));
    assert_eq!(run(RunLoop::open_ended(72), 72), (End::Finished, 72, vec![64, 72]));
    assert_eq!(run(RunLoop::fixed(100), 0), (End::Finished, 100, vec![]));
    assert_eq!(run(RunLoop::fixed(0), 0), (End::Finished, 0, vec![]));
    let late = RunLoop::fixed(100).deadline(Some(Instant::now()));
    assert_eq!(run(late, 0), (End::OutOfTime, 0, vec![]));
}

#[test]
fn a_stream_ends_with_its_input_or_when_it_is_cancelled() {
    let stream = |monitor: &Monitor| {
        RunLoop::fixed(u64::MAX).run_steps(monitor, |batches| {
            Ok(if batches.contains(&5000) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })
    };
    assert_eq!(stream(&Monitor::default()), Ok(End::Finished));
    assert_eq!(stream(&Monitor::new(|_| ControlFlow::Break(()))), Err(model::Error::Cancelled));
}
