//! How the caller of a long computation follows it, and stops it.

use crate::Error;
use std::{fmt, ops::ControlFlow, sync::Arc};

/// Is told the share of a computation that is done, and answers whether to go on.
/// The default one hears nothing and never stops.
///
/// ```
/// use std::ops::ControlFlow::{Break, Continue};
///
/// let half_way = model::Monitor::new(|done| if done < 0.5 { Continue(()) } else { Break(()) });
/// assert!(half_way.part(0.0, 0.5).report(0.9).is_ok());
/// assert_eq!(half_way.report(0.9), Err(model::Error::Cancelled));
/// ```
#[derive(Clone, Default)]
pub struct Monitor(Option<Arc<dyn Fn(f64) -> ControlFlow<()> + Send + Sync>>);

impl Monitor {
    /// `listener` gets shares from 0 to 1. It is called often, and from any thread.
    pub fn new(listener: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(listener)))
    }

    /// Reports the share that is done. [`Error::Cancelled`] means that the computation must end.
    pub fn report(&self, done: f64) -> Result<(), Error> {
        let stop = self.0.as_ref().is_some_and(|listener| listener(done).is_break());
        if stop { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// A monitor for the step that takes the whole from the share `from` to the share `to`.
    #[must_use]
    pub fn part(&self, from: f64, to: f64) -> Self {
        match self.0.clone() {
            Some(whole) => Self::new(move |done| whole(from + done * (to - from))),
            None => Self(None),
        }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Monitor")
    }
}
