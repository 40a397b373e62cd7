//! Pictures, plots and the replay page of selfstab-threads.
