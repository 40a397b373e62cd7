//! Deliberate delays between a thread's steps.

use std::time::Duration;

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use crate::base::live::LiveControl;

pub(crate) enum Delay<'a> {
    /// Random yields and stalls, which make races more likely.
    Jitter(Pcg64Mcg),
    /// The pace that a person has set.
    Live(&'a LiveControl),
}

impl Delay<'_> {
    pub(crate) fn before_step(&mut self) {
        match self {
            Self::Live(control) => control.wait_for_step(),
            Self::Jitter(rng) => match rng.random_range(0..512u32) {
                0 => std::thread::sleep(Duration::from_micros(rng.random_range(1..100))),
                1..32 => std::thread::yield_now(),
                32..48 => (0..rng.random_range(0..200u32)).for_each(|_| std::hint::spin_loop()),
                _ => {}
            },
        }
    }
}
