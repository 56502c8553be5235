//! Why a question got no answer.

/// The result of any fallible call in this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a question got no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or an option is wrong. The message names the place and the cause.
    #[error("{0}")]
    Input(String),
    /// An outside solver is missing, crashed or gave no usable answer.
    #[error("{0}")]
    Solver(String),
    /// The work was cut short where no partial answer exists.
    #[error("{0}")]
    Stopped(Stop),
    /// A fault of ours, such as a witness that failed its own check.
    #[error("internal error: {0}")]
    Internal(String),
}

/// What cut the work short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// The deadline passed.
    #[error("the time limit was reached")]
    Timeout,
    /// The caller asked to stop, for instance with Ctrl-C.
    #[error("interrupted")]
    Interrupted,
    /// The formula would not fit in memory.
    #[error("the formula is too large to build")]
    TooLarge,
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Error::Stopped(stop)
    }
}

/// Separates being stopped, which is the answer `unknown`, from real errors.
pub(crate) fn unless_stopped<T>(result: Result<T>) -> Result<Result<T, Stop>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Error::Stopped(stop)) => Ok(Err(stop)),
        Err(error) => Err(error),
    }
}
