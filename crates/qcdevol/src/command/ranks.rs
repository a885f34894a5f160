//! The processes that share a run: this one alone, or the ranks that an MPI launcher has started.

use super::outcome::Outcome;
use crate::Session;
use crate::error::Result;
use std::env;

/// Where launchers give the number of ranks.
const SIZES: [&str; 2] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"];
/// A PMIx launcher, such as `srun --mpi=pmix`, gives each process its rank but no such number.
const PMIX_RANK: &str = "PMIX_RANK";

/// Does `work` in the leading process. The others run batches for it until it has ended.
#[cfg(feature = "mpi")]
pub(super) fn lead(
    session: Session,
    work: impl FnOnce(Session) -> Result<Outcome>,
) -> Result<Outcome> {
    // Starting MPI without a launcher is slow, and fails where no runtime is installed.
    if SIZES.iter().chain([&PMIX_RANK]).all(|variable| env::var_os(variable).is_none()) {
        return work(session);
    }
    super::mpi::lead(session, work)
}

/// Does `work`, unless there are several ranks: each would do it all, and write the same files.
#[cfg(not(feature = "mpi"))]
pub(super) fn lead(
    session: Session,
    work: impl FnOnce(Session) -> Result<Outcome>,
) -> Result<Outcome> {
    let number = |variable| env::var(variable).ok()?.parse::<u32>().ok();
    let is_one_of_several = match (SIZES.into_iter().filter_map(number).max(), number(PMIX_RANK)) {
        (Some(size), _) => size > 1,
        // Only Slurm's count of the tasks can show that rank 0 is alone.
        (None, Some(rank)) => rank > 0 || number("SLURM_STEP_NUM_TASKS") != Some(1),
        (None, None) => false,
    };
    if is_one_of_several {
        let cause = "started by an MPI launcher, but built without MPI; build with --features mpi";
        return Err(crate::Error::usage(cause));
    }
    work(session)
}
