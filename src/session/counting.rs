//! A session's questions to the DNNF of a countable bundle.

#[cfg(target_has_atomic = "ptr")]
use super::OwnedSession;
use super::{Session, SessionError};
use crate::{
    counting::{Count, LeastCosts, Samples, ValueCounts},
    search::Solution,
};

/// These need a [countable](crate::Bundle::is_countable) bundle, and no propagator of the caller's. They
/// are exact at every level, and take one or two passes over the DNNF. In a conflict they find no solution.
impl<'b> Session<'b> {
    /// The number of solutions that agree with the choices.
    ///
    /// ```
    /// let bundle = gacc::Bundle::from_bytes(include_bytes!("../../fixtures/v2/car.gacb"))?;
    /// let mut session = gacc::Session::new(&bundle);
    /// assert_eq!(session.count()?.to_u128(), Some(243));
    /// session.assign(bundle.variable("body").unwrap(), "cabrio")?;
    /// assert_eq!(session.cheapest()?.unwrap().1, 29_000);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn count(&self) -> Result<Count, SessionError> {
        Ok(self.state.query(self.bundle)?.count())
    }

    /// That, and how many of them have each value.
    pub fn value_counts(&self) -> Result<ValueCounts<'b>, SessionError> {
        Ok(self.state.query(self.bundle)?.value_counts())
    }

    /// Solutions that agree with the choices, each as likely as any other. One bundle, one set of
    /// choices and one seed always give the same ones.
    pub fn samples(&self, seed: u64) -> Result<Samples<'b>, SessionError> {
        Ok(self.state.query(self.bundle)?.samples(seed))
    }

    /// A solution that agrees with the choices at the least total [cost](crate::Bundle::cost), and that cost.
    pub fn cheapest(&self) -> Result<Option<(Solution<'b>, i64)>, SessionError> {
        Ok(self.state.query(self.bundle)?.cheapest())
    }

    /// That cost, and the least that each value still allows.
    pub fn least_costs(&self) -> Result<LeastCosts<'b>, SessionError> {
        Ok(self.state.query(self.bundle)?.least_costs())
    }
}

#[cfg(target_has_atomic = "ptr")]
impl OwnedSession {
    /// As [`Session::count`].
    pub fn count(&self) -> Result<Count, SessionError> {
        Ok(self.state.query(self.bundle())?.count())
    }

    /// As [`Session::value_counts`].
    pub fn value_counts(&self) -> Result<ValueCounts<'_>, SessionError> {
        Ok(self.state.query(self.bundle())?.value_counts())
    }

    /// As [`Session::samples`].
    pub fn samples(&self, seed: u64) -> Result<Samples<'_>, SessionError> {
        Ok(self.state.query(self.bundle())?.samples(seed))
    }

    /// As [`Session::cheapest`].
    pub fn cheapest(&self) -> Result<Option<(Solution<'_>, i64)>, SessionError> {
        Ok(self.state.query(self.bundle())?.cheapest())
    }

    /// As [`Session::least_costs`].
    pub fn least_costs(&self) -> Result<LeastCosts<'_>, SessionError> {
        Ok(self.state.query(self.bundle())?.least_costs())
    }
}
