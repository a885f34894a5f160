//! Rank 0 runs the command, and alone decides, prints and writes. The others add batches on order.

use super::outcome::Outcome;
use super::signals;
use crate::error::{About, Error, Result};
use crate::job::{Cluster, Job, share};
use crate::{Session, Source};
use formats::RunOptions;
use mmc::Tally;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source as _};
use std::io;
use std::ops::Range;

/// A scenario, its options and the batches to run, sent as JSON. An empty message ends the work.
type Order = (String, RunOptions, Range<u64>);

/// The tags of a reply, which is a tally or the text of an error.
const TALLY: i32 = 0;
const FAILURE: i32 = 1;

pub(super) fn lead(
    mut session: Session,
    work: impl FnOnce(Session) -> Result<Outcome>,
) -> Result<Outcome> {
    let started = mpi::initialize_with_threading(mpi::Threading::Funneled);
    let (universe, _) = started.ok_or_else(|| io::Error::other("MPI is already running"))?;
    let world = universe.world();
    if world.rank() != 0 {
        // The launcher signals every rank, and rank 0 needs this one's batches before it can save.
        let _unheeded = signals::cancelling(session)?;
        serve(&world);
        return Ok(Outcome::Done);
    }
    session.cluster = Cluster { size: world.size() as usize, run };
    let _dismissal = Dismissal(world);
    work(session)
}

/// Ends the other ranks' work, however that of rank 0 ends.
struct Dismissal(SimpleCommunicator);

impl Drop for Dismissal {
    fn drop(&mut self) {
        for rank in 1..self.0.size() {
            self.0.process_at_rank(rank).send::<[u8]>(&[]);
        }
    }
}

fn run(job: &Job, batches: Range<u64>) -> Result<Tally> {
    let world = SimpleCommunicator::world();
    let part = |rank: i32| share(&batches, rank as u64, world.size() as u64);
    for rank in 1..world.size() {
        let order = serde_json::to_vec(&(&job.source, job.options, part(rank)));
        world.process_at_rank(rank).send(&order.map_err(io::Error::from)?[..]);
    }
    let mut total = job.simulation.run(part(0));
    // Every reply is taken, even after a failure, so that no rank is left waiting.
    let mut outcome = Ok(());
    for rank in 1..world.size() {
        let (bytes, status) = world.process_at_rank(rank).receive_vec::<u8>();
        let added = match status.tag() {
            TALLY => {
                Tally::from_bytes(&bytes).and_then(|part| total.merge(&part)).map_err(Error::from)
            }
            _ => Err(io::Error::other(String::from_utf8_lossy(&bytes)).into()),
        };
        outcome = outcome.and(added.about(format_args!("rank {rank}")));
    }
    outcome.map(|()| total)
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
    let (source, options, batches): Order =
        serde_json::from_slice(order).map_err(io::Error::from)?;
    let job = match current.take() {
        Some(job) if job.source == source && job.options == options => job,
        _ => Job::new(&Source::open(source)?, options, &Session::new())?,
    };
    Ok(current.insert(job).simulation.run(batches))
}
