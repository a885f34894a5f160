//! What a pass takes: a scenario's `[check]`, as the options have changed it.

use crate::Source;
use crate::error::{Result, require_fraction};
use compare::Rule;
use formats::{Require, Scenario};

/// False alarms are shared out as if there were at least this many scenarios, so that in any
/// ordinary run a scenario's verdict does not depend on what else is run.
pub(crate) const FEWEST_SCENARIOS: usize = 25;

/// Each replaces the scenario's own, if it is given.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Requirements {
    pub(crate) require: Option<Require>,
    pub(crate) precision: Option<f64>,
    pub(crate) tolerance: Option<f64>,
}

impl Requirements {
    /// The rule for one of `bonferroni` scenarios that share the allowance for false alarms.
    pub(crate) fn rule(&self, scenario: &Scenario, bonferroni: usize) -> Rule {
        Rule::new(self.tolerance.unwrap_or(scenario.tolerance()))
            .require(self.require.unwrap_or(scenario.require()))
            .precision(self.precision(scenario))
            .one_of(bonferroni.max(FEWEST_SCENARIOS) as u64)
    }

    /// Whether the Monte Carlo may neglect the single bins.
    pub(crate) fn decades_only(&self, scenario: &Scenario) -> bool {
        self.require.unwrap_or(scenario.require()) == Require::Decades
            && self.precision(scenario).is_none()
    }

    /// `--require` replaces all that the scenario requires, its precision too.
    fn precision(&self, scenario: &Scenario) -> Option<f64> {
        if self.require.is_some() {
            self.precision
        } else {
            self.precision.or(scenario.precision())
        }
    }
}

/// The source, with the `--tolerance` in place of its own if one is given.
pub(crate) fn with_tolerance(source: &Source, tolerance: Option<f64>) -> Result<Source> {
    require_fraction("--tolerance", tolerance)?;
    let Some(tolerance) = tolerance else { return Ok(source.clone()) };
    let mut changed = source.with_scenario(source.scenario().clone().with_tolerance(tolerance)?);
    // With that option, the command still runs this scenario.
    changed.is_in_memory = source.is_in_memory;
    Ok(changed)
}
