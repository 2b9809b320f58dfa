//! The job runtime of premas: schedules, transports, traces and checkpoints.
