//! Figures as people read them.

pub(crate) use selfstab_graph::internal::{counted, grouped};

/// `85 µs`, `12.3 ms`, `4.56 s`.
pub(crate) fn duration(seconds: f64) -> String {
    match seconds {
        ..0.000_999_5 => format!("{:.0} µs", seconds * 1e6),
        ..0.999_95 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_round_into_the_next_unit() {
        assert_eq!([0, 999, 1000, 1_234_567].map(grouped), ["0", "999", "1,000", "1,234,567"]);
        assert_eq!([counted(1, "link"), counted(1001, "link")], ["1 link", "1,001 links"]);
        assert_eq!([85e-6, 0.000_999_9, 0.999_99].map(duration), ["85 µs", "1.0 ms", "1.00 s"]);
    }
}
