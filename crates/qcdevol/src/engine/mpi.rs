//! Rank 0 runs the command, and alone decides, prints and writes. The others add batches on order.

use super::{Job, share};
use crate::outcome::{About, Error, Result};
use crate::scenario;
use formats::RunOptions;
use mmc::Tally;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::ops::Range;
use std::path::PathBuf;

/// A scenario, its options and the batches to run, sent as JSON. An empty message ends the work.
type Order = (PathBuf, RunOptions, Range<u64>);

/// The tags of a reply, which is a tally or the text of an error.
const TALLY: i32 = 0;
const FAILURE: i32 = 1;

pub(super) struct Ranks {
    world: SimpleCommunicator,
    _universe: Universe,
}

impl Ranks {
    pub(super) fn join() -> Result<Option<Self>> {
        let started = mpi::initialize_with_threading(mpi::Threading::Funneled);
        let (universe, _) = started.ok_or_else(|| Error::new("MPI is already running"))?;
        let world = universe.world();
        if world.rank() == 0 {
            return Ok(Some(Self { world, _universe: universe }));
        }
        // The launcher signals every rank, and rank 0 needs this one's batches before it can save.
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Default::default())?;
        }
        serve(&world);
        Ok(None)
    }

    pub(super) fn size(&self) -> usize {
        self.world.size() as usize
    }

    pub(super) fn run(&self, job: &Job, batches: Range<u64>) -> Result<Tally> {
        let part = |rank: i32| share(&batches, rank as u64, self.size() as u64);
        let others = 1..self.world.size();
        for rank in others.clone() {
            let order = serde_json::to_vec(&(&job.source, job.options, part(rank)))?;
            self.world.process_at_rank(rank).send(&order[..]);
        }
        let mut total = job.simulation.run(part(0));
        // Every reply is taken, even after a failure, so that no rank is left waiting.
        let mut outcome = Ok(());
        for rank in others {
            let (bytes, status) = self.world.process_at_rank(rank).receive_vec::<u8>();
            let added = match status.tag() {
                TALLY => Tally::from_bytes(&bytes)
                    .and_then(|part| total.merge(&part))
                    .map_err(Error::new),
                _ => Err(Error::new(String::from_utf8_lossy(&bytes))),
            };
            outcome = outcome.and(added.about(format_args!("rank {rank}")));
        }
        outcome.map(|()| total)
    }
}

impl Drop for Ranks {
    fn drop(&mut self) {
        for rank in 1..self.world.size() {
            self.world.process_at_rank(rank).send::<[u8]>(&[]);
        }
    }
}

fn serve(world: &SimpleCommunicator) {
    let (leader, mut current) = (world.process_at_rank(0), None);
    loop {
        let (order, _) = leader.receive_vec::<u8>();
        if order.is_empty() {
            return;
        }
        match fulfil(&order, &mut current) {
            Ok(tally) => leader.send_with_tag(&tally.to_bytes()[..], TALLY),
            Err(error) => leader.send_with_tag(error.to_string().as_bytes(), FAILURE),
        }
    }
}

fn fulfil(order: &[u8], current: &mut Option<Job>) -> Result<Tally> {
    let (source, options, batches): Order = serde_json::from_slice(order)?;
    let job = match current.take() {
        Some(job) if job.source == source && job.options == options => job,
        _ => Job::new(&source, &scenario::read(&source)?, options)?,
    };
    Ok(current.insert(job).simulation.run(batches))
}
