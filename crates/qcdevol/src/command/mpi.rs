//! Rank 0 runs the command, and alone decides, prints and writes. The others add batches on request.

use super::outcome::Outcome;
use super::signals;
use crate::error::{About, Result};
use crate::monte_carlo::{Cluster, MonteCarlo, share};
use crate::{Session, Source};
use formats::RunOptions;
use mmc::Tally;
use model::Monitor;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source as _};
use std::io;
use std::ops::Range;

/// A scenario, its options and the batches to run, sent as JSON. An empty message ends the work.
type Request = (String, RunOptions, Range<u64>);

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

fn run(monte_carlo: &MonteCarlo, batches: Range<u64>, monitor: &Monitor) -> Result<Tally> {
    let world = SimpleCommunicator::world();
    let part = |rank: i32| share(&batches, rank as u64, world.size() as u64);
    for rank in 1..world.size() {
        let request = serde_json::to_vec(&(&monte_carlo.source, monte_carlo.options, part(rank)));
        world.process_at_rank(rank).send(&request.map_err(io::Error::from)?[..]);
    }
    let mut total = monte_carlo.run(part(0), monitor);
    // Every reply is taken, even after a failure, so that no rank is left waiting.
    for rank in 1..world.size() {
        let part = reply(&world, rank);
        total = total.and_then(|mut total| {
            part.and_then(|part| Ok(total.merge(&part)?)).about(format_args!("rank {rank}"))?;
            Ok(total)
        });
    }
    total
}

fn reply(world: &SimpleCommunicator, rank: i32) -> Result<Tally> {
    let (bytes, status) = world.process_at_rank(rank).receive_vec::<u8>();
    match status.tag() {
        TALLY => Ok(Tally::from_bytes(&bytes)?),
        _ => Err(io::Error::other(String::from_utf8_lossy(&bytes)).into()),
    }
}

fn serve(world: &SimpleCommunicator) {
    let (leader, mut current) = (world.process_at_rank(0), None);
    loop {
        let (request, _) = leader.receive_vec::<u8>();
        if request.is_empty() {
            return;
        }
        match fulfil(&request, &mut current) {
            Ok(tally) => leader.send_with_tag(&tally.to_bytes()[..], TALLY),
            Err(error) => leader.send_with_tag(error.to_string().as_bytes(), FAILURE),
        }
    }
}

fn fulfil(request: &[u8], current: &mut Option<MonteCarlo>) -> Result<Tally> {
    let (source, options, batches): Request =
        serde_json::from_slice(request).map_err(io::Error::from)?;
    let monte_carlo = match current.take() {
        Some(ready) if ready.source == source && ready.options == options => ready,
        _ => MonteCarlo::prepare(&Source::open(source)?, options, &Session::new())?,
    };
    Ok(current.insert(monte_carlo).simulation.run(batches))
}
