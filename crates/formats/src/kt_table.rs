//! Distributions in x and kT as CSV.

use mmc::KtDistribution;
use std::io::{self, Write};

/// Writes `q,parton,x_low,x_high,kt_low,kt_high,xf,error`. Over kT, `xf` sums to the bin's x·f.
pub fn write_kt_distribution(mut out: impl Write, distribution: &KtDistribution) -> io::Result<()> {
    writeln!(out, "q,parton,x_low,x_high,kt_low,kt_high,xf,error")?;
    for (scale, q) in distribution.scales().iter().enumerate() {
        for &observable in KtDistribution::OBSERVABLES {
            for (bin, x) in distribution.bins().edges().windows(2).enumerate() {
                let estimates = (0..).map_while(|kt_bin| {
                    distribution.estimate(scale, observable, bin..bin + 1, kt_bin)
                });
                for (kt, found) in distribution.kt_edges().windows(2).zip(estimates) {
                    write!(out, "{q},{observable},{:?},{:?},{:?},{:?},", x[0], x[1], kt[0], kt[1])?;
                    writeln!(out, "{:.12e},{:.6e}", found.value, found.error)?;
                }
            }
        }
    }
    out.flush()
}
