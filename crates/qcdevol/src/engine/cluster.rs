//! The processes that share a run: this one alone, or the ranks that `mpirun` has started.

use super::Job;
use crate::outcome::Result;
use mmc::Tally;
use std::ops::Range;

pub(crate) struct Cluster {
    #[cfg(feature = "mpi")]
    ranks: Option<super::mpi::Ranks>,
}

impl Cluster {
    /// Only the leading process gets a cluster. The others work for it here, and then get `None`.
    #[cfg(feature = "mpi")]
    pub(crate) fn join() -> Result<Option<Self>> {
        // Starting MPI without a launcher is slow, and fails where no runtime is installed.
        let launchers = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"];
        if launchers.iter().all(|variable| std::env::var_os(variable).is_none()) {
            return Ok(Some(Self { ranks: None }));
        }
        Ok(super::mpi::Ranks::join()?.map(|ranks| Self { ranks: Some(ranks) }))
    }

    /// Without MPI, several ranks would each do the whole run and write the same files.
    #[cfg(not(feature = "mpi"))]
    pub(crate) fn join() -> Result<Option<Self>> {
        let size = |variable| std::env::var(variable).ok()?.parse::<u32>().ok();
        if ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"].into_iter().filter_map(size).any(|size| size > 1) {
            let cause =
                "started by an MPI launcher, but built without MPI; build with --features mpi";
            return Err(crate::outcome::Error::new(cause));
        }
        Ok(Some(Self {}))
    }

    pub(super) fn size(&self) -> usize {
        #[cfg(feature = "mpi")]
        if let Some(ranks) = &self.ranks {
            return ranks.size();
        }
        1
    }

    pub(super) fn run(&self, job: &Job, batches: Range<u64>) -> Result<Tally> {
        #[cfg(feature = "mpi")]
        if let Some(ranks) = &self.ranks {
            return ranks.run(job, batches);
        }
        Ok(job.simulation.run(batches))
    }
}
